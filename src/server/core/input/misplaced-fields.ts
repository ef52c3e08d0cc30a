// An undeclared name is normally dropped. The names here are rejected instead, because each one clearly carries
// declared data in the wrong position, and the function would run without that data.
import { getOwn, isObject } from '../../../contract/codec/checks.ts'
import { type DeclaredType, hasPunctuation } from '../../../contract/codec/declared-type.ts'
import { parseName } from '../../../contract/codec/field-names.ts'
import type { Issue } from '../../../contract/codec/invalid.ts'
import { isList } from '../../../contract/codec/text-shapes.ts'
import { listProperties, listWireMembers, mayBeAbsent } from '../../../contract/inspect.ts'
import type { Endpoint, Overload } from '../app/endpoint.ts'
import { findClosestName } from './closest-name.ts'
import type { Input } from './input.ts'
import { getInputType, listSentNames } from './sent-fields.ts'

/** A parameter that can hold fields. */
export interface ObjectParameter {
  name: string
  type: DeclaredType
}

/** Rejects `{ "input": { ... } }` for `add(input)`, because all the fields would be dropped. */
export function rejectWrappedObject({ objectParameters: [only] }: Overload, input: Input, issues: Issue[]): void {
  if (!only) return

  const sent = listSentNames(input)
  if (sent.some((name) => only.type.findField(name) && !input.text?.named.has(name))) return

  for (const name of sent.filter((each) => isWrapper(input, each, only)))
    issues.push({
      path: [name],
      message: `is not a field. Send the fields themselves, with no ${name} around them`,
      rule: 'misplaced',
    })
}

/**
 * Whether the value of the undeclared `name` is the parameter's own object. Rails, for example, sends `post[title]`.
 * Under any name but the parameter's, every field must be declared, since a webhook may send unrelated objects.
 */
export function isWrapper(input: Input, name: string, parameter: ObjectParameter): boolean {
  const inner = listInnerNames(input, name)
  const declared = inner.filter((each) => parameter.type.names.has(each))
  return declared.length > 0 && (name === parameter.name || declared.length === inner.length)
}

function listInnerNames({ json, text }: Input, name: string): string[] {
  const inJson = isObject(json) ? getOwn(json, name) : undefined
  if (isObject(inJson)) return Object.keys(inJson)

  const fields = text?.fields.children?.get(name)
  if (fields?.children) return [...fields.children.keys()]

  const [value] = fields?.values ?? []
  try {
    return typeof value === 'string' && value.startsWith('{') ? Object.keys(JSON.parse(value)) : []
  } catch {
    return []
  }
}

/** Rejects form-style names in JSON, such as `{ "tags[]": ["a"] }`. `Object.fromEntries(formData)` writes them. */
export function rejectFormNames(endpoint: Endpoint, json: Record<string, unknown>, issues: Issue[]): void {
  const root = getInputType(endpoint)
  if (root.isRecord || root.isOpen) return

  for (const name of Object.keys(json)) {
    if (root.names.has(name) || !hasPunctuation(name)) continue

    const { keys, isDeclared } = parseName(name, root)
    if (isDeclared && !Object.hasOwn(json, keys[0] as string) && issues.length < endpoint.settings.limits.issues)
      issues.push({
        path: [name],
        message: `is written as in a form. In JSON, nest the value inside ${keys[0]}`,
        rule: 'misplaced',
      })
  }
}

/**
 * Rejects a form that sends a required list under a misspelt name, or under bare indexes, as PHP and qs write a list
 * with no name. The list would otherwise be read as empty, which could erase what is stored.
 */
export function rejectMisnamedLists(endpoint: Endpoint, overload: Overload, input: Input, issues: Issue[]): void {
  const { types } = endpoint
  const root = getInputType(endpoint)
  const sent = [...listSentNames(input), ...(input.text?.named.keys() ?? [])]
  const undeclared = sent.filter((name) => !root.names.has(name))
  if (undeclared.length === 0 || input.text?.segments.length) return

  const { parameters } = overload.signature
  const slots = overload.takesOneObject ? parameters.flatMap(({ shape }) => listProperties(shape, types)) : parameters

  for (const slot of slots) {
    const { name, shape } = slot
    if (sent.includes(name) || mayBeAbsent(slot, types) || !listWireMembers(shape, types).every(isList)) continue

    const misnamed = undeclared.find((each) => each === '0' || findClosestName(each, [name]))
    if (misnamed !== undefined)
      issues.push({
        path: [name],
        message: `is required, and the form has ${JSON.stringify(misnamed)} in its place`,
        rule: 'required',
      })
  }
}
