import { isObject } from '../../../contract/codec/checks.ts'
import { DeclaredType } from '../../../contract/codec/declared-type.ts'
import { parseName } from '../../../contract/codec/field-names.ts'
import { addField, type Fields, type FieldValue } from '../../../contract/codec/fields.ts'
import { Invalid } from '../../../contract/codec/invalid.ts'
import type { Shape } from '../../../contract/shape.ts'
import type { Endpoint } from '../app/endpoint.ts'
import { fail } from '../call/failure.ts'
import type { Input } from './input.ts'

/**
 * A node of the field tree takes two bytes to send and hundreds of bytes to store. With only `limits.body`, one form
 * could fill the heap.
 */
const maxNodes = 50_000

const inputTypes = new WeakMap<Endpoint, DeclaredType>()

/** Adds a field whose name a caller chose, and enforces the limits. Without a value, it only creates the nodes. */
export function addSentField(
  root: Fields,
  name: string,
  value: FieldValue | undefined,
  endpoint: Endpoint,
  type: DeclaredType = getInputType(endpoint),
): void {
  const { nesting } = endpoint.settings.limits
  const { keys, isMalformed } = parseName(name, type)
  if (keys.length - Number(keys.at(-1) === null) > nesting)
    throw fail('TOO_LARGE', { message: `A field name nests deeper than the limit of ${nesting} levels.` })

  addField(root, keys, isMalformed ? createMalformedNameError(name) : value)
  if ((root.nodeCount ?? 0) > maxNodes)
    throw fail('TOO_LARGE', { message: `The form names more than the limit of ${maxNodes} fields and groups.` })
}

/** Returns the type that a field name starts in. Its names are the parameters, and the fields of object parameters. */
export function getInputType(endpoint: Endpoint): DeclaredType {
  let type = inputTypes.get(endpoint)

  if (!type) {
    const shapes = endpoint.overloads.flatMap(({ signature: { parameters }, takesOneObject }): Shape[] => {
      const own = parameters.map(({ shape }) => shape)
      return takesOneObject ? own : [{ kind: 'object', properties: parameters }, ...own]
    })
    type = new DeclaredType(shapes, endpoint.types)
    inputTypes.set(endpoint, type)
  }
  return type
}

/** Returns the names in a JSON object, a query string and a form. The route's `:params` are not among them. */
export function listSentNames({ json, text }: Input): string[] {
  const inJson = isObject(json) ? Object.keys(json) : []
  return text?.fields.children ? [...new Set([...inJson, ...text.fields.children.keys()])] : inJson
}

function createMalformedNameError(name: string): Invalid {
  const advice = /%5B/i.test(name) ? 'Percent-encode the name only once' : 'Write each step as .key, [key] or []'
  return new Invalid(`cannot be read from the name ${JSON.stringify(name.slice(0, 100))}. ${advice}`, 'syntax')
}
