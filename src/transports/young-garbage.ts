import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'

const stride = 4 * 2 ** 20

let collect: ((options: { type: 'minor' }) => void) | undefined

/**
 * Each chunk of a large body is a buffer outside the heap, and V8 lets 40 to 50 MB of dead ones pile up before it looks.
 * Asking for a young-generation pass every 4 MiB holds that under 15 MB, at about 0.4 ms a pass.
 * The function that this gives is told the size of each chunk.
 */
export function createSweeper(): (bytes: number) => void {
  let unswept = 0

  return (bytes) => {
    unswept += bytes
    if (unswept < stride) return

    unswept = 0
    collect ??= findCollector()
    collect({ type: 'minor' })
  }
}

function findCollector(): NonNullable<typeof collect> {
  const exposed = (globalThis as { gc?: typeof collect }).gc
  if (exposed) return exposed

  try {
    setFlagsFromString('--expose-gc')
    const found = runInNewContext('gc')
    setFlagsFromString('--no-expose-gc')
    return found
  } catch {
    // Another engine, which is left to collect in its own time.
    return () => {}
  }
}
