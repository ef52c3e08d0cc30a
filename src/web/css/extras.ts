import { isWellFormed } from './class-names.ts'

const maxEntries = 20_000
const maxCharacters = 2_000_000

const none: readonly string[] = []

/**
 * Creates the function that finds a page's extra classes: the Tailwind classes that are not in the seed. The function
 * is synchronous when every `class` value is already cached.
 */
export function createExtraClassFinder(
  seed: ReadonlySet<string>,
  filterClasses: (names: string[]) => Promise<string[]>,
): (classAttributes: Iterable<string>) => string[] | Promise<string[]> {
  // The cache is a plain Map that is cleared when full. Unlike in an LRU cache, a hit needs no write.
  const cache = new Map<string, readonly string[]>()
  let characters = 0

  function addToCache(text: string, extras: readonly string[]): void {
    if (text.length > maxCharacters / 100) return
    if (cache.size >= maxEntries || characters > maxCharacters) {
      cache.clear()
      characters = 0
    }
    cache.set(text, extras.length > 0 ? extras : none)
    characters += text.length
  }

  async function resolveUncached(attributes: string[], found: Set<string>): Promise<string[]> {
    const listCandidates = (attribute: string) =>
      attribute.split(/\s+/).filter((name) => !seed.has(name) && isWellFormed(name))

    // In V8 a substring keeps its parent string alive, and the parent may be a request body. So the cache stores
    // copies.
    const entries = [...new Set(attributes)].map((text) => [structuredClone(text), listCandidates(text)] as const)
    const names = structuredClone([...new Set(entries.flatMap(([, names]) => names))])
    const classes = new Map((await filterClasses(names)).map((name) => [name, name]))

    for (const [attribute, names] of entries) {
      const extras = names.flatMap((name) => classes.get(name) ?? [])
      addToCache(attribute, extras)
    }
    return [...new Set([...found, ...classes.keys()])].sort()
  }

  return (classAttributes) => {
    const found = new Set<string>()
    let uncached: string[] | undefined

    for (const attribute of classAttributes) {
      const extras = cache.get(attribute)
      if (extras === none) continue

      if (extras) for (const name of extras) found.add(name)
      else if (uncached) uncached.push(attribute)
      else uncached = [attribute]
    }
    return uncached ? resolveUncached(uncached, found) : [...found].sort()
  }
}
