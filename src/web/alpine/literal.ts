import { Code, Deferred } from '../html/node.ts'

const outermost = 'value'

/**
 * Source text that JavaScript and the parser of Alpine's CSP build read as one value, and that is JSON where JSON has
 * the value. That parser can construct nothing, so dates, bigints, sets and maps take the form they have on the wire.
 */
export function literalOf(value: unknown, path: string = outermost, around: object[] = []): string {
  if (typeof value === 'string') return stringLiteral(value)
  if (typeof value === 'number') return numberLiteral(value)
  if (typeof value === 'bigint') return `"${value}"`
  if (typeof value === 'boolean' || value === null || value === undefined) return String(value)
  if (value instanceof Code) return value.text

  if (typeof value === 'function') throw unfit(path, 'is a function', 'Write it inside the template, or in js`…`.')
  if (typeof value !== 'object') throw unfit(path, 'is a symbol', 'Give text instead.')
  if (value instanceof Deferred)
    throw unfit(path, 'is a link()', 'Put it in an attribute, such as data-url, and read $el.dataset.url.')
  if (around.includes(value)) throw unfit(path, 'contains itself', 'Pick the fields that the page needs.')
  return objectLiteral(value, path, [...around, value])
}

function objectLiteral(value: object, path: string, around: object[]): string {
  if ('toJSON' in value && typeof value.toJSON === 'function') return literalOf(value.toJSON(), path, around)
  if (Array.isArray(value) || value instanceof Set || value instanceof Map) {
    return `[${Array.from(value as Iterable<unknown>, (item, index) => literalOf(item, `${path}[${index}]`, around))}]`
  }

  const prototype: unknown = Object.getPrototypeOf(value)
  if (prototype !== null && prototype !== Object.prototype) {
    throw unfit(path, `is an instance of ${value.constructor.name}`, 'Give plain data, or give the class a toJSON().')
  }

  // Both builds would take `__proto__` for the prototype. It comes from users' JSON, so it must not fail the page.
  const entries = Object.entries(value).filter(([key]) => key !== '__proto__')
  if (path === outermost) entries.forEach(refuseHook)
  return `{${entries.map(([key, item]) => `${stringLiteral(key)}:${literalOf(item, `${path}.${key}`, around)}`)}}`
}

/** Any outermost object may end up as `x-data`, where Alpine evaluates these two properties even if they are text. */
function refuseHook([key, value]: [string, unknown]): void {
  const couldRun = value && (typeof value === 'string' || typeof value === 'object') && !(value instanceof Code)
  if (couldRun && (key === 'init' || key === 'destroy')) {
    throw unfit(
      `${outermost}.${key}`,
      'would be run as code by x-data',
      'Rename it, or nest the object, as in { item }.',
    )
  }
}

/**
 * Beyond JSON: what could end a script, a comment or another kind of string; `\b` and `\f`, which the CSP build reads
 * as letters; and the words at which `x-for` splits its expression.
 */
function stringLiteral(text: string): string {
  const escaped = text.replace(
    /[^ -\ud7ff\ue000-\uffff]|["\\/<>&'`\u2028\u2029]|\$(?=\{)|\b(i(?=n\b)|o(?=f\b))/g,
    (unit) => ('"\\/'.includes(unit) ? `\\${unit}` : `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`),
  )
  return `"${escaped}"`
}

/** The CSP build has no exponents, and no globals such as `NaN`. */
function numberLiteral(number: number): string {
  if (number < 0 || Object.is(number, -0)) return `-${numberLiteral(-number)}`
  if (!Number.isFinite(number)) return Number.isNaN(number) ? '0/0' : '1/0'

  const [mantissa = '', exponent] = String(number).split('e')
  if (exponent === undefined) return mantissa

  const digits = mantissa.replace('.', '')
  return Number(exponent) > 0 ? digits.padEnd(Number(exponent) + 1, '0') : `0.${'0'.repeat(-exponent - 1)}${digits}`
}

function unfit(path: string, fault: string, fix: string): TypeError {
  return new TypeError(`Data for the browser: ${path} ${fault}. ${fix}`)
}
