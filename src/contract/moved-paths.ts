// An app may name a file by an absolute path or a URL, which it computes from `import.meta.url`. Inside another bundler's
// output that path leads nowhere, and only its last segments are still the same. They identify the embedded file.
import { isAbsolute, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { share } from './shared-state.ts'

/** The absolute paths that the app's options have named so far. */
export const absolutePaths: Set<string> = share('absolute paths', () => new Set())

/** The embedded paths that stand for absolute ones, by the folder of the generated module that holds them. */
const movedPaths = share('moved paths', () => new Map<string, string[]>())

export function useMovedPaths(folder: string, paths: string[]): void {
  movedPaths.set(folder, paths)
}

/** Returns the absolute path of a file or folder that an app's options name. A relative path starts at `folder`. */
export function resolveAppPath(folder: string, given: string | URL): string {
  if (typeof given === 'string' && !isAbsolute(given)) return resolve(folder, given)

  const moved = findMovedPath(given, movedPaths.get(folder) ?? [])
  if (moved) return moved

  const path = resolve(typeof given === 'string' ? given : fileURLToPath(given))
  absolutePaths.add(path)
  return path
}

/** Returns the candidate that has the most final segments in common with `given`, if any has one. */
export function findMovedPath(given: string | URL, candidates: string[]): string | undefined {
  if (candidates.length === 0) return undefined

  const wanted = listSegmentsFromEnd(typeof given === 'string' ? given : decodeURIComponent(given.pathname))
  const scores = candidates.map((candidate) => {
    const segments = listSegmentsFromEnd(candidate)
    const firstOther = wanted.findIndex((name, index) => !isSameName(name, segments[index]))
    return firstOther < 0 ? wanted.length : firstOther
  })
  const best = Math.max(...scores)
  return best > 0 ? candidates[scores.lastIndexOf(best)] : undefined
}

function listSegmentsFromEnd(path: string): string[] {
  return path.split(/[\\/]/).filter(Boolean).reverse()
}

/** webpack and Turbopack copy a file that `new URL()` names, and put a hash before its extension. */
function isSameName(name: string, original: string | undefined): boolean {
  return name === original || name.replace(/\.[\w~-]{8,}(?=\.\w+$)/, '') === original
}
