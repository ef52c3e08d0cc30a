import { own } from '../../../contract/codec/checks.ts'
import type { Fields } from '../../../contract/codec/fields.ts'
import { describeIssue, Invalid, type Issue } from '../../../contract/codec/invalid.ts'
import { findInfinity } from '../../../contract/codec/json.ts'
import { takesOneObject } from '../../../contract/inspect.ts'
import type { Endpoint, Overload } from '../app/endpoint.ts'
import type { Call } from '../call/call.ts'
import { fail } from '../call/failure.ts'
import { namesOf } from './input-names.ts'
import { listSentNames } from './sent-fields.ts'
import { sortInput } from './sort-input.ts'
import { type DecodeAttempt, listUnknownFieldIssues, logUnknownFields } from './unknown-fields.ts'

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
  /** The names in `fields` that came from a REST call's form body and not from its URL. */
  formNames?: string[] | undefined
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

/** Gives the arguments for the first overload that takes the input, or throws `INVALID_INPUT`. */
export function decodeInput(endpoint: Endpoint, input: Input): Decoded {
  const { refusesUnknownFields, settings } = endpoint
  let closest: Issue[] | undefined

  for (const overload of endpoint.overloads.length > 1 ? rankOverloads(endpoint, input) : endpoint.overloads) {
    const issues: Issue[] = []
    const unknownNames = refusesUnknownFields || settings.dev ? [] : undefined
    const sent = (input.bound ? mapBoundArguments : sortInput)(endpoint, overload, input, issues, unknownNames)
    const decoded = overload.codec.decode(sent)
    const values = decoded instanceof Invalid ? undefined : decoded
    const attempt: DecodeAttempt | undefined = unknownNames && {
      overload,
      sent,
      values,
      unknownNames,
      boundCount: input.bound?.length ?? 0,
    }

    // A misspelt name comes first, since it explains the "is required" that follows.
    if (attempt && refusesUnknownFields)
      issues.push(...excludeReported(issues, listUnknownFieldIssues(endpoint, attempt)))
    if (decoded instanceof Invalid) issues.push(...excludeReported(issues, decoded.issues(settings.limits.issues)))
    else if (overload.takesUnknown) rejectInfinity(overload, sent, issues)

    if (values && issues.length === 0) {
      if (attempt && !refusesUnknownFields) logUnknownFields(endpoint, attempt)
      return { overload, values, sent }
    }
    if (!closest || issues.length < closest.length) closest = issues
  }
  throw invalidInput((closest ?? []).slice(0, settings.limits.issues))
}

/** `1e999` is valid JSON that parses as Infinity. No decoder looks inside an `unknown`, and no reply could hold it. */
function rejectInfinity({ signature, takesOneObject }: Overload, sent: unknown[], issues: Issue[]): void {
  const [index, ...path] = findInfinity(sent) ?? []
  const name = signature.parameters[index as number]?.name
  if (name !== undefined)
    issues.push({ path: takesOneObject ? path : [name, ...path], message: 'is too large for a number' })
}

/** A message from a user's validator may be a whole sentence, so it is set apart from its path. */
export function invalidInput(issues: Issue[], isCustomMessage = false): unknown {
  const [first = { path: [], message: 'is not valid' }] = issues
  const text = isCustomMessage
    ? describeIssue({ ...first, message: '' }, ' ')
        .trim()
        .replace(/.$/, '$&: ') + first.message
    : describeIssue(first)
  const more = issues.length > 1 ? ` (and ${issues.length - 1} more)` : ''
  const sentence = `${text.replace(/\.$/, '')}${more}.`.replace(/\?\.$/, '?')
  return fail('INVALID_INPUT', { message: `Invalid input: ${sentence}`, issues })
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
function rankOverloads({ overloads, types }: Endpoint, input: Input): Overload[] {
  if (Array.isArray(input.json)) return overloads

  const given = new Set([...listSentNames(input), ...(input.text?.named.keys() ?? [])])
  const count = (names: string[]): number => names.filter((name) => given.has(name)).length
  const countOwn = (overload: Overload): number => count(namesOf({ overloads: [overload], types }))
  const countLoose = ({ objectParameters }: Overload): number =>
    count(objectParameters.flatMap(({ type }) => [...type.names]))
  const dropsNothing = overloads.some((overload) => countOwn(overload) >= given.size)

  return overloads.toSorted(
    (one, other) => countOwn(other) - countOwn(one) || (dropsNothing ? 0 : countLoose(other) - countLoose(one)),
  )
}

/** A form is for the parameters after the bound ones, as if the function had no others. */
function mapBoundArguments(
  endpoint: Endpoint,
  overload: Overload,
  { bound = [], text }: Input,
  issues: Issue[],
  unknownNames?: string[],
): unknown[] {
  if (!text) return overload.signature.parameters.map(({ rest }, index) => (rest ? (bound[index] ?? []) : bound[index]))

  const signature = { ...overload.signature, parameters: overload.signature.parameters.slice(bound.length) }
  const isOneObject = takesOneObject(signature, endpoint.types)
  const found: Issue[] = []
  const objectParameters = overload.objectParameters.filter(({ name }) =>
    signature.parameters.some((each) => each.name === name),
  )
  const open = { ...overload, signature, takesOneObject: isOneObject, objectParameters }
  const values = sortInput(endpoint, open, { text, bound }, found, unknownNames)

  // Paths start where the decoder's do.
  const start = isOneObject && !overload.takesOneObject ? signature.parameters.map(({ name }) => name) : []
  issues.push(...found.map((issue) => ({ ...issue, path: [...start, ...issue.path] })))
  return [...bound, ...values]
}

/** Text that was refused reaches the decoder as missing, which need not be said as well. */
function excludeReported(reported: Issue[], issues: Issue[]): Issue[] {
  const reportedPaths = new Set(reported.map(({ path }) => JSON.stringify(path)))
  return issues.filter(({ path }) => path.length === 0 || !reportedPaths.has(JSON.stringify(path)))
}
