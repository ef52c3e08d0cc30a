// The `kingpost/next` entry point. Next.js may load it with `require`, and loads it for `next start` too. So nothing that
// it imports may have a top-level `await`, and the tools are loaded only in the phases that need them.
import { findNextFolder } from './tools/hosts/next-folder.ts'
import { checkHostOptions, type HostOptions } from './tools/hosts/options.ts'

/** The options of `withKingpost`. Paths start at the folder of `next.config`. */
export interface KingpostOptions extends HostOptions {
  /** The module to write. It exports `app`, for route handlers and server components. */
  server: string
}

/** A Next.js configuration that is a function of the phase. */
// biome-ignore lint/suspicious/noExplicitAny: The user's function may give `defaultConfig` the type from Next.js.
type ConfigFunction<Result> = (phase: string, context: { defaultConfig: any }) => Result

/**
 * Wraps a Next.js configuration, so that `next dev` and `next build` keep the generated files current. The
 * configuration may be an object or a function. The result is a function, so put this wrapper outside any other. It is
 * tested with Next.js 16 and Turbopack.
 *
 * After each edit, `next dev` replaces the app, and the old app's state in memory is lost. If the app does not compile,
 * the terminal and the overlay show the error, and the API answers 500 until you fix it. `next build` fails instead.
 *
 * Kingpost leaves compression to Next.js or your proxy.
 *
 * @example
 * ```ts
 * // next.config.ts
 * import { withKingpost } from 'kingpost/next'
 *
 * export default withKingpost({}, { entry: 'server/app.ts', server: 'server/app.gen.ts' })
 * ```
 */
export function withKingpost<Config extends object>(
  config: ConfigFunction<Config | Promise<Config>> | Promise<Config> | Config,
  options: KingpostOptions,
): ConfigFunction<Promise<Config>> {
  checkHostOptions(options, 'withKingpost()', ['entry', 'server'])
  const folder = findNextFolder()

  return async (phase, context) => {
    const own = (await (typeof config === 'function' ? config(phase, context) : config)) as Config
    if (phase === 'phase-production-server' || phase === 'phase-info') return own

    const { generateForNext, watchForNext } = await import('./tools/hosts/next.ts')
    if (phase === 'phase-development-server') return { ...own, ...(await watchForNext(own, options, folder)) }

    await generateForNext(options, folder)
    return own
  }
}
