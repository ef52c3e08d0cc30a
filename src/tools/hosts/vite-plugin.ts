// Vite loads its configuration for many commands, so this file imports the tools only in the hooks that need them.
import { createRequire } from 'node:module'
import { join, resolve, sep } from 'node:path'
import type { Plugin, ResolvedConfig, Rollup } from 'vite'
import { packageRoot, resolveKingpostModules } from '../../contract/package.ts'
import type { HostOptions } from './options.ts'
import type { ViteSession } from './vite-session.ts'

export function createVitePlugin(options: HostOptions): Plugin {
  /** In a restart, one plugin may belong to two servers. */
  const sessions = new WeakMap<ResolvedConfig, ViteSession>()
  /** The `outDir` as the user wrote it. Vitest replaces it with a folder that does not exist. */
  let writtenOutDir = ''
  const findSession = ({ environment }: Rollup.PluginContext): ViteSession | undefined =>
    sessions.get(environment.getTopLevelConfig())

  return {
    name: 'kingpost',
    enforce: 'pre',

    config: {
      order: 'pre',
      handler({ build, root = '.' }, { command }) {
        writtenOutDir = build?.outDir ?? 'dist'
        // Vite would run a linked package through its own transforms, which cannot load CommonJS.
        const isLinked = !packageRoot.includes(`${sep}node_modules${sep}`) && isInstalled(resolve(root))
        return command === 'serve' && isLinked ? { ssr: { external: ['kingpost'] } } : undefined
      },
    },

    configureServer: {
      // A framework first writes the tsconfig and the declarations that the entry needs.
      order: 'post',
      async handler(server) {
        const session = await (await import('./vite-session.ts')).startViteSession(server, options, writtenOutDir)
        sessions.set(server.config, session)
        return session.addLastMiddleware
      },
    },

    async buildStart() {
      const config = this.environment.getTopLevelConfig()
      if (config.command === 'build') await (await import('./vite-build.ts')).generateForBuild(this, config, options)
    },

    resolveId(id, importer) {
      if (!importer) return undefined
      return findOwnModule(id, this.environment.config.root) ?? findSession(this)?.findMissingOutput(id, importer)
    },

    load(id) {
      return findSession(this)?.load(id)
    },

    watchChange(file) {
      findSession(this)?.handleChange(resolve(file))
    },

    async closeBundle() {
      await findSession(this)?.close()
    },
  }
}

/** As under `kingpost dev`, an app works even if Kingpost is not installed beside it. */
function findOwnModule(id: string, root: string): string | undefined {
  if (!/^kingpost(\/|$)/.test(id) || isInstalled(root)) return undefined
  return resolveKingpostModules('default').get(id)?.replaceAll(sep, '/')
}

function isInstalled(root: string): boolean {
  try {
    return Boolean(createRequire(join(root, 'package.json')).resolve('kingpost'))
  } catch {
    return false
  }
}
