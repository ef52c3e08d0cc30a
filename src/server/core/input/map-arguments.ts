import { getOwn, isObject, setOwn } from '../../../contract/codec/checks.ts'
import { getDeclaredType } from '../../../contract/codec/declared-type.ts'
import { createFields } from '../../../contract/codec/fields.ts'
import { Invalid, type Issue } from '../../../contract/codec/invalid.ts'
import { addDroppedName, listDroppedNames, readFields, type TextDecodeContext } from '../../../contract/codec/text.ts'
import { getOmittedValue } from '../../../contract/codec/text-shapes.ts'
import type { Parameter } from '../../../contract/contract.ts'
import { mayBeAbsent, requiresBody } from '../../../contract/inspect.ts'
import type { Shape } from '../../../contract/shape.ts'
import type { Endpoint, Overload } from '../app/endpoint.ts'
import type { Input, TextInput } from './input.ts'
import { nestLooseFields } from './loose-fields.ts'
import { rejectFormNames, rejectMisnamedLists, rejectWrappedObject } from './misplaced-fields.ts'

/** Rest arguments are spread into the call, and the stack has room for only a limited number. */
const maxRestArguments = 50_000

/** Maps the input to one JSON value for each parameter. Names that match no parameter are added to `unknownNames`. */
export function mapArguments(
  endpoint: Endpoint,
  overload: Overload,
  given: Input,
  issues: Issue[],
  unknownNames?: string[],
): unknown[] {
  if (isObject(given.json)) rejectFormNames(endpoint, given.json, issues)
  else if (given.text?.formNames && endpoint.kind !== 'query') rejectMisnamedLists(endpoint, overload, given, issues)

  if (!overload.takesOneObject) {
    const input = overload.objectParameters.length > 0 ? nestLooseFields(endpoint, overload, given, issues) : given
    return mapParameters(endpoint, overload, input, issues, unknownNames)
  }

  const input = unwrapLoneObject(given)
  return Array.isArray(input.json)
    ? mapParameters(endpoint, overload, input, issues, unknownNames)
    : mapLoneObject(endpoint, overload, input, issues)
}

function mapLoneObject(endpoint: Endpoint, overload: Overload, input: Input, issues: Issue[]): unknown[] {
  const { json, text } = input
  const { types, kind, options } = endpoint
  const only = overload.signature.parameters[0] as Parameter

  if (text?.segments[0])
    issues.push({ path: [], message: `has no field for ${JSON.stringify(text.segments[0])}`, rule: 'unknownField' })
  if (!json && !text?.fields.children && !text?.named.size) {
    if (mayBeAbsent(only, types)) return []
    if (kind !== 'query' && !text?.isForm && requiresBody(only, options.method, types)) return []
  }
  rejectWrappedObject(overload, input, issues)

  // An empty input is read as `{}`, so that the issues can name the missing fields.
  return [text ? readNames(endpoint, only.shape, input, issues) : (json ?? {})]
}

function mapParameters(
  endpoint: Endpoint,
  overload: Overload,
  input: Input,
  issues: Issue[],
  unknownNames: string[] | undefined,
): unknown[] {
  const { parameters } = overload.signature
  const { json, text } = input
  const inJson = Array.isArray(json) ? undefined : json
  const byName = text ? readNames(endpoint, toObjectShape(parameters), input, issues) : inJson
  const positional = Array.isArray(json) ? json : []
  const segments = text?.segments ?? []
  let used = 0
  let segment = 0
  let unfilled = 0
  let lastUnfilled = -1

  const values = parameters.map((parameter, index) => {
    const { name, shape, rest } = parameter
    const named = byName && getOwn(byName, name)

    if (named !== undefined) return named
    const isBody = name === text?.bodyName
    // A forgotten body must not be read as an empty list.
    if (isBody && !text.isForm) return rest ? [] : undefined
    if (segment < segments.length && !isBody) {
      const texts = segments.slice(segment, rest ? undefined : segment + 1)
      segment += texts.length
      return readFields(createFields(texts), [shape], createDecodeContext(endpoint, input, issues), [name])
    }
    unfilled++
    lastUnfilled = index
    if (!rest) return used < positional.length ? positional[used++] : fillOmitted(parameter, endpoint, input)

    const others = positional.slice(used)
    used = positional.length
    return others
  })

  const hasPathArguments = segment > 0 || Boolean(text?.named.size)
  if (
    hasPathArguments &&
    unfilled === 1 &&
    Array.isArray(json) &&
    isBodyTheList(endpoint, overload, json, values, lastUnfilled)
  ) {
    values[lastUnfilled] = json
    used = json.length
  }

  const surplus = positional.length - used + segments.length - segment
  if (surplus > 0) issues.push(createSurplusIssue(used + segment, surplus))

  const last = parameters.at(-1)
  const list = values.at(-1)
  if (last?.rest && Array.isArray(list) && list.length > maxRestArguments) {
    issues.push({ path: [last.name], message: `must have at most ${maxRestArguments} items`, rule: 'maxLength' })
    values[values.length - 1] = []
  }

  for (const name of unknownNames && byName ? [...Object.keys(byName), ...listDroppedNames(byName)] : []) {
    if (!parameters.some((parameter) => parameter.name === name)) unknownNames?.push(name)
  }
  return values
}

/**
 * Whether an array body is itself the one argument that the path does not fill, as in `PUT /posts/7/tags` with `["a"]`.
 * A body that is also valid as a list of arguments stays a list of arguments.
 */
function isBodyTheList(
  { types, options }: Endpoint,
  { signature, codec }: Overload,
  body: unknown[],
  values: unknown[],
  index: number,
): boolean {
  const parameter = signature.parameters[index] as Parameter
  if (parameter.rest || getDeclaredType([parameter.shape], types).lists.length === 0) return false
  if (body.length > 1) return true
  if (body.length === 0) return !mayBeAbsent(parameter, types) || options.method === 'PUT' || options.method === 'PATCH'

  const fits = (each: unknown[]): boolean => !(codec.decode(each) instanceof Invalid)
  return !fits(values) && (!Array.isArray(body[0]) || fits(values.with(index, body)))
}

/** Unwraps `[{ ... }]` to `{ ... }`, so that a route's `:params` override the object's fields in both forms. */
function unwrapLoneObject(input: Input): Input {
  const { json, text } = input
  if (!text || !Array.isArray(json) || json.length > 1) return input
  return json.length === 0 || json[0] === null || isObject(json[0])
    ? { json: (json[0] ?? undefined) as Input['json'], text }
    : input
}

/** Merges everything that the caller sent by name into one JSON object. */
function readNames(endpoint: Endpoint, shape: Shape, input: Input, issues: Issue[]): Record<string, unknown> {
  const { fields, named } = input.text as TextInput
  const children = new Map(fields.children)
  for (const [name, text] of named) children.set(name, createFields(typeof text === 'string' ? [text] : text))

  const context = createDecodeContext(endpoint, input, issues)
  const fromText = readFields({ values: [], children }, [shape], context) as Record<string, unknown>
  if (!input.json || Array.isArray(input.json)) return fromText

  const all = mergeObjects(input.json, fromText)
  for (const name of named.keys()) setOwn(all, name, getOwn(fromText, name))
  return all
}

/** Merges deeply, and the body overrides the text. Spreading both into one object would be several times slower. */
function mergeObjects(body: Record<string, unknown>, fromText: Record<string, unknown>): Record<string, unknown> {
  const all = { ...body }

  for (const [name, value] of Object.entries(fromText)) {
    const inBody = getOwn(all, name)
    if (inBody === undefined) setOwn(all, name, value)
    else if (holdsFields(inBody) && holdsFields(value)) setOwn(all, name, mergeObjects(inBody, value))
  }
  for (const name of listDroppedNames(fromText)) if (!Object.hasOwn(all, name)) addDroppedName(all, name)
  return all
}

function holdsFields(value: unknown): value is Record<string, unknown> {
  return isObject(value) && !(value instanceof Blob)
}

function createDecodeContext(endpoint: Endpoint, input: Input, issues: Issue[]): TextDecodeContext {
  return {
    types: endpoint.types,
    nesting: endpoint.settings.limits.nesting,
    blankIsMissing: input.text?.isForm === true,
    missingListIsEmpty: treatsOmittedAsEmpty(endpoint, input),
    keepsFiles: endpoint.takesFile,
    issues,
  }
}

/**
 * Whether an omitted list is empty. A form and a URL send an empty list by omitting it. For a mutation with no form, a
 * forgotten body is the more likely cause, and an empty list would erase what is stored.
 */
function treatsOmittedAsEmpty({ kind }: Endpoint, { json, text }: Input): boolean {
  return json === undefined && text !== undefined && (text.isForm || kind === 'query' || text.bodyName !== undefined)
}

function fillOmitted({ shape, optional }: Parameter, endpoint: Endpoint, input: Input): unknown {
  if (optional || !treatsOmittedAsEmpty(endpoint, input)) return undefined
  return getOmittedValue(shape, endpoint.types, input.text?.isForm === true)
}

/** The text decoder caches its work by shape, so each list of parameters keeps one shape. */
const objectShapes = new WeakMap<Parameter[], Shape>()

/** Describes the parameters as an object. Each property is optional, because a path segment may still fill it. */
function toObjectShape(parameters: Parameter[]): Shape {
  if (!objectShapes.has(parameters)) {
    const properties = parameters.map(({ name, shape }) => ({ name, shape, optional: true as const }))
    objectShapes.set(parameters, { kind: 'object', properties })
  }
  return objectShapes.get(parameters) as Shape
}

function createSurplusIssue(taken: number, surplus: number): Issue {
  const given = `${taken + surplus} positional argument${taken + surplus === 1 ? '' : 's'}`
  return { path: [], message: `has ${given}, but the function takes ${taken}`, rule: 'unknownField' }
}
