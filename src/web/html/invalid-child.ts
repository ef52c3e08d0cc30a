import { secondCopyFix } from '../../contract/shared-state.ts'
import { Deferred, Spread } from './node.ts'

/** Creates the error for a value that cannot be rendered. The message says what to write instead. */
export function createInvalidChildError(child: unknown): TypeError {
  if (typeof child === 'function') {
    const name = child.name || 'Name'
    return new TypeError(`The function ${child.name || 'here'} cannot be a child. Call it, or write it as <${name} />.`)
  }
  if (child instanceof Date)
    return new TypeError('A Date cannot be a child. Format it first, as with toLocaleString().')
  if (child instanceof Deferred)
    return new TypeError('A link() cannot be a child. Give it to an attribute, such as href.')
  if (child instanceof Spread || '~call' in Object(child) || '~target' in Object(child))
    return new TypeError('Attributes cannot be a child. Spread them, or pass them to .with().')
  if ('~write' in Object(child) || ['tag', 'props', 'with'].every((key) => key in Object(child)))
    return new TypeError(`Markup from a second copy of Kingpost cannot be a child. ${secondCopyFix}`)
  if (Symbol.asyncIterator in Object(child)) return new TypeError('A stream cannot be a child. Show it with live().')

  const keys = Object.keys(child as object).slice(0, 5)
  const what = typeof child === 'object' ? `An object with the keys ${keys.join(', ')}` : 'A symbol'
  return new TypeError(`${what} cannot be a child. Show its fields, or use JSON.stringify. Attributes go in .with().`)
}
