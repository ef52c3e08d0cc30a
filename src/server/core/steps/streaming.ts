import { AsyncResource } from 'node:async_hooks'
import type { Endpoint } from '../app/endpoint.ts'
import { fail } from '../call/failure.ts'
import type { CallHandler } from '../call/pipeline.ts'
import type { Decoded } from '../input/input.ts'
import { StreamProgress } from '../streams/progress.ts'
import { createShutdownFailure } from '../streams/stream.ts'

/**
 * Creates the step that finds where a stream starts or resumes. It rejects a stream that cannot be served, before the
 * function runs.
 */
export function prepareStream({ name, kind, returnsStream }: Endpoint, next: CallHandler): CallHandler {
  if (!returnsStream) return next

  return (call) => {
    const { signature } = (call.decoded as Decoded).overload
    if (!signature.stream) return next(call)

    if (call.input.singleReply) {
      throw fail('INVALID_REQUEST', {
        message: `${name} is a stream. Call its REST route, or call it on a WebSocket with an id and outside a batch.`,
      })
    }
    if (call.exchange.environment.isClosing) throw createShutdownFailure()

    call.progress = new StreamProgress(
      call.input.restart ? undefined : call.exchange.request.header('last-event-id'),
      signature.tracked === true,
      kind === 'query',
    )
    return next(call)
  }
}

/**
 * Creates the step that captures the async context for a body that is read later: a stream, a `Response` or a `File`.
 * The body's code must still see the values that hooks and middleware put in an AsyncLocalStorage.
 */
export function captureBodyScope({ returnsStream, returnsFile, render }: Endpoint, next: CallHandler): CallHandler {
  if (!returnsStream && !returnsFile && !render) return next

  return (call) => {
    call.bodyScope = new AsyncResource('kingpost.body')
    return next(call)
  }
}
