import { Code } from '../html/node.ts'
import { toLiteral } from './literal.ts'
import { readTemplate } from './template.ts'

/**
 * Builds JavaScript for the browser. Each interpolated value becomes a literal, so it can never run as code.
 *
 * | Value | In the browser |
 * |---|---|
 * | Strings, numbers, booleans, `null`, `undefined`, arrays, plain objects | The same, without any key `__proto__` |
 * | A `Date`, a `URL` or a `bigint` | A string, as in JSON responses |
 * | A `Set`, or a `Map` | An array, or an array of pairs |
 * | An object with `toJSON` | What `toJSON` returns |
 * | Another `js` template | Code, with no parentheses added |
 * | A function, another class, or a cycle | An error |
 *
 * - A value brings its own quotes. A value inside quotes, a comment or a regular expression is an error. As in a
 *   browser, `<!--` starts a comment, and so does `-->` at the start of a line. To divide after a `}`, put the left
 *   side in parentheses.
 * - Alpine runs the `init` and `destroy` of `x-data` even if they are strings. A string under those keys of an
 *   outermost object is therefore an error: write `x.data({ item })`, and not `x.data(item)`.
 *
 * @example
 * ```ts
 * import { js, x } from 'kingpost/alpine'
 *
 * export const onChoose = (id: number, title: string) => x.on('click', js`choose(${id}, ${title})`)
 * ```
 */
export function js(template: TemplateStringsArray, ...values: unknown[]): Code {
  if (!Array.isArray(template?.raw))
    throw new TypeError('js is a template. Write js`open = ${value}`, without parentheses.')

  const parts = readTemplate(template)
  let text = parts[0] as string

  for (const [index, value] of values.entries()) {
    const after = parts[index + 1] as string
    text += (value instanceof Code ? value.text : embedValue(value, text, after)) + after
  }

  // Alpine mistakes a line such as `iframe + "(x)"` for an if statement, and discards its result. Alpine's check reads
  // only one line, so a line break avoids it.
  return new Code(text.replace(/^\s*if[\w$]+(\s*(\+\+|--|=>))?(?=.*\()/, '$&\n'))
}

/** Returns the value as a literal, in parentheses if the code around it could change its meaning. */
function embedValue(value: unknown, before: string, after: string): string {
  if (/([\w$]|(?<!\.\.)\.)$/.test(before.slice(-3)) || /^[\w$]/.test(after)) {
    throw new TypeError(
      `In js\`…${before.slice(-20)}\${…}\`, the value would become part of a name. Write object[\${key}], or add a space.`,
    )
  }

  const literal = toLiteral(value)

  const isCompound = /^(-|\d\/)/.test(literal)
  const isAmbiguous =
    (/^\d/.test(literal) && after[0] === '.') || (literal[0] === '{' && before.trimEnd().endsWith('=>'))
  return isCompound || isAmbiguous ? `(${literal})` : literal
}
