import { definePlugin, topic } from 'kingpost'
import { type Alert, noteAlerts } from './alerts.ts'
import type { Sample } from './prometheus.ts'
import { parseTargets, scrape, type Target } from './scraping.ts'
import { addUp, quantile, successRate, type Traffic, trafficBetween } from './traffic.ts'

export interface Health {
  name: string
  address: string
  /** Why the last scrape failed, if it did. */
  error: string | undefined
  scrapeTime: number
  memory: number | undefined
  /** Calls a second in each round, with a gap where that is not known. */
  rates: (number | undefined)[]
}

/** One round of scraping, over all targets. What no target could tell is missing, and not zero. */
export interface Point {
  time: Date
  rate?: number | undefined
  success?: number | undefined
  p50?: number | undefined
  p99?: number | undefined
}

export interface State {
  time: Date
  points: Point[]
  /** Over the last `recentTime`. */
  recent: Omit<Point, 'time'> & { calls: number }
  targets: Health[]
  alerts: Alert[]
}

export const period = 2000
export const shownTime = 5 * 60_000
export const recentTime = 10_000

/** Every viewer reads this, so the targets are scraped as often for a thousand as for none. */
export const state: State = { time: new Date(), points: [], recent: { calls: 0 }, targets: [], alerts: [] }
export const rounds = topic<null>('dashboard', { backlog: 10 })

/** Where this app itself can be reached. */
export let ownUrl: URL

const configured = parseTargets(process.env.DASHBOARD_TARGETS ?? '')
const previous = new Map<string, { samples: Sample[]; time: number }>()
let history: { time: number; traffic: Traffic; rate: number }[] = []
let timer: NodeJS.Timeout | undefined

export const collector = definePlugin({
  name: 'collector',
  description: 'Scrapes the targets every two seconds.',
  dependencies: { metrics: '^1.0.0' },

  hooks: {
    async afterListen({ logger }, url) {
      ownUrl = new URL(url.replace('0.0.0.0', '127.0.0.1'))
      const targets = configured.length > 0 ? configured : [{ name: 'dashboard', url: new URL('/metrics', ownUrl) }]
      const collect = (): Promise<void> =>
        collectRound(targets).catch((err) => logger.error({ err }, 'A round of scraping failed.'))

      timer = setInterval(collect, period)
      await collect()
    },
  },

  shutdown: () => clearInterval(timer),
})

async function collectRound(targets: Target[]): Promise<void> {
  const time = new Date()
  const results = await Promise.all(targets.map(check))
  const measured = results.flatMap(({ traffic, rate }) => (traffic ? { traffic, rate: rate as number } : []))
  const round = {
    time: time.getTime(),
    traffic: addUp(measured.map(({ traffic }) => traffic)),
    rate: measured.reduce((sum, { rate }) => sum + rate, 0),
  }

  history = [...history, ...(measured.length > 0 ? [round] : [])].filter((each) => round.time - each.time < recentTime)
  const recent = addUp(history.map(({ traffic }) => traffic))
  const rate = history.length > 0 ? history.reduce((sum, each) => sum + each.rate, 0) / history.length : undefined
  const point = measured.length > 0 ? { time, ...figuresOf(round.traffic, round.rate) } : { time }

  state.time = time
  state.points = [...state.points, point].filter((each) => round.time - each.time.getTime() <= shownTime)
  state.recent = { calls: recent.calls, ...figuresOf(recent, rate) }
  state.targets = results.map(({ health }) => health)
  state.alerts = noteAlerts(state)
  await rounds.publish(null)
}

async function check(
  target: Target,
): Promise<{ health: Health; traffic: Traffic | undefined; rate: number | undefined }> {
  const { name, url } = target
  const time = performance.now()
  const outcome = await scrape(target).catch((error: Error) => error)
  const samples = outcome instanceof Error ? undefined : outcome

  const before = previous.get(name)
  const traffic = samples && before && trafficBetween(before.samples, samples)
  const rate = traffic && before && (1000 * traffic.calls) / (time - before.time)
  // What happened during an outage belongs to no round.
  if (samples) previous.set(name, { samples, time })
  else previous.delete(name)

  const health = {
    name,
    address: url.host + url.pathname,
    error: outcome instanceof Error ? outcome.message : undefined,
    scrapeTime: performance.now() - time,
    memory: samples?.find((sample) => sample.name === 'process_resident_memory_bytes')?.value,
    rates: [...(state.targets.find((each) => each.name === name)?.rates ?? []), rate].slice(-30),
  }
  return { health, traffic, rate }
}

function figuresOf(traffic: Traffic, rate: number | undefined): Omit<Point, 'time'> {
  return { rate, success: successRate(traffic), p50: quantile(traffic, 0.5), p99: quantile(traffic, 0.99) }
}
