/** Returns the declared name of which `name` is most likely a typo. Case, hyphens and underscores are ignored. */
export function findClosestName(name: string, declared: Iterable<string>): string | undefined {
  const simplify = (text: string): string => text.toLowerCase().replace(/[-_]/g, '')
  const given = simplify(name)
  let closest: string | undefined
  let limit = Math.min(Math.floor(given.length / 3), 2) + 1

  for (const candidate of declared) {
    const simple = simplify(candidate)
    // The caller chooses the length of the name, so this test also limits the work.
    if (Math.abs(simple.length - given.length) >= limit) continue

    const distance = countEdits(given, simple)
    if (distance < limit) [closest, limit] = [candidate, distance]
  }
  return closest
}

/**
 * Returns the optimal string alignment distance. One edit adds, removes or changes a character, or swaps two adjacent
 * characters.
 */
function countEdits(one: string, other: string): number {
  const width = other.length + 1
  const costs: number[] = []
  const cost = (row: number, column: number): number => costs[row * width + column] as number

  for (let row = 0; row <= one.length; row++) {
    for (let column = 0; column <= other.length; column++) {
      if (row === 0 || column === 0) {
        costs.push(row + column)
        continue
      }
      const isSwap = row > 1 && column > 1 && one[row - 1] === other[column - 2] && one[row - 2] === other[column - 1]
      const changed = cost(row - 1, column - 1) + Number(one[row - 1] !== other[column - 1])
      const swapped = isSwap ? cost(row - 2, column - 2) + 1 : Infinity
      costs.push(Math.min(changed, swapped, cost(row - 1, column) + 1, cost(row, column - 1) + 1))
    }
  }
  return cost(one.length, other.length)
}
