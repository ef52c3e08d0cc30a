// Every source file passes through `readSource` before it is bundled, both for the app's bundle and for a built server.
import { readFileSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { createRequire } from 'node:module'
import { extname, join, relative, sep } from 'node:path'
import type { Loader, Plugin } from 'esbuild'
import type { InputClass } from '../../contract/contract.ts'
import { decodeFile } from '../../contract/file-text.ts'
import { packageRoot } from '../../contract/package.ts'
import type { ComputedImports, RunPlan } from '../derive/run-plan.ts'
import { addClassRegistration, type ClassesByFile } from './input-classes.ts'
import { toRelativeUrl } from './relative-paths.ts'

export interface SourceOptions {
  /** The folder where the bundle will be saved. */
  folder: string
  /** Collects the files that are read. */
  files: Set<string>
  plan?: RunPlan | undefined
  classes?: ClassesByFile
  /** True if the bundle will have no packages beside it. Calls of `import.meta.resolve` are then resolved at build time. */
  isStandalone?: boolean
}

export const metaName = '__kingpostMeta'

/** The global symbol under which a bundle finds its stand-ins. They exist only while the entry runs for generating. */
export const standInsKey = 'kingpost.stand-ins'
export const standInsExpression: string = `globalThis[Symbol.for('${standInsKey}')]`

const pathsName = `${metaName}Paths`

const loaders: Record<string, Loader> = {
  '.ts': 'ts',
  '.mts': 'ts',
  '.cts': 'ts',
  '.tsx': 'tsx',
  '.jsx': 'jsx',
  '.json': 'json',
}
const cssImportError =
  'Importing a stylesheet does not add it to any page.\n  Fix: Name the file in the css option of createApp.'

/** Each name has the length of the keyword that it replaces, so that the source map stays valid. */
const computedCallees = { import: '__kpIm', require: '__kpReq' }

/**
 * Loads source files. In a bundle, `import.meta` and `__dirname` would refer to the bundle, so each file gets its own
 * values.
 */
export function loadSources({
  folder,
  files,
  plan,
  classes,
  isStandalone: standsAlone = false,
}: SourceOptions): Plugin {
  return {
    name: 'load-sources',
    setup(builder) {
      builder.onLoad({ filter: /./, namespace: 'file' }, async ({ path }) => {
        files.add(path)
        if (path.endsWith('.css')) return { errors: [{ text: cssImportError }] }
        if (!/\.([cm]?[jt]sx?|json)$/.test(path)) return undefined
        return readSource(path, plan, classes?.get(path)).catch((error: Error) => ({
          errors: [{ text: error.message }],
        }))
      })

      builder.onResolve({ filter: new RegExp(`^${metaName}$`) }, ({ importer }) => ({
        path: toRelativeUrl(folder, importer),
        namespace: metaName,
        pluginData: standsAlone ? resolveAtBuildTime(importer, folder) : {},
      }))

      builder.onResolve({ filter: new RegExp(`^${pathsName}$`) }, () => ({
        path: join(packageRoot, 'dist', 'tools', 'load', 'computed-paths.js'),
      }))

      builder.onLoad({ filter: /./, namespace: metaName }, ({ path, pluginData }) => ({
        contents: writeMetaModule(path, pluginData),
      }))
    },
  }
}

/** Returns the text that the bundler gets for a file. Added code moves no line. */
async function readSource(
  path: string,
  plan: RunPlan | undefined,
  classes: InputClass[] | undefined,
): Promise<{ contents: string; loader: Loader }> {
  const bytes = await readFile(path)
  // The user cannot fix the encoding of a package's file, and Node also accepts invalid bytes there.
  const text = path.includes(`${sep}node_modules${sep}`)
    ? bytes.toString()
    : decodeFile(bytes, relative(process.cwd(), path))

  const planned = plan?.sources.get(path)
  const loader = planned?.isJavaScript ? 'jsx' : (loaders[extname(path)] ?? 'js')
  if (loader === 'json') return { contents: text, loader }

  let code = planned?.code ?? text
  const isCommonJs = planned?.isCommonJs || assignsExports(code)
  if (planned?.computedImports) code = addComputedImports(code, planned.computedImports)
  if (planned?.isCommonJs) code = convertKingpostRequires(code)
  if (isCommonJs && /\bmodule\.(filename|parent)\b/.test(code)) code = addModuleFields(code)
  if (usesOwnLocation(code)) code = addImportMeta(code, isCommonJs)
  if (classes) code = addClassRegistration(code, classes, isCommonJs)
  return { contents: code, loader }
}

export function usesOwnLocation(code: string): boolean {
  return /import\.meta|__dirname|__filename|require\.resolve/.test(code)
}

/** Returns whether source that tsc has not compiled is CommonJS. */
export function assignsExports(code: string): boolean {
  if (/^export\s*=/m.test(code)) return true
  return /\bmodule\.exports\b|\bexports[.[]/.test(code) && !/^\s*(import|export)[\s{*]/m.test(code)
}

/**
 * Turns each `require` of Kingpost into an `import`, which esbuild allows in CommonJS. Only an `import` lets a build
 * leave out the unused parts of Kingpost.
 */
function convertKingpostRequires(code: string): string {
  const required = /^const ([\w$]+) = (?:__import\w+ *\(| *\()?require\((["']kingpost(?:\/[\w-]+)?["'])\)\)?;/gm
  return code.replace(required, 'import * as $1 from $2;')
}

/** esbuild's `module` object has only `exports`. Old servers start to listen if they find no `module.parent`. */
function addModuleFields(code: string): string {
  return `module.filename = __filename; module.parent = {};${code.replace(/^#!/, '//')}`
}

/** Gives a file its own `import.meta` object, without moving a line. */
function addImportMeta(code: string, isCommonJs: boolean): string {
  return isCommonJs
    ? `var ${metaName} = require('${metaName}').default;${code.replace(/^#!/, '//')}`
    : `${code}\n;import ${metaName} from '${metaName}'`
}

/**
 * Redirects each call with a computed path to a generated function. That function loads a bundled file if the path
 * names one, and otherwise passes the path to Node.
 */
function addComputedImports(code: string, { offsets, aliases, targets }: ComputedImports): string {
  const keywords = new Set<keyof typeof computedCallees>()
  let renamed = code
  for (const offset of offsets) {
    const keyword = code.startsWith('import', offset) ? 'import' : 'require'
    renamed = renamed.slice(0, offset) + computedCallees[keyword] + renamed.slice(offset + keyword.length)
    keywords.add(keyword)
  }

  const functions = [...keywords].map((keyword) => {
    const cases = targets.map(({ path, variants }) => {
      const labels = variants.map((variant) => `case ${JSON.stringify(variant)}:`).join(' ')
      return `${labels} return ${keyword}(${JSON.stringify(path.startsWith('../') ? path : `./${path}`)});`
    })
    const others =
      keyword === 'import'
        ? 'import(__kpPaths.toUrl(name, __filename), options)'
        : '__kpPaths.requireFrom(name, __filename)'
    return `function ${computedCallees[keyword]}(name, options) {
      switch (__kpPaths.toRelative(name, __dirname, ${JSON.stringify(aliases)})) { ${cases.join('\n')} }
      return ${others}
    }`
  })
  return `${renamed}\n;import * as __kpPaths from '${pathsName}';${functions.join('\n')}`
}

function writeMetaModule(path: string, known: Record<string, string>): string {
  return `import { createRequire } from 'node:module'
    import { dirname } from 'node:path'
    import { fileURLToPath, pathToFileURL } from 'node:url'
    const url = new URL(${JSON.stringify(path)}, __bundleUrl).href
    const filename = fileURLToPath(url)
    const known = new Map(${JSON.stringify(Object.entries(known))})
    function resolve(name) {
      if (known.has(name)) return new URL(known.get(name), __bundleUrl).href
      if (name[0] === '.') return new URL(name, url).href
      return pathToFileURL(createRequire(url).resolve(name)).href
    }
    export default { ...${standInsExpression}?.meta, url, filename, dirname: dirname(filename), resolve, get requireResolve() { return createRequire(url).resolve } }`
}

function resolveAtBuildTime(file: string, folder: string): Record<string, string> {
  const calls = readFileSync(file, 'utf8').matchAll(/import\.meta\.resolve\((['"])([^.].*?)\1\)/g)

  const found = [...calls].flatMap(([, , name = '']) => {
    try {
      return [[name, toRelativeUrl(folder, createRequire(file).resolve(name))]]
    } catch {
      return []
    }
  })
  return Object.fromEntries(found)
}
