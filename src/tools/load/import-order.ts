// Node runs every `import` of a bundle before any of the bundle's code. In the source, `import './env.ts'` may come first,
// and the packages after it must see its effects. So this module turns the import of such a "late" package into an
// `await import()`, at the point where Node would have loaded the package.
import { type Metafile, transform } from 'esbuild'
import { type ImportGraph, listLoadSteps, listRequiredModules } from './import-graph.ts'
import { classRegistry } from './input-classes.ts'

const importStatement = /^import\s+(?:((?:[^;"]|"[^"\n]*" as )*?)\s+from\s+)?("[^"\n]+");$/gm

// esbuild wraps a file in a function if the file is CommonJS, or if `import()` or `require` can reach it. Wrapped files
// come first in the bundle, and each runs when its function is called.
const wrapper = /^var ([\w$]+) = __(?:esm|commonJS)\(\{\n\s+(?:async )?(".+")\([\w$, ]*\) \{/gm
const topLevelWrapperCall = /^(?:await )?(init_[\w$]+)\(\);$/gm
const dynamicImport = /Promise\.resolve\(\)\.then\(\(\) => \((init_[\w$]+)\(\), |\b(init_[\w$]+)\(\)\.then\(/g

/** What esbuild writes for `export * from 'package'`. The call comes before the import of the package. */
const reExport = /^__reExport\([\w$]+, ([\w$]+)\);$/gm

/** Matches what `orderImports` writes: a package's URL, and its used exports as a JSON array or `null` for all. */
export const lateImport: RegExp = /__checkExports\(await import\(("[^"\n]+")\), ".*?", \[.*?\], (\[.*?\]|null)\)/g

const topLevelLateImport = /^__package\d+ = __checkExports\(await import\(("[^"\n]+")\)/gm

/** Node rejects a named import that a package lacks, and so must the bundle. Only the build reads the fourth argument. */
const checkExports = `function __checkExports(module, name, wanted) {
  const missing = wanted.find((each) => !(each in module))
  if (missing) throw new SyntaxError(\`The requested module '\${name}' does not provide an export named '\${missing}'\`)
  return module
}`

export interface BundleOutput {
  /** The code starts with the banner, and ends with its source map. */
  code: string
  banner: string
  metafile: Metafile
  /** The name of each imported package, by its URL. */
  packages: Map<string, string>
}

interface LatePackage {
  /** The variable that holds the package's module. */
  variable: string
  /** The statement that imports the package into the variable. */
  load: string
  bindings: ImportBinding[]
}

/** Returns the code with its packages and files in Node's order. No line moves, so the source map stays valid. */
export async function orderImports(output: BundleOutput): Promise<string> {
  const { banner, metafile, packages } = output
  const start = Object.values(metafile.outputs)[0]?.entryPoint ?? ''
  const early = listEarlyPackages(metafile.inputs, start, packages)
  const late = findLatePackages(output, early)

  // The imports of wrapped files come first in the bundle, so the early packages are listed again in the right order.
  const earlyImports = early.map((url) => ` import ${JSON.stringify(url)};`).join('')
  if (late.size === 0) return output.code.replace(banner, () => banner + earlyImports)

  const withoutImports = replaceImports(output.code, late, listRequiredModules(metafile.inputs, start))
  const code = loadBeforeWrappers(withoutImports, late, metafile.inputs).replace(banner, () => earlyImports)

  // Reading each name from the module, and not from a copy, keeps an `export let` live.
  const define = Object.fromEntries(
    [...late.values()].flatMap(({ variable, bindings }) =>
      bindings.map(({ local, name }) => [local, name === '*' ? variable : `${variable}.${name}`]),
    ),
  )
  const variables = `var ${[...late.values()].map(({ variable }) => variable).join(', ')};`
  const options = { define, banner, sourcemap: 'inline', sourcesContent: false, logLevel: 'silent' } as const
  return (await transform(`${code}\n${variables}\n${checkExports}`, options)).code
}

/** Lists the URLs of the files that a finished bundle imports as it starts. An `import()` in the source does not count. */
export function listStaticImports(code: string, base: URL): string[] {
  const early = [...code.matchAll(importStatement)].map(([, , quoted = '']) => quoted)
  const late = [...code.matchAll(topLevelLateImport)].map(([, quoted = '']) => quoted)
  const paths = [...early, ...late].map(readQuoted).filter((path) => /^(\.\.?\/|file:).*\.[cm]?js$/.test(path))
  return [...new Set(paths)].map((path) => new URL(path, base).href)
}

/** Lists the packages that Node loads before any of the user's code. Their imports can stay static. */
function listEarlyPackages(graph: ImportGraph, start: string, packages: Map<string, string>): string[] {
  const paths = listLoadSteps(graph, start).map(({ path }) => path)
  const firstCode = paths.findIndex((path) => graph[path] && !path.endsWith('.json') && !path.endsWith(classRegistry))
  return paths.slice(0, firstCode).filter((path) => packages.has(path))
}

function findLatePackages({ code, packages }: BundleOutput, early: string[]): Map<string, LatePackage> {
  const statements = [...code.matchAll(importStatement)]
  const late = new Map<string, LatePackage>()

  for (const [url, packageName] of packages) {
    const own = statements.filter(([, , quoted = '']) => readQuoted(quoted) === url)
    const bindings = own.flatMap(([, clause = '']) => readBindings(clause))
    // A name in quotes cannot be written after a dot, so its import stays static.
    if (early.includes(url) || own.length === 0 || bindings.some(({ name }) => name.startsWith('"'))) continue

    const variable = `__package${late.size}`
    const wanted = [...new Set(bindings.map(({ name }) => name))].filter((name) => name !== '*')
    const values = [packageName, wanted, listUsedExports(code, bindings)].map((each) => JSON.stringify(each))
    const load = `${variable} = __checkExports(await import(${JSON.stringify(url)}), ${values.join(', ')});`
    late.set(url, { variable, load, bindings })
  }
  return late
}

/** Replaces the static imports of late packages. In a wrapped file, the import is only removed, unless it is `required`. */
function replaceImports(code: string, late: Map<string, LatePackage>, required: Set<string>): string {
  const lastWrapperOffset = [...code.matchAll(wrapper)].at(-1)?.index ?? -1
  const lateNames = new Set([...late.values()].flatMap(({ bindings }) => bindings.map(({ local }) => local)))
  const reExports = new Map([...code.matchAll(reExport)].map(([call, local]) => [local, call]))

  return code
    .replace(reExport, (call, local: string) => (lateNames.has(local) ? ' '.repeat(call.length) : call))
    .replace(importStatement, (statement, clause: string | undefined, quoted: string, offset: number) => {
      const url = readQuoted(quoted)
      const load = late.get(url)?.load
      if (!load) return statement

      const lineBreaks = statement.replace(/[^\n]/g, '')
      if (offset < lastWrapperOffset && !required.has(url)) return lineBreaks
      return load + (reExports.get(clause?.replace('* as ', '')) ?? '') + lineBreaks
    })
}

/** A wrapper is often synchronous and cannot load a package. So the code that calls the wrapper loads its packages first. */
function loadBeforeWrappers(code: string, late: Map<string, LatePackage>, graph: ImportGraph): string {
  const files = new Map([...code.matchAll(wrapper)].map(([, name = '', file = '']) => [name, readQuoted(file)]))
  const wrappers = new Map([...files].map(([name, file]) => [file, name]))

  /** Loads the packages of a wrapped file, and runs the files that come before those packages. */
  function writeLoads(wrapperName: string): string {
    const file = files.get(wrapperName) ?? ''
    const required = [...listRequiredModules(graph, file)].map((path) => late.get(path)?.load ?? '')
    const steps = listLoadSteps(graph, file)
    const upToLastPackage = steps.slice(0, steps.findLastIndex(({ path }) => late.has(path)) + 1)

    const statements = upToLastPackage.map(({ path, isInCycle }) => {
      if (!wrappers.has(path) || isInCycle) return late.get(path)?.load ?? ''
      // The exports of a CommonJS file may have a `then`, which `await` would call.
      return `${graph[path]?.format === 'cjs' ? '' : 'await '}${wrappers.get(path)}();`
    })
    return [...required, ...statements].join('')
  }

  return code
    .replace(topLevelWrapperCall, (call, name: string) => writeLoads(name) + call)
    .replace(dynamicImport, (call, syncName?: string, asyncName?: string) => {
      const loads = writeLoads(syncName ?? asyncName ?? '')
      if (loads === '') return call

      const loaded = `(async () => { ${loads} })()`
      return syncName ? `${loaded}.then(() => (${syncName}(), ` : `${loaded}.then(${asyncName}).then(`
    })
}

/** Parses a string literal that esbuild wrote. `JSON.parse` cannot, because esbuild writes some letters as `\xE9`. */
export function readQuoted(quoted: string): string {
  return quoted
    .slice(1, -1)
    .replace(/\\(?:x(\w\w)|u(\w{4})|u\{(\w+)\}|(.))/g, (_, byte, unit, point, plain) =>
      plain === undefined ? String.fromCodePoint(Number.parseInt(byte ?? unit ?? point, 16)) : plain,
    )
}

interface ImportBinding {
  local: string
  /** The name of the export, or `*` for the whole module. */
  name: string
}

/** Parses the text between `import` and `from`, as esbuild prints it. */
function readBindings(clause: string): ImportBinding[] {
  const [outside = '', inside = ''] = clause.split(/[{}]/)
  const split = (list: string): string[][] =>
    list.split(',').flatMap((part) => (part.trim() ? [part.trim().split(' as ')] : []))

  return [
    ...split(outside).map(([first = '', local]) => (local ? { local, name: '*' } : { local: first, name: 'default' })),
    ...split(inside).map(([name = '', local = name]) => ({ local, name })),
  ]
}

/** Lists the exports that the code uses. Returns null if the whole module is passed on, so that any export may be used. */
function listUsedExports(code: string, bindings: ImportBinding[]): string[] | null {
  const names = bindings.flatMap(({ local, name }) => {
    if (name !== '*') return [name]
    const use = new RegExp(`(?<![\\w$])${local.replaceAll('$', '\\$')}(?![\\w$])(?:\\.([\\w$]+))?`, 'g')
    return [...code.replace(importStatement, '').matchAll(use)].map(([, property]) => property ?? '*')
  })
  return names.includes('*') ? null : [...new Set(names)]
}
