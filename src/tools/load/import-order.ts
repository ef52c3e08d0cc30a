// Node runs every `import` of a bundle before any of its code. In the source, `import './env.ts'` may come first, and
// the packages after it must see what it did. So such a package is imported by an `await`, where its import stood.
import { type Metafile, transform } from 'esbuild'

type Inputs = Metafile['inputs']

const importStatement = /^import\s+(?:((?:[^;"]|"[^"\n]*" as )*?)\s+from\s+)?("[^"\n]+");$/gm
const wrapper = /^var (init_[\w$]+) = __esm\(\{\n\s+(?:async )?(".+")\(\) \{/gm
const dynamicImport = /Promise\.resolve\(\)\.then\(\(\) => \((init_[\w$]+)\(\), |\b(init_[\w$]+)\(\)\.then\(/g

/** Matches what `orderImports` writes: a package's URL, and its used exports as a JSON array or `null` for all. */
export const lateImport: RegExp = /__checkExports\(await import\(("[^"\n]+")\), ".*?", \[.*?\], (\[.*?\]|null)\)/g

/** Node refuses a named import that a package lacks, and so must this. Only the build reads the fourth argument. */
const checkExports = `function __checkExports(module, name, wanted) {
  const missing = wanted.find((each) => !(each in module))
  if (missing) throw new SyntaxError(\`The requested module '\${name}' does not provide an export named '\${missing}'\`)
  return module
}`

export interface Bundled {
  /** It starts with the banner, and ends with its source map. */
  code: string
  banner: string
  metafile: Metafile
  /** The name of each package that is imported, by its URL. */
  packages: Map<string, string>
}

/** Returns the code unchanged if no package is imported after a file of the user's. */
export async function orderImports({ code, banner, metafile, packages }: Bundled): Promise<string> {
  const { inputs, outputs } = metafile
  const atStart = walkImports(inputs, Object.values(outputs)[0]?.entryPoint ?? '', packages)
  const late = [...packages.keys()].filter((url) => atStart.get(url) !== 'first')
  const statements = [...code.matchAll(importStatement)]
  const define: Record<string, string> = {}
  const loads = new Map<string, string>()

  for (const [index, url] of late.entries()) {
    const own = statements.filter(([, , quoted = '']) => readQuoted(quoted) === url)
    const bindings = own.flatMap(([, clause = '']) => readBindings(clause))
    // A name in quotes cannot be written after a dot, so its import stays as it is.
    if (own.length === 0 || bindings.some(({ name }) => name.startsWith('"'))) continue

    for (const { local, name } of bindings)
      define[local] = name === '*' ? `__package${index}` : `__package${index}.${name}`

    const wanted = [...new Set(bindings.map(({ name }) => name))].filter((name) => name !== '*')
    const values = [packages.get(url), wanted, listUsedExports(code, bindings)].map((each) => JSON.stringify(each))
    loads.set(url, `__package${index} = __checkExports(await import(${JSON.stringify(url)}), ${values.join(', ')})`)
  }
  if (loads.size === 0) return code

  const inPlace = code.replace(banner, '').replace(importStatement, (statement, _, quoted: string) => {
    const url = readQuoted(quoted)
    if (!loads.has(url)) return statement
    return `${atStart.has(url) ? `${loads.get(url)};` : ''}${statement.replace(/[^\n]/g, '')}`
  })

  // The packages of a file that is imported on demand are loaded on demand too.
  const wrapped = new Map([...code.matchAll(wrapper)].map(([, name, file = '']) => [name, readQuoted(file)]))
  const onDemand = inPlace.replace(dynamicImport, (call, plain?: string, waiting?: string) => {
    const reached = [...walkImports(inputs, wrapped.get(plain ?? waiting) ?? '', packages).keys()]
    const needed = reached.flatMap((url) => loads.get(url) ?? [])
    if (needed.length === 0) return call

    const loaded = `(async () => { ${needed.join('; ')} })()`
    return plain ? `${loaded}.then(() => (${plain}(), ` : `${loaded}.then(${waiting}).then(`
  })

  // Reading each name from the module, and not from a copy, keeps an `export let` live.
  const variables = `var ${late.map((_, index) => `__package${index}`).join(', ')};`
  const options = { define, banner, sourcemap: 'inline', sourcesContent: false, logLevel: 'silent' } as const
  return (await transform(`${onDemand}\n${variables}\n${checkExports}`, options)).code
}

/** The packages that a file loads as it starts, in Node's order. `first` ones come before any code of the user's. */
function walkImports(inputs: Inputs, start: string, packages: Map<string, string>): Map<string, 'first' | 'later'> {
  const found = new Map<string, 'first' | 'later'>()
  const seen = new Set<string>()
  let hasRun = false

  function visit(file: string): void {
    if (seen.has(file) || !inputs[file]) return
    seen.add(file)

    const { imports } = inputs[file]
    for (const { path } of imports.filter(({ kind }) => kind === 'import-statement')) {
      if (packages.has(path) && !found.has(path)) found.set(path, hasRun ? 'later' : 'first')
      visit(path)
    }
    hasRun ||= !file.endsWith('.json')

    // A `require` cannot wait for a package, so what it reaches is loaded beforehand.
    for (const { path, kind } of imports) if (kind === 'require-call' || inputs[path]?.format === 'cjs') visit(path)
  }
  visit(start)
  return found
}

/** The bundler writes some letters as `\xE9`, which JSON does not know. */
export function readQuoted(quoted: string): string {
  return quoted
    .slice(1, -1)
    .replace(/\\(?:x(\w\w)|u(\w{4})|u\{(\w+)\}|(.))/g, (_, byte, unit, point, plain) =>
      plain === undefined ? String.fromCodePoint(Number.parseInt(byte ?? unit ?? point, 16)) : plain,
    )
}

interface Binding {
  local: string
  /** The name of the export, or `*` for the whole module. */
  name: string
}

/** Takes what stands between `import` and `from`, as the bundler prints it. */
function readBindings(clause: string): Binding[] {
  const [outside = '', inside = ''] = clause.split(/[{}]/)
  const split = (list: string): string[][] =>
    list.split(',').flatMap((part) => (part.trim() ? [part.trim().split(' as ')] : []))

  return [
    ...split(outside).map(([first = '', local]) => (local ? { local, name: '*' } : { local: first, name: 'default' })),
    ...split(inside).map(([name = '', local = name]) => ({ local, name })),
  ]
}

/** Returns null if a whole module is passed on, so that any of its exports may be used. */
function listUsedExports(code: string, bindings: Binding[]): string[] | null {
  const names = bindings.flatMap(({ local, name }) => {
    if (name !== '*') return [name]
    const use = new RegExp(`(?<![\\w$])${local.replaceAll('$', '\\$')}(?![\\w$])(?:\\.([\\w$]+))?`, 'g')
    return [...code.replace(importStatement, '').matchAll(use)].map(([, property]) => property ?? '*')
  })
  return names.includes('*') ? null : [...new Set(names)]
}
