import { isObject } from './checks.ts'
import { Invalid } from './invalid.ts'

/** A member of a union that can be ruled out only by running its codec. */
export interface UnionCandidate {
  run: (value: unknown) => unknown
  /** The names of the member's properties. `tags` has the names of those whose types are literals. */
  keys: string[]
  tags: string[]
}

/**
 * Creates the codec of one union. A field in `guarded` must not be dropped for being invalid. See `findPartialFields`.
 */
export type UnionMatcherFactory = (candidates: UnionCandidate[], guarded?: string[]) => (value: object) => unknown

/**
 * Creates the codecs of unions that have no tag. Among the members that accept a value, the one that keeps the most
 * data wins. If no member accepts it, the issues come from the most similar member.
 *
 * Nested unions would take exponential time, so each union caches its result for each object until the outermost union
 * returns.
 */
export function createUnionMatcherFactory(): UnionMatcherFactory {
  const caches = new Set<Map<object, unknown>>()
  const weights = new Map<object, number>()
  let depth = 0

  return (candidates, guarded = []) => {
    const memory = new Map<object, unknown>()

    return (value) => {
      if (memory.has(value)) return memory.get(value)

      depth++
      try {
        const answer = chooseResult(candidates, guarded, value, weights)
        if (depth > 1) caches.add(memory.set(value, answer))
        return answer
      } finally {
        if (--depth === 0) clearCaches()
      }
    }
  }

  function clearCaches(): void {
    for (const cache of caches) cache.clear()
    if (caches.size > 0) caches.clear()
    if (weights.size > 0) weights.clear()
  }
}

function chooseResult(
  candidates: UnionCandidate[],
  guarded: string[],
  value: object,
  weights: Map<object, number>,
): unknown {
  const answers = candidates.map(({ run }) => run(value))
  const fitting = answers.filter((answer) => !(answer instanceof Invalid))

  for (const key of fitting.length > 0 ? guarded : []) {
    const declaring = answers.filter((_, index) => candidates[index]?.keys.includes(key))
    const refusesIt = (answer: unknown): boolean =>
      answer instanceof Invalid && answer.children.some(([child]) => child === key)
    if (Object.hasOwn(value, key) && declaring.every(refusesIt))
      return pickHighest(declaring as Invalid[], ({ size }) => -size)
  }

  if (fitting.length === 1) return fitting[0]
  // An encoder returns text, and longer text has kept more data.
  if (fitting.length > 1)
    return pickHighest(fitting, (kept) => (typeof kept === 'string' ? kept.length : countValues(kept, weights)))
  return pickHighest(answers as Invalid[], (invalid, index) =>
    scoreSimilarity(candidates[index] as UnionCandidate, invalid, value),
  )
}

/**
 * Scores how likely it is that the caller meant a member. Matching literals count most, then shared keys, and then a
 * low number of issues.
 */
function scoreSimilarity({ keys, tags }: UnionCandidate, invalid: Invalid, value: object): number {
  const wrongTags = invalid.children.filter(([key]) => tags.includes(key as string) && key in value).length
  const sharedKeys = keys.filter((key) => Object.hasOwn(value, key)).length
  return sharedKeys - wrongTags * 1000 + 1 / (invalid.size + 1)
}

/** Counts the values inside a decoded value, at every depth. */
function countValues(value: unknown, weights: Map<object, number>): number {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return 1

  let weight = weights.get(value)
  if (weight === undefined) {
    weight = 1
    weights.set(value, weight)
    const isCollection = value instanceof Set || value instanceof Map || !isObject(value)
    for (const item of isCollection ? (value as Iterable<unknown>) : Object.values(value))
      weight += countValues(item, weights)
    weights.set(value, weight)
  }
  return weight
}

function pickHighest<Item>(items: Item[], score: (item: Item, index: number) => number): Item {
  const scores = items.map(score)
  return items[scores.indexOf(Math.max(...scores))] as Item
}
