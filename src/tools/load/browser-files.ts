import { readFile } from 'node:fs/promises'
import { basename, dirname, join, relative, resolve } from 'node:path'
import { type BuildOptions, build, type Plugin } from 'esbuild'
import { packageRoot } from '../../contract/package.ts'
import { StartError } from '../../contract/start-error.ts'
import { listStoreAndMagicKeys } from '../../web/browser/module-keys.ts'
import type { CompiledSite } from '../../web/pages/site.ts'
import { findRedirect, isBrowserFile, mayCompileTo, type RunPlan } from '../derive/run-plan.ts'
import { asStartError, type Bundle } from './bundle.ts'

export interface BrowserFiles extends Pick<CompiledSite, 'modules' | 'scripts'> {
  /** The code of each file by itself, for the classes in it. */
  sources: string[]
  files: string[]
}

/** Both by absolute path: the JavaScript of each file, and the file for each key such as `store cart`. */
interface Found {
  sources: Map<string, string>
  definers: Map<string, string>
}

const shared = { outdir: 'assets', write: false, format: 'esm', logLevel: 'silent' } satisfies BuildOptions
const definition = /\bdefine(Component|Store|Directive|Magic)\d*\)?\(\s*(?:["`]([^"`$]+)["`]\s*,)?/g

/** Bundles the `*.browser.ts` files that the app imports, and finds out which of them defines what. */
export async function bundleBrowserFiles(entry: string, app: Bundle, plan?: RunPlan): Promise<BrowserFiles> {
  try {
    const found = await findDefinitions(dirname(entry), app)
    if (app.files.includes(join(packageRoot, 'dist', 'alpine.js'))) refuseStrays(app, found)
    return found.sources.size > 0
      ? await bundleFound(dirname(entry), found, plan)
      : { modules: {}, scripts: {}, sources: [], files: [] }
  } catch (error) {
    throw asStartError(error, entry, app.files)
  }
}

async function findDefinitions(folder: string, { files }: Bundle): Promise<Found> {
  const found: Found = { sources: new Map(), definers: new Map() }
  const short = (file: string): string => relative(process.cwd(), file)

  for (const file of files.filter(isBrowserFile).sort()) {
    const source = (await build({ ...shared, absWorkingDir: folder, entryPoints: [file] })).outputFiles[0]?.text ?? ''
    found.sources.set(file, source)

    for (const { kind, name, key } of definitionsIn(source)) {
      const other = found.definers.get(key)
      if (!name) throw new StartError(`${short(file)}: Write the name of each ${kind} as a plain string.`, files)
      if (other)
        throw new StartError(`The ${key} is defined in both ${short(other)} and ${short(file)}. Rename one.`, files)
      found.definers.set(key, file)
    }
  }
  return found
}

function refuseStrays({ code, files }: Bundle, { definers }: Found): void {
  const stray = definitionsIn(code).find(({ name, key }) => name && !definers.has(key))
  if (!stray) return

  const fix = 'Define it in a file whose name ends in .browser.ts, and import that.'
  throw new StartError(`The ${stray.key} would never reach the browser.\n  Fix: ${fix}`, files)
}

function definitionsIn(code: string): { kind: string; name: string | undefined; key: string }[] {
  return [...code.matchAll(definition)].map(([, word = '', name]) => {
    const kind = word.toLowerCase()
    return { kind, name, key: `${kind} ${name}` }
  })
}

async function bundleFound(folder: string, found: Found, plan: RunPlan | undefined): Promise<BrowserFiles> {
  const { outputFiles, metafile } = await build({
    ...shared,
    absWorkingDir: folder,
    entryPoints: [...found.sources.keys()],
    entryNames: '[name]-[hash]',
    bundle: true,
    splitting: true,
    minify: true,
    metafile: true,
    target: 'es2022',
    alias: { 'kingpost/alpine': join(packageRoot, 'dist/web/alpine/modules.js') },
    ...(plan?.conditions.length && { conditions: ['module', ...plan.conditions] }),
    plugins: [importWhatIsNamed(found), redirectToSources(plan)],
  })

  const outputs = new Map(
    Object.entries(metafile.outputs).map(([output, { entryPoint = '' }]) => [resolve(folder, entryPoint), output]),
  )
  return {
    modules: Object.fromEntries([...found.definers].map(([key, file]) => [key, basename(outputs.get(file) as string)])),
    scripts: Object.fromEntries(outputFiles.map(({ path, text }) => [basename(path), text])),
    sources: [...found.sources.values()],
    files: Object.keys(metafile.inputs).map((file) => resolve(folder, file)),
  }
}

/**
 * Resolves an import as the checker did, if esbuild finds nothing or only the output of that source file. Otherwise esbuild
 * decides, because the checker used the `node` condition and not `browser`.
 */
function redirectToSources(plan: RunPlan | undefined): Plugin {
  return {
    name: 'redirect-to-sources',
    setup(builder) {
      builder.onResolve({ filter: /./ }, async ({ path, kind, importer, resolveDir, pluginData }) => {
        const source = findRedirect(plan, { name: path, folder: resolveDir, kind: 'import' })
        if (!source || pluginData === 'asked') return undefined

        const found = await builder.resolve(path, { kind, importer, resolveDir, pluginData: 'asked' })
        return mayCompileTo(source, found.path || undefined) ? { path: source } : undefined
      })
    },
  }
}

/** A component may use `this.$store.cart` on a page where no element names that store. */
function importWhatIsNamed({ sources, definers }: Found): Plugin {
  return {
    name: 'import-what-is-named',
    setup(builder) {
      builder.onLoad({ filter: /\.browser\./ }, async ({ path }) => {
        const needed = listStoreAndMagicKeys(sources.get(path) ?? '').flatMap((key) => definers.get(key) ?? [])
        const imports = needed.filter((file) => file !== path).map((file) => `\n;import ${JSON.stringify(file)}`)
        return imports.length > 0
          ? { contents: (await readFile(path, 'utf8')) + imports.join(''), loader: 'ts' }
          : undefined
      })
    },
  }
}
