/** Runs each of `measures` once a round. It gives a record for each round, from their names to what they gave. */
export async function runRounds(title, measures, { rounds, only, isQuiet }) {
  const names = Object.keys(measures).filter((name) => only.some((part) => name.toLowerCase().includes(part)))
  const results = []

  for (let index = 0; index < rounds; index++) {
    const figures = Object.fromEntries(names.map((name) => [name, undefined]))
    if (!isQuiet) console.error(`${title}: round ${index + 1} of ${rounds}`)

    // A machine's speed drifts, and in one process each pays for the garbage of the one before, so none keeps its place.
    for (const name of shuffled(names)) figures[name] = await measures[name]()
    results.push(figures)
  }
  return results
}

export function mapValues(record, change) {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value, name)]))
}

export function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b)
  const middle = (sorted.length - 1) / 2
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2
}

/** Microseconds of this process's processor time for one `work`. */
export async function timeOf(count, work) {
  const start = process.cpuUsage()
  await work(count)
  const { user, system } = process.cpuUsage(start)
  return (user + system) / count
}

function shuffled(items) {
  const rest = [...items]
  return items.map(() => rest.splice(Math.floor(Math.random() * rest.length), 1)[0])
}
