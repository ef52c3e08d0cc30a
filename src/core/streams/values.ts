import { Readable } from 'node:stream'
import type { Refusal } from '../outcome.ts'
import type { Stream } from './stream.ts'

/** A stream's values as JSON text, for a reader in this process. Its failure is thrown as whatever `toError` makes. */
export async function* valuesOf(stream: Stream, toError: (refusal: Refusal) => unknown): AsyncGenerator<string> {
  const items = new Readable({ objectMode: true, highWaterMark: 1, read: () => stream.resume() })

  stream.pipe({
    value: (json) => items.push(json),
    beat() {},

    end(refusal) {
      if (refusal) items.push(refusal)
      items.push(null)
    },
  })

  try {
    for await (const item of items as AsyncIterable<string | Refusal>) {
      if (typeof item !== 'string') throw toError(item)
      yield item
    }
  } finally {
    stream.cancel()
  }
}
