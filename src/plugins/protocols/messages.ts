import { type CallFailure, type CallOutcome, fail, type PluginReply, type RouteRequest } from '../../index.ts'

export type SingleOutcome = Exclude<CallOutcome, { kind: 'stream' }>
export type CallEventStream = Extract<CallOutcome, { kind: 'stream' }>['events']

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

export function createInvalidRequest(message: string): unknown {
  return fail('INVALID_REQUEST', { message })
}

/** Runs `call`, and returns a thrown error as a failure, so that every failure is sent in the protocol's own format. */
export async function catchFailure<Outcome>(
  request: RouteRequest,
  call: () => Promise<Outcome>,
): Promise<Outcome | CallFailure> {
  try {
    return await call()
  } catch (error) {
    return request.failureOf(error)
  }
}

/**
 * Invokes a function for a protocol without streams. `invoke` rejects a stream by default, which makes the cast safe.
 */
export function invokeOnce(request: RouteRequest, name: string, input: unknown): Promise<SingleOutcome> {
  return request.invoke(name, input) as Promise<SingleOutcome>
}

export function createJsonReply(body: string, status = 200): PluginReply {
  return { status, headers: { 'content-type': 'application/json' }, body }
}

export function createEventStreamReply(
  body: string | AsyncIterable<string>,
  extraHeaders: Record<string, string> = {},
): PluginReply {
  const headers = {
    'content-type': 'text/event-stream',
    'cache-control': 'no-store, no-transform',
    // nginx would otherwise hold events back until its buffer is full.
    'x-accel-buffering': 'no',
    ...extraHeaders,
  }
  return { headers, body }
}
