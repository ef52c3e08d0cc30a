// esbuild wraps a module in a function if `import()` or `require` can reach it, and each static importer then calls that
// function. Under `"sideEffects": false`, esbuild also drops a barrel: a file that passes names on with `export *`. The
// barrel's call is dropped with it, so the wrapped module never runs and its exports are undefined.
import { existsSync, readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { type BuildOptions, type BuildResult, build, type Metafile, type Plugin } from 'esbuild'
import { type ImportGraph, listWrappedModules } from './import-graph.ts'

type BundleOptions = BuildOptions & { absWorkingDir: string; write: false }
type BundleResult = BuildResult<{ write: false; metafile: true }>

/** Runs esbuild. If esbuild dropped a barrel that is needed, runs esbuild again and keeps that barrel. */
export async function buildKeepingBarrels(options: BundleOptions): Promise<BundleResult> {
  const first = await build({ ...options, metafile: true })
  const barrels = findDroppedBarrels(first.metafile, options)
  if (barrels.size === 0) return first

  const plugin = keepFiles(barrels, first.metafile.inputs, options.absWorkingDir)
  return build({ ...options, metafile: true, plugins: [plugin, ...(options.plugins ?? [])] })
}

/** Finds the barrels that are absent from the output, and that lead to a wrapped module which is present. */
function findDroppedBarrels({ inputs, outputs }: Metafile, { absWorkingDir, splitting }: BundleOptions): Set<string> {
  const wrapped = listWrappedModules(inputs, splitting ? ['require-call'] : ['require-call', 'dynamic-import'])
  const isInOutput = (path: string): boolean => Object.values(outputs).some((each) => each.inputs[path]?.bytesInOutput)
  const dropped = Object.keys(inputs).filter((path) => !wrapped.has(path) && !isInOutput(path))

  // The set grows while it is iterated, because a barrel may lead to another barrel.
  const needed = new Set([...wrapped].filter((path) => inputs[path]?.format === 'esm' && isInOutput(path)))
  for (const target of needed) {
    const importers = dropped.filter((file) => inputs[file]?.imports.some(({ path }) => path === target))
    for (const file of importers) if (!needed.has(file) && isBarrel(resolve(absWorkingDir, file))) needed.add(file)
  }
  return new Set(dropped.filter((path) => needed.has(path)))
}

function isBarrel(file: string): boolean {
  return existsSync(file) && /\bexport\s*(\/\*[\s\S]*?\*\/\s*)*\*/.test(readFileSync(file, 'utf8'))
}

/** Resolves each import of the files as the first build did, but without the package's `sideEffects` field. */
function keepFiles(files: Set<string>, graph: ImportGraph, folder: string): Plugin {
  const resolved = new Map<string, string>()
  for (const [importer, { imports }] of Object.entries(graph)) {
    for (const { path, original = path } of imports)
      if (files.has(path)) resolved.set(`${resolve(folder, importer)}\0${original}`, resolve(folder, path))
  }

  return {
    name: 'keep-barrels',
    setup(builder) {
      builder.onResolve({ filter: /./, namespace: 'file' }, ({ importer, path, kind }) => {
        const file = kind === 'import-statement' && resolved.get(`${importer}\0${path}`)
        return file ? { path: file, sideEffects: true } : undefined
      })
    },
  }
}
