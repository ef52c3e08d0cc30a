// Reads esbuild's record of who imports what, to find the order in which Node would load the files and the packages.
import type { ImportKind, Metafile } from 'esbuild'

export type ImportGraph = Metafile['inputs']

export interface LoadStep {
  /** The path of a bundled file, or the specifier of an external module. */
  path: string
  /** True for a file inside an import cycle. Running such a file alone would start the cycle from the wrong end. */
  isInCycle: boolean
}

/** Lists what the static imports of `start` load, in Node's order. A file comes after everything that it imports. */
export function listLoadSteps(graph: ImportGraph, start: string): LoadStep[] {
  const steps: LoadStep[] = []
  const seen = new Set<string>()
  const loading = new Set<string>()
  const cycleStarts = new Set<string>()

  function visit(path: string): void {
    if (loading.has(path)) cycleStarts.add(path)
    if (seen.has(path)) return
    seen.add(path)

    loading.add(path)
    for (const imported of graph[path]?.imports ?? []) if (imported.kind === 'import-statement') visit(imported.path)
    loading.delete(path)
    cycleStarts.delete(path)
    steps.push({ path, isInCycle: cycleStarts.size > 0 })
  }
  visit(start)
  return steps
}

/** Lists the modules that `start` may reach through CommonJS, which cannot wait for an `import()`. */
export function listRequiredModules(graph: ImportGraph, start: string): Set<string> {
  const required = new Set<string>()

  // Both sets grow while they are iterated.
  const reached = new Set([start])
  for (const file of reached) {
    for (const { path, kind } of graph[file]?.imports ?? []) {
      const isRequired = kind === 'require-call' || graph[path]?.format === 'cjs'
      if (isRequired) required.add(path)
      if (isRequired || kind === 'import-statement') reached.add(path)
    }
  }
  for (const file of required) {
    for (const { path, kind } of graph[file]?.imports ?? []) if (kind === 'import-statement') required.add(path)
  }
  return required
}

/** Lists the modules that esbuild wraps in a function: those that an import of a lazy kind can reach. */
export function listWrappedModules(graph: ImportGraph, lazyKinds: ImportKind[]): Set<string> {
  const imports = Object.values(graph).flatMap((file) => file.imports)
  const wrapped = new Set(imports.filter(({ kind }) => lazyKinds.includes(kind)).map(({ path }) => path))

  // The set grows while it is iterated.
  for (const file of wrapped) for (const { path } of graph[file]?.imports ?? []) wrapped.add(path)
  return wrapped
}
