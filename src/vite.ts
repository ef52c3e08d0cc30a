// The `kingpost/vite` entry point. Its types name nothing of Vite's, so they fit every version, and need none installed.
import { checkHostOptions, type HostOptions } from './tools/hosts/options.ts'
import { createVitePlugin } from './tools/hosts/vite-plugin.ts'

export type KingpostOptions = HostOptions

/**
 * A Vite plugin that keeps the generated files current, and serves the API from the development server. Paths start at
 * Vite's `root`.
 *
 * @example export default defineConfig({ plugins: [kingpost({ entry: 'app.ts', client: 'src/client.ts' })] })
 */
export function kingpost(options: KingpostOptions): { name: string } {
  checkHostOptions(options, 'kingpost()', ['entry'])
  return createVitePlugin(options)
}
