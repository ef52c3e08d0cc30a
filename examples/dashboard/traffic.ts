import { parseValue, type Sample } from './prometheus.ts'

/** What some targets did in some time. */
export interface Traffic {
  calls: number
  failures: number
  /** How many calls took from `low` to `high` seconds. Targets may differ in their bounds, so these can overlap. */
  buckets: { low: number; high: number; count: number }[]
}

/** Kingpost's metrics, and then the usual names of other HTTP servers. */
const dialects = [
  {
    calls: 'kingpost_calls_total',
    failures: 'kingpost_failures_total',
    latency: 'kingpost_call_duration_seconds_bucket',
  },
  { calls: 'http_request_duration_seconds_count', latency: 'http_request_duration_seconds_bucket' },
  { calls: 'http_server_request_duration_seconds_count', latency: 'http_server_request_duration_seconds_bucket' },
  { calls: 'http_requests_total', latency: '' },
]

/** It is nothing for a target that counts no calls. */
export function trafficBetween(before: Sample[], after: Sample[]): Traffic | undefined {
  const dialect = dialects.find(({ calls }) => after.some(({ name }) => name === calls))
  if (!dialect) return undefined

  const keyOf = ({ name, labels }: Sample): string => name + JSON.stringify(labels)
  const counters = after.filter(({ name, value }) => Object.values(dialect).includes(name) && Number.isFinite(value))
  const known = new Map(before.map((sample) => [keyOf(sample), sample.value]))
  // One counter that fell means a restart, and then all have begun again from zero.
  if (counters.some((sample) => sample.value < (known.get(keyOf(sample)) ?? 0))) known.clear()

  const grown = counters.map((sample) => ({ ...sample, value: sample.value - (known.get(keyOf(sample)) ?? 0) }))
  const named = (wanted: string | undefined): Sample[] => grown.filter(({ name }) => name === wanted)
  const isServerError = ({ labels }: Sample): boolean =>
    Object.entries(labels).some(([name, value]) => /(code|status)$/.test(name) && /^5(\d\d|xx)$/.test(value))

  return {
    calls: sum(named(dialect.calls).map(({ value }) => value)),
    failures: sum(
      (dialect.failures ? named(dialect.failures) : named(dialect.calls).filter(isServerError)).map(
        ({ value }) => value,
      ),
    ),
    buckets: bucketsOf(named(dialect.latency)),
  }
}

export function addUp(all: Traffic[]): Traffic {
  return {
    calls: sum(all.map(({ calls }) => calls)),
    failures: sum(all.map(({ failures }) => failures)),
    buckets: all.flatMap(({ buckets }) => buckets),
  }
}

/** As a percentage. With no calls there is none. */
export function successRate({ calls, failures }: Traffic): number | undefined {
  return calls > 0 ? 100 * Math.max(1 - failures / calls, 0) : undefined
}

/** In milliseconds. As in Prometheus, calls are taken to be spread evenly over their bucket. */
export function quantile({ buckets }: Traffic, share: number): number | undefined {
  const wanted = share * sum(buckets.map(({ count }) => count))
  const countUpTo = (time: number): number =>
    sum(
      buckets.map(({ low, high, count }) =>
        time >= high ? count : time <= low ? 0 : (count * (time - low)) / (high - low),
      ),
    )

  const bounds = [...new Set(buckets.flatMap(({ low, high }) => [low, high]))].sort((one, other) => one - other)
  const index = bounds.findIndex((bound) => countUpTo(bound) >= wanted)
  const [low, high] = [bounds[index - 1], bounds[index]]
  if (high === undefined || low === undefined) return high && high * 1000

  return 1000 * (low + ((high - low) * (wanted - countUpTo(low))) / (countUpTo(high) - countUpTo(low)))
}

/** Of the calls above the last bound, only that is known. */
function bucketsOf(samples: Sample[]): Traffic['buckets'] {
  const counts = new Map<number, number>()
  for (const { labels, value } of samples)
    counts.set(parseValue(labels.le ?? ''), (counts.get(parseValue(labels.le ?? '')) ?? 0) + value)

  const steps = [...counts].sort(([one], [other]) => one - other)
  return steps
    .map(([high, count], index) => {
      const [low, below] = steps[index - 1] ?? [0, 0]
      return { low, high: high === Infinity ? low : high, count: count - below }
    })
    .filter(({ count }) => count > 0)
}

function sum(numbers: number[]): number {
  return numbers.reduce((total, each) => total + each, 0)
}
