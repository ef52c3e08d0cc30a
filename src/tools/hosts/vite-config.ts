// Reads what generating needs from Vite's configuration.
import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { isAbsolute, join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { ResolvedConfig } from 'vite'
import { share } from '../../contract/shared-state.ts'
import type { GenerateOptions } from '../cli/generate-outputs.ts'
import { toRealPath } from '../load/relative-paths.ts'

export async function readViteConfig(config: ResolvedConfig, outDir: string): Promise<GenerateOptions> {
  const { root, mode, envDir } = config
  const { loadEnv } = await importVite(root)

  return {
    env: loadEnv(mode, envDir, ''),
    aliases: readAliases(config),
    hostFolder: toRealPath(resolve(root, outDir)),
  }
}

/** Vite is no dependency of Kingpost, so under a strict package manager only the project can find it. */
async function importVite(root: string): Promise<typeof import('vite')> {
  try {
    return await import('vite')
  } catch {
    return import(pathToFileURL(createRequire(join(root, 'package.json')).resolve('vite')).href)
  }
}

/**
 * Returns the aliases that lead to the user's own files. Frameworks also have aliases for their own modules, which have
 * declarations, and which generating replaces with stand-ins.
 */
function readAliases({ root, resolve: { alias } }: ResolvedConfig): Record<string, string> {
  const entries = alias.flatMap(({ find, replacement }) => {
    if (typeof find !== 'string' || !(isAbsolute(replacement) || replacement.startsWith('.'))) return []

    // To Vite, `/src` is a folder of the project.
    const inRoot = join(root, replacement)
    const path = resolve(existsSync(inRoot) ? inRoot : resolve(root, replacement))
    const isFramework = /^\$(app|env)\b/.test(find) || /[\\/](node_modules|\.svelte-kit|\.astro)([\\/]|$)/.test(path)
    return isFramework ? [] : [[find.replace(/\/$/, ''), path]]
  })
  // The first alias that matches wins.
  return Object.fromEntries(entries.reverse())
}

/** The variables that a development server has put into `process.env`, by the folder of its `.env` files. */
const exposed = share('vite variables', () => new Map<unknown, { owner: ResolvedConfig; names: string[] }>())

/** Puts the variables of the `.env` files into `process.env`, where server code expects them. Vite itself does not. */
export function exposeEnv(config: ResolvedConfig, env: Record<string, string> = {}): void {
  const names = Object.keys(env).filter((name) => process.env[name] === undefined)
  for (const name of names) process.env[name] = env[name]
  exposed.set(config.envDir, { owner: config, names })
}

/**
 * Takes those variables out again, because Vite would prefer them to an edited file. In a restart, the old server closes
 * after the new one has started, so it must pass `onlyOwn`.
 */
export function removeExposedEnv(config: ResolvedConfig, { onlyOwn = false }: { onlyOwn?: boolean } = {}): void {
  const { owner, names = [] } = exposed.get(config.envDir) ?? {}
  if (onlyOwn && owner !== config) return

  for (const name of names) delete process.env[name]
  exposed.delete(config.envDir)
}
