// Connects one of Vite's development servers, or Vitest, to the generator. Vite runs the server module only through
// `load`, which waits for the generator, so new code never meets an old contract.
import { randomUUID } from 'node:crypto'
import { existsSync, readFileSync } from 'node:fs'
import { basename, dirname, join, resolve, sep } from 'node:path'
import type { ViteDevServer } from 'vite'
import type { DevState } from '../../adapters/generated/generated-app.ts'
import { StartError } from '../../contract/start-error.ts'
import { getCacheFolder } from '../load/cache.ts'
import { findEntry } from '../load/prepare.ts'
import { type Generation, startGenerator } from './generator.ts'
import type { HostOptions } from './options.ts'
import { resolveProject } from './project.ts'
import { createViteApp } from './vite-app.ts'
import { exposeEnv, readViteConfig, removeExposedEnv } from './vite-config.ts'
import { createMiddleware } from './vite-middleware.ts'

export interface ViteSession {
  /** Adds the middleware that runs after those of Vite and of a framework. */
  addLastMiddleware(): void
  /** Resolves an import of an output that an error has kept from being written, so that `load` can show that error. */
  findMissingOutput(id: string, importer: string): string | undefined
  load(id: string): Promise<string | undefined> | undefined
  handleChange(file: string): void
  close(): Promise<void>
}

export async function startViteSession(
  server: ViteDevServer,
  options: HostOptions,
  outDir: string,
): Promise<ViteSession> {
  const { config } = server
  const isVitest = config.plugins.some(({ name }) => /^vitest(:|$)/.test(name))
  const entry = findEntry(resolve(config.root, options.entry))
  const hasOwnModule = !options.server && !isVitest
  const ownModule = join(dirname(getCacheFolder(entry)), `${basename(entry)}.vite`, 'server.js')
  const project = resolveProject(hasOwnModule ? { ...options, server: ownModule } : options, config.root)
  const outputs = project.outputs.map(({ file }) => file)
  const key = randomUUID()

  if (!isVitest) removeExposedEnv(config)
  const generateOptions = await readViteConfig(config, isVitest ? outDir : config.build.outDir)
  if (!isVitest) exposeEnv(config, generateOptions.env)

  // A framework has its own route for the app. Its hooks must run in development as they do in production.
  const isInFramework = !hasOwnModule && config.appType === 'custom'
  const app = isVitest ? undefined : createViteApp(server, { key, module: project.server as string, isInFramework })
  let latest: Generation | undefined

  function invalidate(files: (string | undefined)[]): void {
    for (const { moduleGraph } of Object.values(server.environments))
      for (const file of files) if (file) moduleGraph.onFileChange(file.replaceAll(sep, '/'))
  }

  const generator = await startGenerator(project, {
    ...generateOptions,
    embedsStaticFolders: !hasOwnModule,
    watches: config.server.watch !== null,
    logger: config.logger,

    onGenerated(generation, previous, edited) {
      latest = generation
      if (!previous) return app?.showGeneration(generation)

      // Vite's watcher may report these changes later than the next request comes, or never.
      const written = generation.error ? [] : (generation.result?.changed ?? []).map(({ file }) => file)
      const isSame = generation.version === previous.version && generation.error === previous.error
      invalidate([...edited, ...written, isSame ? undefined : project.server])
      app?.showGeneration(generation)
    },
  })

  if (isVitest && config.server.watch === null && latest?.error) {
    await generator.close()
    throw new StartError(latest.error)
  }

  const middleware = app && createMiddleware(server, app, generator, isInFramework)
  if (middleware) server.middlewares.use(middleware.first)

  async function loadOutput(file: string): Promise<string | undefined> {
    const { error, version } = await generator.refresh()
    if (error && (file === project.server || !existsSync(file))) throw Object.assign(new Error(error), { stack: '' })
    if (file !== project.server || isVitest) return undefined

    // Without `server`, the app runs from its source in production too, and reads its files from the disk.
    const dev: DevState = { key, version, ...(hasOwnModule && { folder: dirname(entry) }) }
    return readFileSync(file, 'utf8').replace('createGeneratedApp({', (call) => `${call} dev: ${JSON.stringify(dev)},`)
  }

  return {
    addLastMiddleware: () => void (middleware && server.middlewares.use(middleware.last)),

    findMissingOutput(id, importer) {
      if (!latest?.error || !id.startsWith('.')) return undefined
      const stem = removeExtension(resolve(dirname(importer), id))
      return outputs.find((file) => removeExtension(file) === stem && !existsSync(file))?.replaceAll(sep, '/')
    },

    load: (id) => (outputs.includes(resolve(id)) ? loadOutput(resolve(id)) : undefined),

    handleChange(file) {
      if (latest?.sources.includes(file)) invalidate([project.server])
      // Vite restarts after this hook, and reads the file again.
      if (
        config.envDir &&
        ['', `.${config.mode}`].some((mode) => isEnvFile(file, join(config.envDir || '', `.env${mode}`)))
      )
        removeExposedEnv(config, { onlyOwn: true })
    },

    async close() {
      await generator.close()
      await app?.close()
      removeExposedEnv(config, { onlyOwn: true })
    },
  }
}

function isEnvFile(file: string, envFile: string): boolean {
  return file === envFile || file === `${envFile}.local`
}

function removeExtension(path: string): string {
  return path.replace(/\.m?[jt]s$/, '')
}
