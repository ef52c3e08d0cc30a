import { AsyncResource } from 'node:async_hooks'
import type { Exchange } from './exchange.ts'
import { isFailure } from './failure.ts'
import type { FileOutcome } from './outcome.ts'

/** The chunks of a file result. `return` cancels the source, even while a read is pending. */
export interface FileBody extends AsyncIterable<Uint8Array> {
  next(): Promise<IteratorResult<Uint8Array, undefined>>
  return(): Promise<IteratorReturnResult<undefined>>
}

/**
 * Opens the body of a file result, if it has one. The user's code produces such a body only when it is read. So each
 * read runs in the call's async context, and an error is reported.
 */
export function openFileBody({ file, call }: FileOutcome, exchange: Exchange): FileBody | undefined {
  const scope = call?.bodyScope ?? call?.aroundScope ?? new AsyncResource('kingpost.body')
  const source = file instanceof Response ? file.body : scope.runInAsyncScope(() => file.stream())
  if (!source) return undefined

  const reader: ReadableStreamDefaultReader<Uint8Array> = source.getReader()
  let hasFailed = false

  function report(error: unknown): void {
    if (hasFailed || call?.isOwnAbort(error)) return
    hasFailed = true

    const { errors } = exchange.environment
    const details = {
      source: 'download',
      message: 'A download failed after its headers were sent.',
      call,
      exchange,
    } as const
    // A failure is no bug. A raw route that streams its request's body back gets one if that body is too large.
    if (isFailure(error)) errors.log(error, details)
    else errors.report(error, details)
  }

  const body: FileBody = {
    [Symbol.asyncIterator]: () => body,

    async next() {
      try {
        return (await scope.runInAsyncScope(() => reader.read())) as IteratorResult<Uint8Array, undefined>
      } catch (error) {
        report(error)
        throw error
      }
    },

    async return() {
      await scope.runInAsyncScope(() => reader.cancel()).catch(report)
      return { done: true, value: undefined }
    },
  }
  return body
}
