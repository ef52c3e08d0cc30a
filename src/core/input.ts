import { isObject, own, put } from '../codec/checks.ts'
import { createFields, type Fields } from '../codec/fields.ts'
import { describeIssue, Invalid, type Issue } from '../codec/invalid.ts'
import { readFields, type TextReading, valueOfUnsent } from '../codec/text.ts'
import type { Parameter } from '../contract/contract.ts'
import { mayBeAbsent, takesOneObject } from '../contract/inspect.ts'
import type { Shape } from '../contract/shape.ts'
import type { Call } from './call.ts'
import { type Endpoint, namesOf, type Overload } from './endpoint.ts'
import { fail } from './failure.ts'

/** The arguments of a call as they arrived, with nothing checked. */
export interface Input {
  /** An array is positional, and an object is by name. */
  json?: unknown[] | Record<string, unknown> | undefined
  text?: TextInput | undefined
  /** Reads an upload, and gives the whole input. What it hands to `onEnd` runs when the call is over. */
  receive?: (onEnd: (cleanUp: () => unknown) => void, call: Call) => Promise<Input>
  /** The first arguments, which the server itself chose. Nothing else in the input can change them. */
  bound?: unknown[]
  /** Tells apart the results that one input can have, such as a whole page and a part of it. */
  variant?: string
  /** Stands for the CSRF token, in a form that cannot send a header. */
  csrfProof?: string | undefined
  /** The transport cannot answer with a file. */
  jsonOnly?: boolean
  /** The transport cannot answer with a stream. */
  singleReply?: boolean
  /** A stream starts from its beginning, whatever `Last-Event-ID` says. */
  restart?: boolean | undefined
  /** How many calls of the same function came before it in its batch, if any. */
  earlier?: number | undefined
}

export interface TextInput {
  /** From the query string and a form. A JSON body wins over these. */
  fields: Fields
  isForm: boolean
  /** From the route's `:params`. These win over everything. */
  named: Map<string, string>
  /** Path segments after the route. */
  segments: string[]
}

export interface Decoded {
  overload: Overload
  /** The arguments, with those of a rest parameter spread. */
  values: unknown[]
  /** The JSON that each parameter was decoded from. */
  sent: unknown[]
}

/** A function is called with its rest arguments spread, and the stack has room for only so many. */
const maxRestArguments = 50_000

/** Gives the arguments for the first overload that takes the input, or throws `INVALID_INPUT`. */
export function decodeInput(endpoint: Endpoint, input: Input): Decoded {
  let closest: Issue[] | undefined

  for (const overload of endpoint.overloads.length > 1 ? byFit(endpoint, input) : endpoint.overloads) {
    const issues: Issue[] = []
    const sent = (input.bound ? bindAfter : sortInput)(endpoint, overload, input, issues)
    const values = overload.codec.decode(sent)

    if (values instanceof Invalid) issues.push(...without(issues, values.issues(endpoint.settings.limits.issues)))
    else if (issues.length === 0) return { overload, values, sent }
    if (!closest || issues.length < closest.length) closest = issues
  }
  throw invalidInput((closest ?? []).slice(0, endpoint.settings.limits.issues))
}

/** A message from a user's validator may be a whole sentence, so it is set apart from its path. */
export function invalidInput(issues: Issue[], isUsersWording = false): unknown {
  const [first = { path: [], message: 'is not valid' }] = issues
  const text = isUsersWording
    ? describeIssue({ ...first, message: '' }, ' ')
        .trim()
        .replace(/.$/, '$&: ') + first.message
    : describeIssue(first)
  const more = issues.length > 1 ? ` (and ${issues.length - 1} more)` : ''
  return fail('INVALID_INPUT', { message: `Invalid input: ${text.replace(/\.$/, '')}${more}.`, issues })
}

/** The input as validators and hooks see it: the only argument, or else an object of them by name. */
export function inputOf({ overload, values }: Decoded): unknown {
  const named = overload.signature.parameters.map(({ name, rest }, index) => [
    name,
    rest ? values.slice(index) : values[index],
  ])
  return named.length === 1 ? named[0]?.[1] : Object.fromEntries(named)
}

/** The reverse of `inputOf`. */
export function withInput(decoded: Decoded, input: unknown): Decoded {
  const { parameters } = decoded.overload.signature
  const values = parameters.flatMap(({ name, rest }) => {
    const value = parameters.length === 1 ? input : own(input as Record<string, unknown>, name)
    return rest ? (value as unknown[]) : [value]
  })
  return { ...decoded, values }
}

/** Undeclared names are dropped, so an overload that knows more of the given names goes first. */
function byFit({ overloads, types }: Endpoint, { json, text }: Input): Overload[] {
  if (Array.isArray(json)) return overloads

  const given = new Set([
    ...Object.keys(json ?? {}),
    ...(text?.fields.children?.keys() ?? []),
    ...(text?.named.keys() ?? []),
  ])
  const known = (overload: Overload): number =>
    namesOf({ overloads: [overload], types }).filter((name) => given.has(name)).length
  return overloads.toSorted((one, other) => known(other) - known(one))
}

/** A form is for the parameters after the bound ones, as if the function had no others. */
function bindAfter(endpoint: Endpoint, overload: Overload, { bound = [], text }: Input, issues: Issue[]): unknown[] {
  if (!text) return overload.signature.parameters.map(({ rest }, index) => (rest ? (bound[index] ?? []) : bound[index]))

  const signature = { ...overload.signature, parameters: overload.signature.parameters.slice(bound.length) }
  const isOneObject = takesOneObject(signature, endpoint.types)
  const found: Issue[] = []
  const values = sortInput(endpoint, { ...overload, signature, takesOneObject: isOneObject }, { text }, found)

  // Paths start where the decoder's do.
  const start = isOneObject && !overload.takesOneObject ? signature.parameters.map(({ name }) => name) : []
  issues.push(...found.map((issue) => ({ ...issue, path: [...start, ...issue.path] })))
  return [...bound, ...values]
}

/** Sorts the input into one JSON value for each parameter. */
export function sortInput(endpoint: Endpoint, overload: Overload, given: Input, issues: Issue[]): unknown[] {
  const input = overload.takesOneObject ? unwrapped(given) : given
  const { parameters } = overload.signature
  const { json, text } = input

  if (overload.takesOneObject && !Array.isArray(json)) {
    const only = parameters[0] as Parameter
    if (text?.segments[0]) issues.push({ path: [], message: `has no field for ${JSON.stringify(text.segments[0])}` })
    if (!json && !text?.fields.children && !text?.named.size && mayBeAbsent(only, endpoint.types)) return []

    // No arguments are an object with no fields, so that the issues can name the fields that are missing.
    return [text ? readNames(endpoint, only.shape, input, issues) : (json ?? {})]
  }

  const byName = text
    ? readNames(endpoint, asObject(parameters), input, issues)
    : Array.isArray(json)
      ? undefined
      : json
  const positional = Array.isArray(json) ? json : []
  const segments = text?.segments ?? []
  let used = 0
  let segment = 0

  const values = parameters.map((parameter) => {
    const { name, shape, rest } = parameter
    const named = byName && own(byName, name)

    if (named !== undefined) return named
    if (segment < segments.length) {
      const texts = segments.slice(segment, rest ? undefined : segment + 1)
      segment += texts.length
      return readFields(createFields(texts), [shape], readingOf(endpoint, input, issues), [name])
    }
    if (!rest) return used < positional.length ? positional[used++] : unsent(parameter, endpoint, input)

    const others = positional.slice(used)
    used = positional.length
    return others
  })

  const surplus = positional.length - used + segments.length - segment
  if (surplus > 0) issues.push(tooMany(used + segment, surplus))

  const last = parameters.at(-1)
  const list = values.at(-1)
  if (last?.rest && Array.isArray(list) && list.length > maxRestArguments) {
    issues.push({ path: [last.name], message: `must have at most ${maxRestArguments} items` })
    values[values.length - 1] = []
  }
  return values
}

/** `[{ ... }]` is the same object as `{ ... }`, so a route's `:params` win over its fields just the same. */
function unwrapped(input: Input): Input {
  const { json, text } = input
  if (!text || !Array.isArray(json) || json.length > 1) return input
  return json.length === 0 || json[0] === null || isObject(json[0])
    ? { json: (json[0] ?? undefined) as Input['json'], text }
    : input
}

/** Everything that the caller gave by name, as one JSON object. */
function readNames(endpoint: Endpoint, shape: Shape, input: Input, issues: Issue[]): Record<string, unknown> {
  const { fields, named } = input.text as TextInput
  const children = new Map(fields.children)
  for (const [name, text] of named) children.set(name, createFields([text]))

  const fromText = readFields({ values: [], children }, [shape], readingOf(endpoint, input, issues)) as Record<
    string,
    unknown
  >
  if (!input.json || Array.isArray(input.json)) return fromText

  // Spreading three objects into one would be several times slower.
  const all = { ...input.json }
  for (const name of Object.keys(fromText)) if (!Object.hasOwn(all, name)) put(all, name, fromText[name])
  for (const name of named.keys()) put(all, name, own(fromText, name))
  return all
}

function readingOf({ types, settings }: Endpoint, { json, text }: Input, issues: Issue[]): TextReading {
  const blankIsMissing = text?.isForm === true
  return { types, nesting: settings.limits.nesting, blankIsMissing, missingListIsEmpty: json === undefined, issues }
}

/** Each is optional here, since a path segment may yet fill it. */
function asObject(parameters: Parameter[]): Shape {
  return { kind: 'object', properties: parameters.map(({ name, shape }) => ({ name, shape, optional: true })) }
}

function unsent({ shape, optional }: Parameter, { types }: Endpoint, { json, text }: Input): unknown {
  return text && !json && !optional ? valueOfUnsent(shape, types, text.isForm) : undefined
}

function tooMany(taken: number, surplus: number): Issue {
  const given = `${taken + surplus} positional argument${taken + surplus === 1 ? '' : 's'}`
  return { path: [], message: `has ${given}, but the function takes ${taken}` }
}

/** Text that was refused reaches the decoder as missing, which need not be said as well. */
function without(reported: Issue[], issues: Issue[]): Issue[] {
  const places = new Set(reported.map(({ path }) => JSON.stringify(path)))
  return issues.filter(({ path }) => path.length === 0 || !places.has(JSON.stringify(path)))
}
