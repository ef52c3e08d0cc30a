// A REST caller sends `{ "title": "New" }` to `patch(id, changes)`, where Kingpost's own client would send
// `{ "changes": { "title": "New" } }`. Such loose fields are moved into their parameter, or refused, but never dropped.
import { isObject, own, put } from '../../../contract/codec/checks.ts'
import { type DeclaredType, getDeclaredType } from '../../../contract/codec/declared-type.ts'
import type { Fields } from '../../../contract/codec/fields.ts'
import type { Issue } from '../../../contract/codec/invalid.ts'
import type { Parameter } from '../../../contract/contract.ts'
import type { NamedTypes } from '../../../contract/shape.ts'
import type { Overload } from '../app/endpoint.ts'
import type { Input } from './input.ts'

/** A parameter that can hold fields. */
export interface ObjectParameter {
  name: string
  type: DeclaredType
}

export function listObjectParameters(parameters: Parameter[], types: NamedTypes): ObjectParameter[] {
  const all = parameters.map(({ name, shape }) => ({ name, type: getDeclaredType([shape], types) }))
  return all.filter(({ type }) => type.isOpen || type.objects.length > 0)
}

/** The names in a JSON object, a query string and a form. Those of the route are not among them. */
export function listSentNames({ json, text }: Input): string[] {
  const inJson = isObject(json) ? Object.keys(json) : []
  return text?.fields.children ? [...new Set([...inJson, ...text.fields.children.keys()])] : inJson
}

export function nestLooseFields({ signature, objectParameters }: Overload, input: Input, issues: Issue[]): Input {
  const { parameters } = signature
  const sent = listSentNames(input)
  const loose = sent.filter((name) => !parameters.some((parameter) => parameter.name === name))
  if (loose.length === 0) return input

  const inRoute = [...(input.text?.named.keys() ?? [])]
  const given = new Set([...sent, ...inRoute])
  const catchAll = findCatchAll(parameters, objectParameters, given, input)
  const homes = new Map<string, string>()

  for (const name of loose) {
    const declaring = objectParameters.filter(({ type }) => type.names.has(name))
    const [home, other] = declaring.length === 0 && catchAll ? [catchAll.parameter] : declaring
    if (!home) continue

    // A page's form has been read by the types of its names already, so its fields cannot move.
    const isCertain = !other && !given.has(home.name) && !input.bound && (declaring.length > 0 || catchAll?.isCertain)
    if (isCertain) homes.set(name, home.name)
    else issues.push({ path: [name], message: `must be sent inside ${home.name}${other ? ` or ${other.name}` : ''}` })
  }

  // The route has filled `id`, so an `id` among the fields of a whole resource is the object's own.
  const filled = new Set(homes.values())
  for (const name of inRoute) {
    const home = objectParameters.find(
      (each) => filled.has(each.name) && (each.type.isOpen || each.type.findField(name)),
    )
    if (home) homes.set(name, home.name)
  }
  return homes.size > 0 ? moveFields(input, homes) : input
}

/**
 * A record or `unknown` takes any name, so it gets the loose fields only when nothing else is left to fill. That is
 * certain when the path has given every other parameter. Other names in a URL, such as `utm_source`, are left alone.
 */
function findCatchAll(
  parameters: Parameter[],
  objectParameters: ObjectParameter[],
  given: Set<string>,
  { json, text }: Input,
): { parameter: ObjectParameter; isCertain: boolean } | undefined {
  const segmentCount = text?.segments.length ?? 0
  const [left, ...others] = parameters.filter(({ name }) => !given.has(name)).slice(segmentCount)
  const parameter = objectParameters.find(({ name, type }) => name === left?.name && (type.isRecord || type.isOpen))
  const inPath = segmentCount + (text?.named.size ?? 0)

  if (!parameter || (inPath === 0 && !isObject(json))) return undefined
  const isCertain = others.length === 0 && inPath === parameters.length - 1
  return isCertain || isObject(json) ? { parameter, isCertain } : undefined
}

function moveFields(input: Input, homes: Map<string, string>): Input {
  const { json, text } = input
  return {
    ...input,
    json: isObject(json) ? moveJson(json, homes) : json,
    text: text && { ...text, fields: moveText(text.fields, homes) },
  }
}

function moveJson(json: Record<string, unknown>, homes: Map<string, string>): Record<string, unknown> {
  const moved: Record<string, unknown> = {}

  for (const [name, value] of Object.entries(json)) {
    const home = homes.get(name)
    if (home !== undefined && !Object.hasOwn(moved, home)) put(moved, home, {})
    put(home === undefined ? moved : (own(moved, home) as Record<string, unknown>), name, value)
  }
  return moved
}

function moveText({ children = new Map() }: Fields, homes: Map<string, string>): Fields {
  const moved = new Map<string, Fields>()

  for (const [name, fields] of children) {
    const home = homes.get(name)
    if (home !== undefined && !moved.has(home)) moved.set(home, { values: [], children: new Map() })
    const into = home === undefined ? moved : moved.get(home)?.children
    into?.set(name, fields)
  }
  return { values: [], children: moved }
}

/** The opposite slip: `{ "input": { ... } }` for `add(input)`, whose fields would all be dropped. */
export function refuseWrappedObject({ objectParameters: [only] }: Overload, input: Input, issues: Issue[]): void {
  if (!only) return

  const { json, text } = input
  const isWrapped =
    (isObject(json) && isObject(own(json, only.name))) || text?.fields.children?.get(only.name)?.children !== undefined
  if (isWrapped && !listSentNames(input).some((name) => only.type.findField(name)))
    issues.push({
      path: [only.name],
      message: `is not a field. Send the fields themselves, with no ${only.name} around them`,
    })
}
