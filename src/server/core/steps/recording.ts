import { restore } from '../../../client/values.ts'
import { isObject } from '../../../contract/codec/checks.ts'
import { createPlanner } from '../../../contract/codec/plans.ts'
import { parseJsonSafely } from '../../../contract/codec/safe-parse.ts'
import type { Overload } from '../app/endpoint.ts'
import type { Call, ReplyChanges } from '../call/call.ts'
import { fail, throwIfFailure } from '../call/failure.ts'
import { encodeResult, type FailureOutcome, mapCallError } from '../call/outcome.ts'
import type { CallHandler } from '../call/pipeline.ts'
import type { Decoded } from '../input/input.ts'

/**
 * The outcome of a function, in a form that can be stored as JSON and replayed. Its keys are part of a stored format.
 * `json` holds a result, and `refusal` holds a failure. A file or a stream has neither.
 */
export interface Recording extends ReplyChanges {
  json?: string
  refusal?: FailureOutcome
}

const restorers = new WeakMap<Overload, (value: unknown) => unknown>()

/** A result that is already JSON text. It is parsed only if middleware or a hook needs the value. */
export class ReplayedResult {
  readonly json: string
  readonly #call: Call
  #restored: { value: unknown } | undefined

  constructor(json: string, call: Call) {
    this.json = json
    this.#call = call
  }

  get value(): unknown {
    this.#restored ??= { value: getRestorer(this.#call)(parseJsonSafely(this.json)) }
    return this.#restored.value
  }
}

function getRestorer({ decoded, endpoint }: Call): (value: unknown) => unknown {
  const { overload } = decoded as Decoded
  let restorer = restorers.get(overload)

  if (!restorer) {
    const planner = createPlanner(endpoint.types)
    const plan = planner.plan(overload.signature.result)
    restorer = (value) => restore(plan, value, planner.plans)
    restorers.set(overload, restorer)
  }
  return restorer
}

/**
 * Runs the rest of the pipeline, and records the outcome. `proceed` then returns the result or throws the error, as
 * `next` would have done.
 */
export async function record(call: Call, next: CallHandler): Promise<{ recording: Recording; proceed(): unknown }> {
  const replyChanges: ReplyChanges = { headers: [] }
  call.replyChanges = replyChanges

  try {
    const result = throwIfFailure(await next(call))
    const { json } = encodeResult(result, call) as { json: string }
    return { recording: { ...replyChanges, json }, proceed: () => new ReplayedResult(json, call) }
  } catch (error) {
    const proceed = (): never => {
      throw error
    }
    return { recording: { ...replyChanges, refusal: mapCallError(error, call) }, proceed }
  } finally {
    call.replyChanges = undefined
  }
}

/** Applies a recording to a call: sets its status and headers, and then returns its result or throws its failure. */
export function replay({ status, headers, json, refusal }: Recording, call: Call): ReplayedResult {
  if (status !== undefined) call.setStatus(status)
  for (const [name, value] of headers) call.setHeader(name, value)
  if (!refusal) return new ReplayedResult(json as string, call)

  const { data, issues } = parseJsonSafely(refusal.details)
  const error = fail(refusal.code, { status: refusal.status, message: refusal.message, data, issues })
  call.mappedError = { error, outcome: refusal }
  throw error
}

/**
 * Returns the input as canonical text, which is the same whether it was sent by position, by name, as JSON or in a URL.
 */
export function fingerprintInput({ decoded, endpoint, input }: Call): string {
  const { overload, sent } = decoded as Decoded

  const values = overload.signature.parameters.map((_, index) => stringifyCanonically(sent[index]))
  return `${input.variant ?? ''}${endpoint.overloads.indexOf(overload)}\n${values.join('\n')}`
}

/** Returns JSON with sorted keys. A file is written as its name, size and type. */
export function stringifyCanonically(input: unknown): string | undefined {
  return JSON.stringify(input, (_, value: unknown) => {
    if (value instanceof File) return [value.name, value.size, value.type]
    if (!isObject(value)) return value
    return Object.fromEntries(Object.entries(value).sort(([one], [other]) => (one < other ? -1 : 1)))
  })
}
