// In development, Next.js runs the server module once for each of its layers, and again after each edit. The module
// cannot tell the two cases apart. So `kingpost/runtime` is replaced by a small module that adds the version of the
// source. That module changes when the outputs have been written, which makes Next.js run the server module again.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { isMainThread } from 'node:worker_threads'
import type { DevState } from '../../adapters/generated/generated-app.ts'
import { packageRoot } from '../../contract/package.ts'
import { share } from '../../contract/shared-state.ts'
import { generateOutputs, writePlaceholder } from '../cli/generate-outputs.ts'
import { getAppId } from '../generate/describe-server.ts'
import { toRealPath, toRelativePath } from '../load/relative-paths.ts'
import { type Generator, startGenerator } from './generator.ts'
import type { HostOptions } from './options.ts'
import { resolveProject } from './project.ts'

interface WebpackConfig {
  resolve: { alias?: object }
}

/** The parts of the configuration of Next.js that Kingpost changes. */
interface NextConfig {
  distDir?: string
  turbopack?: { resolveAlias?: object }
  webpack?: ((config: WebpackConfig, context: unknown) => WebpackConfig) | null
}

interface NextProject {
  generators: Map<string, Promise<Generator>>
  /** By the id of each app. */
  states: Record<string, DevState & { error: string | undefined }>
}

const runtimePath = './.kingpost/next-runtime.js'
const envFiles = ['.env', '.env.local', '.env.development', '.env.development.local']

/** Writes the outputs once. The workers of a build evaluate the configuration too, and find the work done. */
export async function generateForNext(options: HostOptions, folder: string): Promise<void> {
  const { entry, outputs } = resolveProject(options, folder)
  const key = outputs.map(({ file }) => file).join()
  const writers: Record<string, number> = JSON.parse(process.env.KINGPOST_NEXT_OUTPUTS ?? '{}')
  if (writers[key] === (isMainThread ? process.ppid : process.pid)) return

  const { warnings } = await generateOutputs(entry, outputs)
  for (const warning of warnings) console.warn(`[kingpost] ${warning}`)
  process.env.KINGPOST_NEXT_OUTPUTS = JSON.stringify({ ...writers, [key]: process.pid })
}

/** Keeps the outputs current until the process ends, and returns the changes to the configuration. */
export async function watchForNext(config: NextConfig, options: HostOptions, given: string): Promise<NextConfig> {
  const folder = toRealPath(given)
  const project = resolveProject(options, folder)
  const runtime = join(folder, runtimePath)
  // Next.js evaluates its configuration twice, and may load this module twice.
  const { generators, states } = share(`next ${folder}`, (): NextProject => ({ generators: new Map(), states: {} }))
  const key = JSON.stringify(project)

  if (!generators.has(key)) {
    const starting = startGenerator(project, {
      extraFiles: envFiles.map((name) => join(folder, name)),
      unwatchedFolder: join(folder, config.distDir ?? '.next'),
      watches: true,
      logger: console,

      onGenerated({ version, error }) {
        // Without the module, Next.js would report only that it is missing.
        if (project.server && !existsSync(project.server)) writePlaceholder(project.server)
        states[getAppId(project.entry)] = { key: project.entry, version, error, loadsTwice: true }
        writeRuntime(runtime, states)
      },
    })
    generators.set(key, starting)
  }
  await generators.get(key)

  return {
    turbopack: {
      ...config.turbopack,
      resolveAlias: { ...config.turbopack?.resolveAlias, 'kingpost/runtime': runtimePath },
    },

    webpack(original, context) {
      const changed = config.webpack?.(original, context) ?? original
      changed.resolve.alias = { 'kingpost/runtime$': runtime, ...changed.resolve.alias }
      return changed
    },
  }
}

function writeRuntime(file: string, states: NextProject['states']): void {
  const original = JSON.stringify(toRelativePath(dirname(file), join(packageRoot, 'dist/runtime.js')))
  // An error that is thrown as a module loads appears in the overlay of Next.js. A placeholder has no id.
  const text = `import { createGeneratedApp as create } from ${original}
export * from ${original}

const states = ${JSON.stringify(states)}

export function createGeneratedApp(generated) {
  const dev = generated.id ? states[generated.id] : Object.values(states).find(({ error }) => error)
  if (dev?.error) throw new Error(dev.error)
  return create({ ...generated, dev })
}
`
  if (existsSync(file) && readFileSync(file, 'utf8') === text) return

  mkdirSync(dirname(file), { recursive: true })
  writeFileSync(join(dirname(file), '.gitignore'), '*\n')
  writeFileSync(file, text)
}
