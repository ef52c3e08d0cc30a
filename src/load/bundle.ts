import { existsSync, readFileSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { createRequire, isBuiltin } from 'node:module'
import { dirname, extname, isAbsolute, relative, resolve, sep } from 'node:path'
import { pathToFileURL } from 'node:url'
import { type BuildFailure, type BuildOptions, build, type Loader, type Message, type Plugin } from 'esbuild'
import { decodeFile, markedEncoding } from '../contract/file-text.ts'
import { ownModules } from '../contract/package.ts'
import { StartError } from '../core/start-error.ts'

export interface Bundle {
  code: string
  /** The user's files that are in it, and the package files that it imports. */
  files: string[]
}

const loaders: Record<string, Loader> = {
  '.ts': 'ts',
  '.mts': 'ts',
  '.cts': 'ts',
  '.tsx': 'tsx',
  '.jsx': 'jsx',
  '.json': 'json',
}
const metaName = '__kingpostMeta'
const importedCss = 'Importing a stylesheet puts it on no page.\n  Fix: Name the file in the css option of createApp.'
const attributeFix =
  "\n  Fix: JSX takes no dot, @ or second colon in a name. Use x from kingpost/alpine, or spread it: {...{ 'x-on:click.prevent': 'save()' }}."

export const banner: string = [
  "import { createRequire as __createRequire } from 'node:module';",
  'const __bundleUrl = import.meta.url, require = __createRequire(__bundleUrl);',
].join(' ')

/** It takes `keepOwnLocation` among the plugins. */
export const forNode: BuildOptions & { write: false } = {
  write: false,
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  // As Node resolves packages: with no `module` field or condition.
  mainFields: ['main'],
  conditions: [],
  sourcesContent: false,
  logLevel: 'silent',
  define: { 'import.meta': metaName, __dirname: `${metaName}.dirname`, __filename: `${metaName}.filename` },
}

/** Makes one JavaScript module of the user's own files, to be saved in `folder`. Packages stay where they are. */
export async function bundle(entry: string, folder: string): Promise<Bundle> {
  const files = new Set<string>()

  try {
    const { outputFiles } = await build({
      ...forNode,
      entryPoints: [entry],
      outfile: resolve(folder, 'app.mjs'),
      absWorkingDir: dirname(entry),
      keepNames: true,
      jsx: 'automatic',
      jsxImportSource: 'kingpost',
      sourcemap: 'inline',
      banner: { js: banner },
      plugins: [leavePackagesOut(folder, files), keepOwnLocation(folder, files)],
    })
    const bundled = { code: outputFiles[0]?.text ?? '', files: [...files] }
    refuseReactHabits(bundled, folder)
    return bundled
  } catch (error) {
    throw asStartError(error, entry, [...files])
  }
}

/** Compilers turn JSX into `createElement` in two cases. Either would fail later, with no word of why. */
function refuseReactHabits({ code, files }: Bundle, folder: string): void {
  const source = /^import \{ createElement(?: as \w+)? \} from "(.+)";$/gm
  const own = urlFrom(folder, ownModules('default').get('kingpost') as string)

  if ([...code.matchAll(source)].some(([, url]) => url === own))
    throw new StartError('An element has a key after a spread.\n  Fix: Leave the key out: a list needs none.', files)
  if (code.includes('/* @__PURE__ */ React.createElement(') && !/\bReact\b(?!\.)/.test(code)) {
    const fix = 'Set "jsx": "react-jsx" and "jsxImportSource": "kingpost" there.'
    throw new StartError(`The tsconfig compiles JSX for React, which is not imported.\n  Fix: ${fix}`, files)
  }
}

/** A failure of a build whose working folder was the entry's. */
export function asStartError(error: unknown, entry: string, files: string[]): unknown {
  const { errors } = error as BuildFailure
  return errors ? new StartError(errors.map((each) => describe(each, entry)).join('\n'), files) : error
}

/** Imports each package by the path that its importer would have found, which the bundle's own folder might not. */
function leavePackagesOut(folder: string, files: Set<string>): Plugin {
  const own = ownModules('default')

  return {
    name: 'leave-packages-out',
    setup(builder) {
      builder.onResolve(
        { filter: /^[^.]/, namespace: 'file' },
        async ({ path, kind, resolveDir, importer, pluginData }) => {
          if (pluginData === 'asked' || isAbsolute(path) || path.startsWith(metaName) || isBuiltin(path))
            return undefined

          const file =
            own.get(path) ?? (await builder.resolve(path, { kind, resolveDir, importer, pluginData: 'asked' })).path
          const isPackage =
            own.has(path) || (file.includes(`${sep}node_modules${sep}`) && /\.([cm]?js|node)$/.test(file))
          if (!isPackage) return undefined

          files.add(file)
          return { path: kind.startsWith('require') ? pathFrom(folder, file) : urlFrom(folder, file), external: true }
        },
      )
    },
  }
}

/**
 * In a bundle, `import.meta` and `__dirname` would name the bundle. This gives each file its own again.
 * A bundle that `standsAlone` has no packages beside it, so what its files ask `import.meta.resolve` is answered now.
 */
export function keepOwnLocation(folder: string, files: Set<string>, standsAlone = false): Plugin {
  return {
    name: 'keep-own-location',
    setup(builder) {
      builder.onLoad({ filter: /./, namespace: 'file' }, async ({ path }) => {
        files.add(path)
        if (path.endsWith('.css')) return { errors: [{ text: importedCss }] }
        if (!/\.([cm]?[jt]sx?|json)$/.test(path)) return undefined

        const bytes = await readFile(path)
        const loader = loaders[extname(path)] ?? 'js'
        let source: string
        try {
          // A package is not the user's to save again, and Node too lets a stray byte in one pass.
          source = path.includes(`${sep}node_modules${sep}`)
            ? bytes.toString()
            : decodeFile(bytes, relative(process.cwd(), path))
        } catch (error) {
          return { errors: [{ text: (error as Error).message }] }
        }

        if (loader !== 'json' && /import\.meta|__dirname|__filename/.test(source))
          return { contents: withOwnMeta(source), loader }
        return isUtf16(bytes) ? { contents: source, loader } : undefined
      })

      builder.onResolve({ filter: new RegExp(`^${metaName}$`) }, ({ importer }) => ({
        path: urlFrom(folder, importer),
        namespace: metaName,
        pluginData: standsAlone ? resolutionsOf(importer, folder) : {},
      }))

      builder.onLoad({ filter: /./, namespace: metaName }, ({ path, pluginData }) => ({
        contents: [
          "import { createRequire } from 'node:module'",
          "import { dirname } from 'node:path'",
          "import { fileURLToPath, pathToFileURL } from 'node:url'",
          `const url = new URL(${JSON.stringify(path)}, __bundleUrl).href`,
          'const filename = fileURLToPath(url)',
          `const known = new Map(${JSON.stringify(Object.entries(pluginData))})`,
          'const resolve = (name) => (known.has(name) ? new URL(known.get(name), __bundleUrl) : name[0] === "." ? new URL(name, url) : pathToFileURL(createRequire(url).resolve(name))).href',
          'export default { url, filename, dirname: dirname(filename), resolve }',
        ].join('\n'),
      }))
    },
  }
}

function resolutionsOf(file: string, folder: string): Record<string, string> {
  const calls = readFileSync(file, 'utf8').matchAll(/import\.meta\.resolve\((['"])([^.].*?)\1\)/g)

  const found = [...calls].flatMap(([, , name = '']) => {
    try {
      return [[name, urlFrom(folder, createRequire(file).resolve(name))]]
    } catch {
      return []
    }
  })
  return Object.fromEntries(found)
}

/** An `import` would turn a CommonJS file into a module, and its exports would be lost. No line moves either way. */
function withOwnMeta(source: string): string {
  const isCommonJs = /\bmodule\.exports\b|\bexports[.[]/.test(source) && !/^\s*(import|export)[\s{*]/m.test(source)
  return isCommonJs
    ? `var ${metaName} = require('${metaName}').default;${source.replace(/^#!/, '//')}`
    : `${source}\n;import ${metaName} from '${metaName}'`
}

/** Paths are relative, so that a project still starts warm after it has been moved. */
function pathFrom(folder: string, file: string): string {
  const path = relative(folder, file)
  return isAbsolute(path) ? path : `./${path.replaceAll(sep, '/')}`
}

export function urlFrom(folder: string, file: string): string {
  const path = pathFrom(folder, file)
  return isAbsolute(path) ? pathToFileURL(path).href : path.replace(/[%#?]/g, encodeURIComponent)
}

function isUtf16(bytes: Uint8Array): boolean {
  return markedEncoding(bytes)?.startsWith('utf-16') ?? false
}

function describe({ text, location }: Message, entry: string): string {
  const file = location ? relative(process.cwd(), resolve(dirname(entry), location.file)) : ''
  const place = location ? `${file}:${location.line}: ` : ''

  // The bundler reads a tsconfig, a package.json and a browser file by itself, and knows only UTF-8.
  if (location?.lineText.includes('\0') && existsSync(file) && isUtf16(readFileSync(file)))
    return `${file} is in UTF-16.\n  Fix: Save the file as UTF-8.`
  if (text.startsWith('Could not resolve')) return `${place}${text}\n  Fix: Correct the import, or install the package.`

  const quoted = location && !text.includes('\n') ? `\n  ${location.lineText.trim().slice(0, 200)}` : ''
  return place + text + quoted + (/^Expected .* found "[.:@]"/.test(text) && breaksInName(quoted) ? attributeFix : '')
}

/** JSX has no way to write a name such as `x-on:click.prevent`. */
function breaksInName(lineText: string): boolean {
  return /\s(h?x-[\w-]+(:[\w-]+)?[.:][\w-]*[.:]|x-[\w-]+\.|[@:][a-z][\w.:-]*=["{])/.test(lineText)
}
