// The `kingpost/vite` entry point. Its types name nothing of Vite's, so they fit every version, and need none installed.
import { checkHostOptions, type HostOptions } from './tools/hosts/options.ts'
import { createVitePlugin } from './tools/hosts/vite-plugin.ts'

/** The options of the Vite plugin. Paths start at Vite's `root`. */
export type KingpostOptions = HostOptions

/**
 * A Vite plugin that serves the API from the development server. It writes the generated files before `vite`, `vite
 * build` and Vitest start, and again after each edit. It is tested with Vite 8.
 *
 * | Subject | In the development server |
 * |---|---|
 * | Paths | The app gets its own paths, and Vite gets the rest. Vite's `base` does not move the API, but `paths.base` does. |
 * | Mode | As under `kingpost dev`, callers see the details of errors, and no secret is required. |
 * | An edit | Requests wait for the new app. The old app closes with its streams and sockets, and sessions in memory are lost. Modules that the edit does not affect keep their state. |
 * | An error | It appears in Vite's overlay, and the API answers 500 until you fix it. It fails `vite build` and `vitest run`. |
 * | `.env` files | Every variable is in `process.env`. In production, set the variables in the environment. |
 * | Aliases | An alias whose `find` is a string works in the app. For your editor, add it to the tsconfig's `paths` too. |
 * | Static folders | A folder that is Vite's `outDir` is ignored, so an old build never hides your source. |
 * | Pages | They reload on an edit. In a React project, start their files with a `@jsxImportSource` comment that names `kingpost`. |
 * | Middleware mode | For WebSockets, name your HTTP server in `server.middlewareMode.server`. |
 * | Other origins | Vite answers CORS preflights first, and allows only localhost. Set `server.cors: false` to leave them to the app. |
 *
 * @example
 * ```ts
 * // vite.config.ts
 * import { kingpost } from 'kingpost/vite'
 * import { defineConfig } from 'vite'
 *
 * export default defineConfig({ plugins: [kingpost({ entry: 'app.ts', client: 'src/client.ts' })] })
 * ```
 */
export function kingpost(options: KingpostOptions): { name: string } {
  checkHostOptions(options, 'kingpost()', ['entry'])
  return createVitePlugin(options)
}
