import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import type { Settings } from '../core/options/settings.ts'

type GcFunction = (options: { type: 'minor' }) => void

const bytesPerCollection = 4 * 2 ** 20

let collect: GcFunction | undefined

/**
 * Each chunk of a large body is a buffer outside the heap, and V8 lets 40 to 80 MB of dead ones pile up before it looks.
 * Asking for a young-generation pass every 4 MiB holds that under 15 MB, at about 0.4 ms a pass. Node has no API for
 * such a pass, and allocating memory to provoke one sets off full collections on Node 24.
 * The function that this gives is told the size of each chunk.
 */
export function createGcTrigger({ collectGarbage }: Pick<Settings, 'collectGarbage'>): (bytes: number) => void {
  if (collectGarbage === false) return () => {}
  let bytesSinceCollection = 0

  return (bytes) => {
    bytesSinceCollection += bytes
    if (bytesSinceCollection < bytesPerCollection) return

    bytesSinceCollection = 0
    collect ??= findGcFunction() ?? (() => {})
    collect({ type: 'minor' })
  }
}

/** V8 puts `gc` in each context that is made while the flag is on. The app's own context is older, so it gets none. */
function findGcFunction(): GcFunction | undefined {
  // The app's own `gc` global may be something else. A new context tells whether the user has turned the flag on.
  const readFromNewContext = (): GcFunction | undefined => runInNewContext('globalThis.gc')

  try {
    const exposed = readFromNewContext()
    if (exposed) return exposed

    setFlagsFromString('--expose-gc')
    try {
      return readFromNewContext()
    } finally {
      setFlagsFromString('--no-expose-gc')
    }
  } catch {
    // Another engine is left to collect in its own time.
    return undefined
  }
}
