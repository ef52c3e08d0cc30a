import { readFile } from 'node:fs/promises'
import { basename, dirname, join, relative, resolve } from 'node:path'
import { type BuildOptions, build, type Plugin } from 'esbuild'
import { packageRoot } from '../../contract/package.ts'
import { StartError } from '../../contract/start-error.ts'
import { listStoreAndMagicKeys } from '../../web/browser/module-keys.ts'
import type { CompiledSite } from '../../web/pages/site.ts'
import { findRedirect, isBrowserFile, mayCompileTo, type RunPlan } from '../derive/run-plan.ts'
import { buildKeepingBarrels } from './barrels.ts'
import { type Bundle, toStartError } from './bundle.ts'

export interface BrowserBundle extends Pick<CompiledSite, 'modules' | 'scripts'> {
  /** The unbundled JavaScript of each browser file, which is scanned for CSS classes. */
  sources: string[]
  files: string[]
}

/** The JavaScript of each browser file by its absolute path, and the file that defines each key, such as `store cart`. */
interface BrowserDefinitions {
  sources: Map<string, string>
  filesByKey: Map<string, string>
}

const esbuildOptions = { outdir: 'assets', write: false, format: 'esm', logLevel: 'silent' } satisfies BuildOptions
const definitionPattern = /\bdefine(Component|Store|Directive|Magic)\d*\)?\(\s*(?:["`]([^"`$]+)["`]\s*,)?/g

/** Bundles the `*.browser.ts` files that the app imports, and records which file defines each component and store. */
export async function bundleBrowserFiles(entry: string, app: Bundle, plan?: RunPlan): Promise<BrowserBundle> {
  try {
    const found = await findDefinitions(dirname(entry), app)
    if (app.files.includes(join(packageRoot, 'dist', 'alpine.js'))) checkDefinitionsReachBrowser(app, found)
    return found.sources.size > 0
      ? await bundleDefinitions(dirname(entry), found, plan)
      : { modules: {}, scripts: {}, sources: [], files: [] }
  } catch (error) {
    throw toStartError(error, entry, app.files)
  }
}

async function findDefinitions(folder: string, { files }: Bundle): Promise<BrowserDefinitions> {
  const found: BrowserDefinitions = { sources: new Map(), filesByKey: new Map() }
  const toShortPath = (file: string): string => relative(process.cwd(), file)

  for (const file of files.filter(isBrowserFile).sort()) {
    const source =
      (await build({ ...esbuildOptions, absWorkingDir: folder, entryPoints: [file] })).outputFiles[0]?.text ?? ''
    found.sources.set(file, source)

    for (const { kind, name, key } of listDefinitions(source)) {
      const other = found.filesByKey.get(key)
      if (!name) throw new StartError(`${toShortPath(file)}: Write the name of each ${kind} as a plain string.`, files)
      if (other)
        throw new StartError(
          `The ${key} is defined in both ${toShortPath(other)} and ${toShortPath(file)}. Rename one of them.`,
          files,
        )
      found.filesByKey.set(key, file)
    }
  }
  return found
}

function checkDefinitionsReachBrowser({ code, files }: Bundle, { filesByKey }: BrowserDefinitions): void {
  const stray = listDefinitions(code).find(({ name, key }) => name && !filesByKey.has(key))
  if (!stray) return

  const fix = 'Define it in a file whose name ends in .browser.ts, and import that file.'
  throw new StartError(
    `The ${stray.key} is not in a browser file, so it would never reach the browser.\n  Fix: ${fix}`,
    files,
  )
}

function listDefinitions(code: string): { kind: string; name: string | undefined; key: string }[] {
  return [...code.matchAll(definitionPattern)].map(([, word = '', name]) => {
    const kind = word.toLowerCase()
    return { kind, name, key: `${kind} ${name}` }
  })
}

async function bundleDefinitions(
  folder: string,
  found: BrowserDefinitions,
  plan: RunPlan | undefined,
): Promise<BrowserBundle> {
  const { outputFiles, metafile } = await buildKeepingBarrels({
    ...esbuildOptions,
    absWorkingDir: folder,
    entryPoints: [...found.sources.keys()],
    entryNames: '[name]-[hash]',
    bundle: true,
    splitting: true,
    minify: true,

    target: 'es2022',
    alias: { 'kingpost/alpine': join(packageRoot, 'dist/web/alpine/modules.js') },
    ...(plan?.conditions.length && { conditions: ['module', ...plan.conditions] }),
    plugins: [importUsedStoresAndMagics(found), redirectToSources(plan)],
  })

  const outputs = new Map(
    Object.entries(metafile.outputs).map(([output, { entryPoint = '' }]) => [resolve(folder, entryPoint), output]),
  )
  return {
    modules: Object.fromEntries(
      [...found.filesByKey].map(([key, file]) => [key, basename(outputs.get(file) as string)]),
    ),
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

/**
 * Makes each browser file import the stores and magics that it uses. A component may use `this.$store.cart` on a page
 * where no element names that store.
 */
function importUsedStoresAndMagics({ sources, filesByKey }: BrowserDefinitions): Plugin {
  return {
    name: 'import-what-is-named',
    setup(builder) {
      builder.onLoad({ filter: /\.browser\./ }, async ({ path }) => {
        const needed = listStoreAndMagicKeys(sources.get(path) ?? '').flatMap((key) => filesByKey.get(key) ?? [])
        const imports = needed.filter((file) => file !== path).map((file) => `\n;import ${JSON.stringify(file)}`)
        return imports.length > 0
          ? { contents: (await readFile(path, 'utf8')) + imports.join(''), loader: 'ts' }
          : undefined
      })
    },
  }
}
