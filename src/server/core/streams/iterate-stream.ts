import { Readable } from 'node:stream'
import type { FailureOutcome } from '../call/outcome.ts'
import type { Stream } from './stream.ts'

/**
 * Returns a stream's values as an async iterator, for a reader in this process. If the stream fails, the iterator
 * throws the value that `toError` returns.
 */
export function iterateStream<Value>(
  stream: Stream,
  toValue: (json: string) => Value,
  toError: (failure: FailureOutcome) => unknown,
): AsyncIterableIterator<Value> {
  const items = new Readable({ objectMode: true, highWaterMark: 1, read: () => stream.resume() })
  let hasLeft = false

  stream.pipe({
    write: (json) => items.push(json),
    heartbeat() {},

    end(failure) {
      if (failure && !hasLeft) items.push(failure)
      items.push(null)
    },
  })

  async function* read(): AsyncGenerator<Value, undefined> {
    try {
      for await (const item of items as AsyncIterable<string | FailureOutcome>) {
        if (typeof item !== 'string') throw toError(item)
        yield toValue(item)
      }
    } finally {
      stream.cancel()
    }
  }

  const values = read()
  const finish = values.return.bind(values)

  // A generator that has not started, or that is waiting, would not reach its `finally` block on `return`.
  values.return = (value) => {
    hasLeft = true
    stream.cancel()
    return finish(value)
  }
  return values
}
