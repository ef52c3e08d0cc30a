import { existsSync, readFileSync } from 'node:fs'
import { SourceMap } from 'node:module'
import { dirname, relative, resolve, sep } from 'node:path'
import type { BuildFailure, BuildOptions, Message, Plugin } from 'esbuild'
import type { InputClass } from '../../contract/contract.ts'
import { detectBomEncoding } from '../../contract/file-text.ts'
import { resolveKingpostModules } from '../../contract/package.ts'
import { StartError } from '../../contract/start-error.ts'
import type { RunPlan } from '../derive/run-plan.ts'
import { buildKeepingBarrels } from './barrels.ts'
import { hostFamily } from './host-imports.ts'
import { orderImports } from './import-order.ts'
import { classRegistry, groupClassesByFile, provideClassRegistry } from './input-classes.ts'
import { toRelativePath, toRelativeUrl } from './relative-paths.ts'
import { resolveImports } from './resolve-imports.ts'
import { assignsExports, loadSources, metaName } from './sources.ts'

export interface Bundle {
  code: string
  /** The user's files in the bundle, and the package files that the bundle imports. */
  files: string[]
}

const attributeFix =
  "\n  Fix: A JSX attribute name cannot have a dot, an @ or a second colon. Use x from kingpost/alpine, or spread the attribute: {...{ 'x-on:click.prevent': 'save()' }}."

const hostImportFix =
  'Check the name. If only your host has this module, run and call the app inside that host, through kingpost generate --server. The commands generate, routes and diff work without the host.'

export const banner: string = [
  "import { createRequire as __createRequire } from 'node:module';",
  'const __bundleUrl = import.meta.url, require = __createRequire(__bundleUrl);',
].join(' ')

/** The esbuild options for code that runs on Node. A build that uses them must also use the `loadSources` plugin. */
export const nodeBuildOptions: BuildOptions & { write: false } = {
  write: false,
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  // Node ignores a package's `module` field and `module` condition, so the bundler must ignore them too.
  mainFields: ['main'],
  conditions: [],
  sourcesContent: false,
  logLevel: 'silent',
  define: { 'import.meta': metaName, __dirname: `${metaName}.dirname`, __filename: `${metaName}.filename` },
}

/**
 * Bundles the user's own files into one JavaScript module, which will be saved in `folder`. Packages are not bundled.
 * The module's default export is an object of the entry's exports, and its `classes` export holds the input classes.
 * `classFiles` has the exports of the files of those classes.
 */
export async function bundle(
  entry: string,
  folder: string,
  plan?: RunPlan,
  inputClasses: InputClass[] = [],
  firstPlugins: Plugin[] = [],
): Promise<Bundle> {
  const classes = groupClassesByFile(inputClasses, dirname(entry))
  const files = new Set<string>()
  const packages = new Map<string, string>()

  try {
    const { outputFiles, metafile } = await buildKeepingBarrels({
      ...nodeBuildOptions,
      stdin: { contents: writeEntryModule(entry, [...classes.keys()], plan), resolveDir: dirname(entry) },

      outfile: resolve(folder, 'app.mjs'),
      absWorkingDir: dirname(entry),
      conditions: plan?.conditions ?? [],
      define: { ...nodeBuildOptions.define, 'require.resolve': `${metaName}.requireResolve` },
      keepNames: true,
      jsx: 'automatic',
      jsxImportSource: 'kingpost',
      sourcemap: 'inline',
      banner: { js: banner },
      plugins: [
        provideClassRegistry(),
        ...firstPlugins,
        resolveImports({ folder, files, plan }, packages),
        loadSources({ folder, files, plan, classes }),
      ],
    })
    const bundled = { code: outputFiles[0]?.text ?? '', files: [...files] }
    rejectCreateElement(bundled, folder)
    return { ...bundled, code: await orderImports({ code: bundled.code, banner, metafile, packages }) }
  } catch (error) {
    throw toStartError(error, entry, [...files], plan)
  }
}

/**
 * Returns the source of the bundle's entry point. A CommonJS file's export names are known only at run time, so the
 * exports are passed on as one object. The files of input classes run last, because the app may import those files only
 * for their types.
 */
function writeEntryModule(entry: string, classFiles: string[], plan: RunPlan | undefined): string {
  const [path, ...others] = [entry, ...classFiles].map((file) => JSON.stringify(toRelativePath(dirname(entry), file)))
  const isCommonJs = plan?.sources.get(entry)?.isCommonJs || assignsExports(readFileSync(entry, 'utf8'))
  const load = (name: string, file: string): string =>
    isCommonJs ? `const ${name} = normalize(require(${file}))` : `import * as ${name} from ${file}`
  const members = classFiles.map(
    (file, index) => `${JSON.stringify(relative(dirname(entry), file).replaceAll(sep, '/'))}: file${index}`,
  )

  return [
    `export { default as classes } from '${classRegistry}'`,
    ...(isCommonJs ? ['const normalize = (value) => (value?.__esModule ? value : { default: value })'] : []),
    load('entry', path as string),
    ...others.map((other, index) => load(`file${index}`, other)),
    `export const classFiles = { ${members.join(', ')} }`,
    'export default entry',
  ].join('\n')
}

/** Throws if JSX was compiled to `createElement`, which happens in two cases. Both would fail later with an unclear error. */
function rejectCreateElement({ code, files }: Bundle, folder: string): void {
  const source = /^import \{ createElement(?: as \w+)? \} from "(.+)";$/gm
  const own = toRelativeUrl(folder, resolveKingpostModules('default').get('kingpost') as string)

  if ([...code.matchAll(source)].some(([, url]) => url === own))
    throw new StartError(
      'A JSX element has a key after a spread.\n  Fix: Remove the key. Kingpost needs no keys in lists.',
      files,
    )
  if (code.includes('/* @__PURE__ */ React.createElement(') && !/\bReact\b(?!\.)/.test(code)) {
    const fix = 'Set "jsx": "react-jsx" and "jsxImportSource": "kingpost" there.'
    throw new StartError(`The tsconfig compiles JSX for React, which is not imported.\n  Fix: ${fix}`, files)
  }
}

/** Converts an esbuild failure to a `StartError`. The build's working folder must have been the entry's folder. */
export function toStartError(error: unknown, entry: string, files: string[], plan?: RunPlan): unknown {
  const { errors } = error as BuildFailure
  return errors
    ? new StartError(errors.map((each) => formatMessage(mapToSource(each, entry, plan), entry)).join('\n'), files)
    : error
}

function isUtf16(bytes: Uint8Array): boolean {
  return detectBomEncoding(bytes)?.startsWith('utf-16') ?? false
}

/** Points a message at the line in the source file, because esbuild reports the line in tsc's output. */
function mapToSource(message: Message, entry: string, plan: RunPlan | undefined): Message {
  const { location } = message
  const file = resolve(dirname(entry), location?.file ?? '')
  const source = plan?.sources.get(file)
  if (!location || !source?.isJavaScript) return message

  const payload = Buffer.from(source.code.slice(source.code.lastIndexOf(',') + 1), 'base64').toString()
  const found = new SourceMap(JSON.parse(payload)).findEntry(location.line - 1, location.column)
  if (!('originalLine' in found)) return message

  const lineText = readFileSync(file, 'utf8').split('\n')[found.originalLine] ?? ''
  return { ...message, location: { ...location, line: found.originalLine + 1, lineText } }
}

function formatMessage({ text, location }: Message, entry: string): string {
  const file = location ? relative(process.cwd(), resolve(dirname(entry), location.file)) : ''
  const prefix = location ? `${file}:${location.line}: ` : ''

  // esbuild reads a tsconfig, a package.json and a browser file by itself, and supports only UTF-8.
  if (location?.lineText.includes('\0') && existsSync(file) && isUtf16(readFileSync(file)))
    return `${file} is in UTF-16.\n  Fix: Save the file as UTF-8.`
  const [, unresolved] = /^Could not resolve "?([^"]*)/.exec(text) ?? []
  if (unresolved !== undefined)
    return `${prefix}${text}\n  Fix: ${hostFamily.test(unresolved) ? hostImportFix : 'Correct the import, or install the package.'}`

  const quoted = location && !text.includes('\n') ? `\n  ${location.lineText.trim().slice(0, 200)}` : ''
  return (
    prefix +
    text +
    quoted +
    (/^Expected .* found "[.:@]"/.test(text) && hasInvalidAttributeName(quoted) ? attributeFix : '')
  )
}

/** Returns whether a line has an attribute name that JSX cannot express, such as `x-on:click.prevent`. */
function hasInvalidAttributeName(lineText: string): boolean {
  return /\s(h?x-[\w-]+(:[\w-]+)?[.:][\w-]*[.:]|x-[\w-]+\.|[@:][a-z][\w.:-]*=["{])/.test(lineText)
}
