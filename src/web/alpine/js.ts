import { Code } from '../html/node.ts'
import { toLiteral } from './literal.ts'
import { readTemplate } from './template.ts'

/**
 * JavaScript for the browser, in which each value becomes a literal and so can never run. A nested `js` stays code.
 *
 * @example x.on('click', js`select(${todo.id}, ${todo.title})`)
 */
export function js(template: TemplateStringsArray, ...values: unknown[]): Code {
  if (!Array.isArray(template?.raw)) throw new TypeError('js is a template. Write js`open = ${value}`, with no ( ).')

  const parts = readTemplate(template)
  let text = parts[0] as string

  for (const [index, value] of values.entries()) {
    const after = parts[index + 1] as string
    text += (value instanceof Code ? value.text : embedValue(value, text, after)) + after
  }

  // Alpine takes a line such as `iframe + "(x)"` for an if statement, and drops its result. It reads only one line.
  return new Code(text.replace(/^\s*if[\w$]+(\s*(\+\+|--|=>))?(?=.*\()/, '$&\n'))
}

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
