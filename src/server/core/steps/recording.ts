import { restore } from '../../../client/values.ts'
import { isObject } from '../../../contract/codec/checks.ts'
import { parseIntact } from '../../../contract/codec/parse-intact.ts'
import { createPlanner } from '../../../contract/codec/plans.ts'
import type { Overload } from '../app/endpoint.ts'
import type { Call, ReplyChanges } from '../call/call.ts'
import { fail, orThrow } from '../call/failure.ts'
import { encodeResult, type Refusal, refusalFor } from '../call/outcome.ts'
import type { CallHandler } from '../call/pipeline.ts'
import type { Decoded } from '../input/input.ts'

/** How a function's run ended, as JSON that can be stored and played back. A file or a stream leaves neither `json` nor `refusal`. */
export interface Recording extends ReplyChanges {
  json?: string
  refusal?: Refusal
}

const restorers = new WeakMap<Overload, (value: unknown) => unknown>()

/** A result that is already JSON text. Its value is worked out only if middleware or a hook asks for it. */
export class Replayed {
  readonly json: string
  readonly #call: Call
  #restored: { value: unknown } | undefined

  constructor(json: string, call: Call) {
    this.json = json
    this.#call = call
  }

  get value(): unknown {
    this.#restored ??= { value: getRestorer(this.#call)(parseIntact(this.json)) }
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

/** Runs the rest of the pipeline. `proceed` then gives its result, or throws its error, as if nothing had been between. */
export async function record(call: Call, next: CallHandler): Promise<{ recording: Recording; proceed(): unknown }> {
  const replyChanges: ReplyChanges = { headers: [] }
  call.replyChanges = replyChanges

  try {
    const result = orThrow(await next(call))
    const { json } = encodeResult(result, call) as { json: string }
    return { recording: { ...replyChanges, json }, proceed: () => new Replayed(json, call) }
  } catch (error) {
    const proceed = (): never => {
      throw error
    }
    return { recording: { ...replyChanges, refusal: refusalFor(error, call) }, proceed }
  } finally {
    call.replyChanges = undefined
  }
}

/** Does to this call what the function did to the recorded one. */
export function replay({ status, headers, json, refusal }: Recording, call: Call): Replayed {
  if (status !== undefined) call.setStatus(status)
  for (const [name, value] of headers) call.setHeader(name, value)
  if (!refusal) return new Replayed(json as string, call)

  const { data, issues } = parseIntact(refusal.details)
  const error = fail(refusal.code, { status: refusal.status, message: refusal.message, data, issues })
  call.mappedError = { error, outcome: refusal }
  throw error
}

/** The input as text that is the same however it was sent: by position or by name, as JSON or in a URL. */
export function fingerprintInput({ decoded, endpoint, input }: Call): string {
  const { overload, sent } = decoded as Decoded

  const normalize = (_: string, value: unknown): unknown => {
    if (value instanceof File) return [value.name, value.size, value.type]
    return isObject(value)
      ? Object.fromEntries(Object.entries(value).sort(([one], [other]) => (one < other ? -1 : 1)))
      : value
  }
  const values = overload.signature.parameters.map((_, index) => JSON.stringify(sent[index], normalize))
  return `${input.variant ?? ''}${endpoint.overloads.indexOf(overload)}\n${values.join('\n')}`
}
