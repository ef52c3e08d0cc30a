// A REST caller sends `{ "title": "New" }` to `patch(id, changes)`, where Kingpost's own client would send
// `{ "changes": { "title": "New" } }`. Here `title` is a loose field. A loose field is moved into its parameter or
// rejected, but never dropped.
import { getOwn, isObject, setOwn } from '../../../contract/codec/checks.ts'
import { getDeclaredType } from '../../../contract/codec/declared-type.ts'
import type { Fields } from '../../../contract/codec/fields.ts'
import type { Issue } from '../../../contract/codec/invalid.ts'
import type { Parameter } from '../../../contract/contract.ts'
import { mayBeAbsent } from '../../../contract/inspect.ts'
import type { NamedTypes } from '../../../contract/shape.ts'
import type { Endpoint, Overload } from '../app/endpoint.ts'
import type { Input } from './input.ts'
import { isWrapper, type ObjectParameter } from './misplaced-fields.ts'
import { listSentNames } from './sent-fields.ts'

export function listObjectParameters(parameters: Parameter[], types: NamedTypes): ObjectParameter[] {
  const all = parameters.map(({ name, shape }) => ({ name, type: getDeclaredType([shape], types) }))
  return all.filter(({ type }) => type.isOpen || type.objects.length > 0)
}

/** Returns the input with each loose field moved into its parameter. Adds an issue if the parameter is unclear. */
export function nestLooseFields(endpoint: Endpoint, overload: Overload, input: Input, issues: Issue[]): Input {
  const { signature } = overload
  const objectParameters = overload.objectParameters.filter(({ name }) => name !== input.text?.bodyName)
  const sent = listSentNames(input)
  const loose = sent.filter((name) => !signature.parameters.some((parameter) => parameter.name === name))
  if (loose.length === 0) return input

  const inRoute = [...(input.text?.named.keys() ?? [])]
  const unfilled = listUnfilled(signature.parameters, new Set([...sent, ...inRoute]), input)
  const isUnfilled = (parameter: ObjectParameter): boolean => unfilled.some(({ name }) => name === parameter.name)
  const catchAll = findCatchAll(endpoint, { ...overload, objectParameters }, unfilled, input)
  const targets = new Map<string, string>()

  for (const name of loose) {
    const declaring = objectParameters.filter(({ type }) => type.names.has(name))
    const [target, other] = declaring.length === 0 && catchAll?.names.has(name) ? [catchAll.parameter] : declaring
    if (!target || declaring.some((parameter) => isRepeatedInside(parameter.name, name, input))) continue

    // A page's form has already been converted according to its field names, so its fields cannot move.
    const isCertain = !other && isUnfilled(target) && !input.bound && (declaring.length > 0 || catchAll?.isCertain)
    if (isCertain) targets.set(name, target.name)
    else
      issues.push({
        path: [name],
        message: `must be sent inside ${target.name}${other ? ` or ${other.name}` : ''}`,
        rule: 'misplaced',
      })
  }

  const filled = new Set(targets.values())
  for (const parameter of objectParameters.filter((each) => isUnfilled(each) && !filled.has(each.name))) {
    const wrapper = loose.find((name) => !targets.has(name) && isWrapper(input, name, parameter))
    if (wrapper !== undefined)
      issues.push({
        path: [wrapper],
        message: `is not a parameter. Send its fields inside ${parameter.name}`,
        rule: 'misplaced',
      })
  }

  // The route has filled the parameter `id`, so an `id` among the loose fields belongs to the object.
  for (const name of inRoute) {
    const target = objectParameters.find(
      (each) => filled.has(each.name) && (each.type.isOpen || each.type.findField(name)),
    )
    if (target) targets.set(name, target.name)
  }
  return targets.size > 0 ? moveFields(input, targets) : input
}

/** Returns the parameters that no name, path segment or position of an array body fills. */
function listUnfilled(parameters: Parameter[], named: Set<string>, { json, text }: Input): Parameter[] {
  const positions = (text?.segments.length ?? 0) + (Array.isArray(json) ? json.length : 0)
  return parameters.filter(({ name }) => !named.has(name)).slice(positions)
}

/** Whether the parameter holds the same value as the loose field, so that dropping the field loses nothing. */
function isRepeatedInside(parameter: string, name: string, { json, text }: Input): boolean {
  const read = (...path: string[]): string | undefined => {
    const inJson = path.reduce<unknown>((value, key) => (isObject(value) ? getOwn(value, key) : undefined), json)
    if (inJson !== undefined) return typeof inJson === 'object' ? JSON.stringify(inJson) : String(inJson)

    const values = path.reduce((fields, key) => fields?.children?.get(key), text?.fields)?.values
    return values?.length === 1 && typeof values[0] === 'string' ? values[0] : undefined
  }
  const value = read(name)
  return value !== undefined && value === read(parameter, name)
}

/** A record or `unknown` parameter, and the names that may be meant for it. */
interface CatchAllTarget {
  parameter: ObjectParameter
  names: Set<string>
  /** The path has filled every other parameter, so the body can only be meant for this parameter. */
  isCertain: boolean
}

/**
 * Finds the record or `unknown` parameter that may take loose fields. Such a parameter accepts any name, so it takes
 * names only from the body. A URL often has names for other software, such as `api_key`, `utm_source` and jQuery's `_`.
 */
function findCatchAll(
  { options, types }: Endpoint,
  { signature: { parameters }, objectParameters }: Overload,
  [next, ...others]: Parameter[],
  { json, text }: Input,
): CatchAllTarget | undefined {
  const parameter = objectParameters.find(({ name, type }) => name === next?.name && (type.isRecord || type.isOpen))
  const inPath = (text?.segments.length ?? 0) + (text?.named.size ?? 0)
  if (!parameter || (inPath === 0 && !isObject(json))) return undefined

  const names = new Set(isObject(json) ? Object.keys(json) : text?.formNames)
  const isCertain = others.length === 0 && inPath === parameters.length - 1
  // An extra name beside named arguments is an ordinary undeclared name, unless the call needs the record.
  const isNeeded = !mayBeAbsent(next as Parameter, types) || options.method === 'PUT' || options.method === 'PATCH'
  const isMeant = isNeeded || !parameters.some(({ name }) => names.has(name))
  return isCertain || (isObject(json) && isMeant) ? { parameter, names, isCertain } : undefined
}

function moveFields(input: Input, targets: Map<string, string>): Input {
  const { json, text } = input
  return {
    ...input,
    json: isObject(json) ? moveJson(json, targets) : json,
    text: text && { ...text, fields: moveText(text.fields, targets) },
  }
}

function moveJson(json: Record<string, unknown>, targets: Map<string, string>): Record<string, unknown> {
  const moved: Record<string, unknown> = {}

  for (const [name, value] of Object.entries(json)) {
    const target = targets.get(name)
    if (target !== undefined && !Object.hasOwn(moved, target)) setOwn(moved, target, {})
    setOwn(target === undefined ? moved : (getOwn(moved, target) as Record<string, unknown>), name, value)
  }
  return moved
}

function moveText({ children = new Map() }: Fields, targets: Map<string, string>): Fields {
  const moved = new Map<string, Fields>()

  for (const [name, fields] of children) {
    const target = targets.get(name)
    if (target !== undefined && !moved.has(target)) moved.set(target, { values: [], children: new Map() })
    const into = target === undefined ? moved : moved.get(target)?.children
    into?.set(name, fields)
  }
  return { values: [], children: moved }
}
