import { isObject } from './checks.ts'
import { Invalid } from './invalid.ts'

/** A member of a union that only trying can rule out. */
export interface UnionCandidate {
  run: (value: unknown) => unknown
  /** The properties it declares, and those among them that are literals. */
  keys: string[]
  tags: string[]
}

/** `guarded` are fields that must not be dropped for being invalid. See `partialFields`. */
export type UnionMatcherFactory = (candidates: UnionCandidate[], guarded?: string[]) => (value: object) => unknown

/**
 * Makes the codecs of unions that have no tag. Of the members that fit, the one that keeps the most wins;
 * when none fits, the issues are those of the member most likely meant.
 *
 * Nested unions would cost time exponential in their depth, so each remembers its answer for each object
 * until the outermost one returns.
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
  // An encoder's answer is text, and the longer text kept more.
  if (fitting.length > 1)
    return pickHighest(fitting, (kept) => (typeof kept === 'string' ? kept.length : countValues(kept, weights)))
  return pickHighest(answers as Invalid[], (invalid, index) =>
    scoreSimilarity(candidates[index] as UnionCandidate, invalid, value),
  )
}

/** Matching literals count most, then shared keys, then few issues. */
function scoreSimilarity({ keys, tags }: UnionCandidate, invalid: Invalid, value: object): number {
  const wrongTags = invalid.children.filter(([key]) => tags.includes(key as string) && key in value).length
  const sharedKeys = keys.filter((key) => Object.hasOwn(value, key)).length
  return sharedKeys - wrongTags * 1000 + 1 / (invalid.size + 1)
}

/** How many values a decoded value holds. */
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
