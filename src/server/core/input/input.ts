// This folder turns what a caller sent into the arguments of a function. A transport builds an `Input` from JSON, a
// query string, a form and the path. For each overload, `mapArguments` maps the input to one JSON value for each
// parameter, and the generated decoder validates those values. Undeclared fields are then dropped, logged or rejected.
// A "lone object" is an object that is a function's only parameter.
import { getOwn, isObject } from '../../../contract/codec/checks.ts'
import type { Fields } from '../../../contract/codec/fields.ts'
import { describeIssue, Invalid, type Issue } from '../../../contract/codec/invalid.ts'
import { findInfinity } from '../../../contract/codec/json.ts'
import { takesOneObject } from '../../../contract/inspect.ts'
import type { Endpoint, Overload } from '../app/endpoint.ts'
import type { Call } from '../call/call.ts'
import { fail } from '../call/failure.ts'
import type { DryRun } from '../steps/dry-run.ts'
import { listInputNames } from './input-names.ts'
import { mapArguments } from './map-arguments.ts'
import { listSentNames } from './sent-fields.ts'
import { type DecodeAttempt, listUnknownFieldIssues, logUnknownFields } from './unknown-fields.ts'

/** The arguments of a call as they arrived, before any validation. */
export interface Input {
  /** An array holds arguments by position, and an object holds them by name. */
  json?: unknown[] | Record<string, unknown> | undefined
  text?: TextInput | undefined
  /** Reads an upload, and returns the complete input. A function that it passes to `onEnd` runs when the call ends. */
  receive?: (onEnd: (cleanUp: () => unknown) => void, call: Call) => Promise<Input>
  /** The leading arguments, which the server itself has bound. Nothing else in the input can change them. */
  bound?: unknown[]
  /** Distinguishes the results that the same input can have, such as a full page and a part of that page. */
  variant?: string
  /** For a raw route: passes the `Request` and the decoded path parameters to the handler. */
  runHandler?: () => unknown
  /** Makes the call stop before its function. */
  dryRun?: DryRun | undefined
  /** The result is for this request alone, so the cache is neither read nor written. */
  skipsCache?: boolean
  /** Replaces the CSRF token for a form, which cannot send a header. */
  csrfProof?: string | undefined
  /** Cancels the call, as a disconnect does. */
  signal?: AbortSignal | undefined
  /** A credential that `authenticate` does not accept is refused, even if the function needs no user. */
  refusesBadCredential?: boolean | undefined
  /** The transport cannot respond with a file. */
  jsonOnly?: boolean
  /** The transport cannot respond with a stream. */
  singleReply?: boolean
  /** A stream starts from its beginning, and ignores `Last-Event-ID`. */
  restart?: boolean | undefined
  /** The number of earlier calls to the same function in the same batch, if there are any. */
  earlier?: number | undefined
}

export interface TextInput {
  /** The fields of the query string and the form. A JSON body overrides them. */
  fields: Fields
  isForm: boolean
  /** The names in `fields` that came from a REST call's form body and not from its URL. */
  formNames?: string[] | undefined
  /** The values of the route's `:params`. They override everything else. A wildcard for a list has several. */
  named: Map<string, string | string[]>
  /** The parameter that takes the whole body. The body is in `fields` under this name, and nothing else can fill it. */
  bodyName?: string
  /** The path segments after the route. */
  segments: string[]
}

export interface Decoded {
  overload: Overload
  /** The arguments, with those of a rest parameter spread. */
  values: unknown[]
  /** The JSON value from which each parameter was decoded. */
  sent: unknown[]
}

/** Returns the arguments for the first overload that accepts the input, or throws `INVALID_INPUT`. */
export function decodeInput(endpoint: Endpoint, input: Input, maxIssues: number): Decoded {
  const { refusesUnknownFields, settings } = endpoint
  let closest: Issue[] | undefined

  for (const overload of endpoint.overloads.length > 1 ? rankOverloads(endpoint, input) : endpoint.overloads) {
    const issues: Issue[] = []
    const unknownNames = refusesUnknownFields || settings.dev ? [] : undefined
    const sent = (input.bound ? mapBoundArguments : mapArguments)(endpoint, overload, input, issues, unknownNames)
    const decoded = overload.codec.decode(sent)
    const values = decoded instanceof Invalid ? undefined : decoded
    const attempt: DecodeAttempt | undefined = unknownNames && {
      overload,
      sent,
      values,
      unknownNames,
      boundCount: input.bound?.length ?? 0,
    }

    // The issue for a misspelt name comes first, because it explains the "is required" issue that follows.
    if (attempt && refusesUnknownFields)
      issues.push(...excludeReported(issues, listUnknownFieldIssues(endpoint, attempt)))
    if (decoded instanceof Invalid) issues.push(...excludeReported(issues, decoded.issues(maxIssues)))
    else if (overload.takesUnknown) rejectInfinity(overload, sent, issues)

    if (values && issues.length === 0) {
      if (attempt && !refusesUnknownFields) logUnknownFields(endpoint, attempt)
      return { overload, values, sent }
    }
    if (!closest || issues.length < closest.length) closest = issues
  }
  throw createInvalidInputFailure((closest ?? []).slice(0, maxIssues))
}

/**
 * Rejects a number such as `1e999`, which is valid JSON but parses as Infinity. No decoder looks inside an `unknown`,
 * and no response could contain the number.
 */
function rejectInfinity({ signature, takesOneObject }: Overload, sent: unknown[], issues: Issue[]): void {
  const [index, ...path] = findInfinity(sent) ?? []
  const name = signature.parameters[index as number]?.name
  if (name !== undefined)
    issues.push({
      path: takesOneObject ? path : [name, ...path],
      message: 'is too large for a number',
      rule: 'precision',
    })
}

const maxAveragePathLength = 256

/**
 * Creates the `INVALID_INPUT` failure. A message from a user's validator may be a whole sentence, so a colon separates
 * it from its path.
 */
export function createInvalidInputFailure(issues: Issue[], isCustomMessage = false): unknown {
  const [first = { path: [], message: 'is not valid' }] = issues
  const text = isCustomMessage
    ? describeIssue({ ...first, message: '' }, ' ')
        .trim()
        .replace(/.$/, '$&: ') + first.message
    : describeIssue(first)
  const more = issues.length > 1 ? ` (and ${issues.length - 1} more)` : ''
  const sentence = `${text.replace(/\.$/, '')}${more}.`.replace(/\?\.$/, '?')
  return fail('INVALID_INPUT', { message: `Invalid input: ${sentence}`, issues: limitPathLength(issues) })
}

/** The caller chooses the keys of a record, and each issue below a long key would repeat that key in the response. */
function limitPathLength(issues: Issue[]): Issue[] {
  let length = 0

  return issues.filter(({ path }, index) => {
    length += path.join('.').length
    return index === 0 || length <= maxAveragePathLength * issues.length
  })
}

/** Returns the input as validators and hooks see it: the only argument, or else an object of the arguments by name. */
export function getInputValue(decoded: Decoded): unknown {
  const named = listNamedArguments(decoded)
  return named.length === 1 ? named[0]?.[1] : Object.fromEntries(named)
}

/** Returns the input as `authorize` sees it, which is always an object: a lone object, or the arguments by name. */
export function getNamedInput(decoded: Decoded): object {
  const only = decoded.overload.takesOneObject ? (decoded.values[0] ?? {}) : undefined
  return isObject(only) ? only : Object.fromEntries(listNamedArguments(decoded))
}

function listNamedArguments({ overload, values }: Decoded): [name: string, value: unknown][] {
  return overload.signature.parameters.map(({ name, rest }, index) => [
    name,
    rest ? values.slice(index) : values[index],
  ])
}

/** Replaces the arguments with a value in the form that `getInputValue` returns. */
export function replaceInputValue(decoded: Decoded, input: unknown): Decoded {
  const { parameters } = decoded.overload.signature
  const values = parameters.flatMap(({ name, rest }) => {
    const value = parameters.length === 1 ? input : getOwn(input as Record<string, unknown>, name)
    return rest ? (value as unknown[]) : [value]
  })
  return { ...decoded, values }
}

/** Sorts the overloads so that the one which declares most of the sent names is first, and drops the fewest. */
function rankOverloads({ overloads, types }: Endpoint, input: Input): Overload[] {
  if (Array.isArray(input.json)) return overloads

  const given = new Set([...listSentNames(input), ...(input.text?.named.keys() ?? [])])
  const count = (names: string[]): number => names.filter((name) => given.has(name)).length
  const countOwn = (overload: Overload): number => count(listInputNames({ overloads: [overload], types }))
  const countLoose = ({ objectParameters }: Overload): number =>
    count(objectParameters.flatMap(({ type }) => [...type.names]))
  const dropsNothing = overloads.some((overload) => countOwn(overload) >= given.size)

  return overloads.toSorted(
    (one, other) => countOwn(other) - countOwn(one) || (dropsNothing ? 0 : countLoose(other) - countLoose(one)),
  )
}

/**
 * Maps the input of a call that has bound arguments. The form fills the remaining parameters, as if the function had no
 * others.
 */
export function mapBoundArguments(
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
  const values = mapArguments(endpoint, open, { text, bound }, found, unknownNames)

  // The paths of these issues must start at the same level as the paths from the decoder.
  const start = isOneObject && !overload.takesOneObject ? signature.parameters.map(({ name }) => name) : []
  issues.push(...found.map((issue) => ({ ...issue, path: [...start, ...issue.path] })))
  return [...bound, ...values]
}

/**
 * Removes the issues whose paths are already reported. Rejected text reaches the decoder as a missing value, and "is
 * required" would be misleading.
 */
function excludeReported(reported: Issue[], issues: Issue[]): Issue[] {
  const reportedPaths = new Set(reported.map(({ path }) => JSON.stringify(path)))
  return issues.filter(({ path }) => path.length === 0 || !reportedPaths.has(JSON.stringify(path)))
}
