import type { Settings } from '../../core/options/settings.ts'

type GcFunction = (options: { type: 'minor' }) => void

const bytesPerCollection = 4 * 2 ** 20

let collect: GcFunction | undefined

/**
 * Returns a function to call with the size of each chunk of a large body. It runs a minor garbage collection after
 * every 4 MiB.
 *
 * Each chunk is a buffer outside the heap, and V8 lets 40 to 80 MB of unused buffers pile up before it collects them.
 * The minor collections keep that under 15 MB, and take about 0.4 ms each. Node has no API for a minor collection, and
 * allocating memory to provoke one causes full collections on Node 24.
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

/**
 * Gets V8's `gc` function. V8 adds `gc` to each context that is created while `--expose-gc` is on. The app's own
 * context already exists, so it does not get the global.
 */
function findGcFunction(): GcFunction | undefined {
  try {
    // Under an older compatibility date, Cloudflare Workers refuses to load code that imports these modules.
    const { setFlagsFromString } = process.getBuiltinModule('node:v8')
    const { runInNewContext } = process.getBuiltinModule('node:vm')
    // The app may have defined its own `gc` global. A new context shows whether the user has turned the flag on.
    const readFromNewContext = (): GcFunction | undefined => runInNewContext('globalThis.gc')
    const exposed = readFromNewContext()
    if (exposed) return exposed

    setFlagsFromString('--expose-gc')
    try {
      return readFromNewContext()
    } finally {
      setFlagsFromString('--no-expose-gc')
    }
  } catch {
    // An engine other than V8 collects garbage on its own schedule.
    return undefined
  }
}
