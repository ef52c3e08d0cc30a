import { Code, Deferred } from '../html/node.ts'

const rootPath = 'value'

/**
 * Serializes a value to source text that both JavaScript and Alpine's CSP build can parse. The text is JSON whenever
 * JSON can represent the value. The CSP build cannot call constructors, so dates, bigints, sets and maps use their wire
 * format.
 */
export function toLiteral(value: unknown, path: string = rootPath, ancestors: object[] = []): string {
  if (typeof value === 'string') return toStringLiteral(value)
  if (typeof value === 'number') return toNumberLiteral(value)
  if (typeof value === 'bigint') return `"${value}"`
  if (typeof value === 'boolean' || value === null || value === undefined) return String(value)
  if (value instanceof Code) return value.text

  if (typeof value === 'function')
    throw createDataError(path, 'is a function', 'Write it inside the template, or in js`…`.')
  if (typeof value !== 'object') throw createDataError(path, 'is a symbol', 'Give text instead.')
  if (value instanceof Deferred)
    throw createDataError(path, 'is a link()', 'Put it in an attribute, such as data-url, and read $el.dataset.url.')
  if (ancestors.includes(value)) throw createDataError(path, 'contains itself', 'Pick the fields that the page needs.')
  return toObjectLiteral(value, path, [...ancestors, value])
}

function toObjectLiteral(value: object, path: string, ancestors: object[]): string {
  if ('toJSON' in value && typeof value.toJSON === 'function') return toLiteral(value.toJSON(), path, ancestors)
  if (Array.isArray(value) || value instanceof Set || value instanceof Map) {
    return `[${Array.from(value as Iterable<unknown>, (item, index) => toLiteral(item, `${path}[${index}]`, ancestors))}]`
  }

  const prototype: unknown = Object.getPrototypeOf(value)
  if (prototype !== null && prototype !== Object.prototype) {
    throw createDataError(
      path,
      `is an instance of ${value.constructor.name}`,
      'Give plain data, or give the class a toJSON().',
    )
  }

  // Both Alpine builds would treat `__proto__` as the prototype. The key can come from a user's JSON, so it is dropped
  // instead of failing the page.
  const entries = Object.entries(value).filter(([key]) => key !== '__proto__')
  if (path === rootPath) entries.forEach(rejectLifecycleHook)
  return `{${entries.map(([key, item]) => `${toStringLiteral(key)}:${toLiteral(item, `${path}.${key}`, ancestors)}`)}}`
}

/** Any top-level object may become `x-data`, where Alpine runs `init` and `destroy` even if they are strings. */
function rejectLifecycleHook([key, value]: [string, unknown]): void {
  const couldRun = value && (typeof value === 'string' || typeof value === 'object') && !(value instanceof Code)
  if (couldRun && (key === 'init' || key === 'destroy')) {
    throw createDataError(
      `${rootPath}.${key}`,
      'would be run as code by x-data',
      'Rename it, or nest the object, as in { item }.',
    )
  }
}

/**
 * Quotes a string as JSON does, and also escapes:
 * - characters that could end a script, a comment or another kind of string;
 * - `\b` and `\f`, whose short escapes the CSP build reads as letters;
 * - the words `in` and `of`, at which `x-for` splits its expression.
 */
function toStringLiteral(text: string): string {
  const escaped = text.replace(
    /[^ -\ud7ff\ue000-\uffff]|["\\/<>&'`\u2028\u2029]|\$(?=\{)|\b(i(?=n\b)|o(?=f\b))/g,
    (unit) => ('"\\/'.includes(unit) ? `\\${unit}` : `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`),
  )
  return `"${escaped}"`
}

/** Formats a number for Alpine's CSP build, which has no exponents and no globals such as `NaN`. */
function toNumberLiteral(number: number): string {
  if (number < 0 || Object.is(number, -0)) return `-${toNumberLiteral(-number)}`
  if (!Number.isFinite(number)) return Number.isNaN(number) ? '0/0' : '1/0'

  const [mantissa = '', exponent] = String(number).split('e')
  if (exponent === undefined) return mantissa

  const digits = mantissa.replace('.', '')
  return Number(exponent) > 0 ? digits.padEnd(Number(exponent) + 1, '0') : `0.${'0'.repeat(-exponent - 1)}${digits}`
}

function createDataError(path: string, problem: string, fix: string): TypeError {
  return new TypeError(`Data for the browser: ${path} ${problem}. ${fix}`)
}
