import { createHash, timingSafeEqual } from 'node:crypto'
import type { Counter, Histogram, Registry } from 'prom-client'
import { definePlugin, fail, type Plugin, type RouteRequest } from '../index.ts'
import { booleanRule, checkOptions, pathRule } from './options.ts'
import { loadPromClient } from './peers.ts'

/** The options of `metrics`. */
export interface MetricsOptions {
  /** The path at which the metrics are served. Default: `/metrics`. */
  path?: `/${string}`
  /**
   * The bearer token that a scraper must send. Default: no token, and only requests from this machine that were not
   * forwarded are allowed. A local proxy that adds no `X-Forwarded-For` looks like such a request, so set a token
   * behind a proxy.
   */
  token?: string | undefined
  /** Serves the metrics to anyone, without authentication. Default: false. */
  public?: boolean
  /** The upper bounds of the latency histogram, in seconds. Default: 1 ms to 10 s. */
  buckets?: number[]
  /** A prom-client `Registry`, to serve your own metrics too. Default: a new registry with the process metrics. */
  registry?: object
}

interface Meters {
  registry: Registry
  calls: Counter<'function'>
  failures: Counter<'function' | 'code'>
  latency: Histogram<'function'>
}

const names = {
  calls: 'kingpost_calls_total',
  failures: 'kingpost_failures_total',
  latency: 'kingpost_call_duration_seconds',
}
const defaultBuckets = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10]

/**
 * Records the calls, failures and latency of each function and page, for Prometheus. Needs the package `prom-client`.
 *
 * | Metric | Labels | What it counts |
 * |---|---|---|
 * | `kingpost_calls_total` | `function` | Calls that have ended, on any transport. A page is named by its route. |
 * | `kingpost_failures_total` | `function`, `code` | Calls that failed or were refused |
 * | `kingpost_call_duration_seconds` | `function` | A histogram of how long calls took |
 *
 * A stream is counted when it ends, and has no latency. A stream whose client leaves has not failed. A request for an
 * unknown function creates no series.
 */
export function metrics(options: MetricsOptions = {}): Plugin {
  checkOptions('metrics', options, {
    path: pathRule,
    token: ['a string', (value) => typeof value === 'string'],
    public: booleanRule,
    buckets: ['a list of seconds', (value) => Array.isArray(value) && value.every(Number.isFinite)],
    registry: ['a prom-client Registry', (value) => 'metrics' in Object(value)],
  })
  const { path = '/metrics', buckets = defaultBuckets } = options
  if (options.public && options.token) throw new TypeError('metrics() has both a token and public: true. Remove one.')
  let meters: Meters | undefined

  return definePlugin({
    name: 'metrics',
    version: '1.0.0',
    description: 'Serves calls, failures and latency by function, for Prometheus.',

    async init({ contract }) {
      meters = await createMeters(options.registry as Registry | undefined, buckets, meters)
      // Each series starts at 0, because Prometheus's `rate()` would miss the call that creates a series.
      for (const { name } of contract.functions) meters.calls.inc({ function: name }, 0)
    },

    shutdown() {
      for (const name of Object.values(names)) meters?.registry.removeSingleMetric(name)
    },

    hooks: {
      after({ name, duration, failure, isStream }) {
        meters?.calls.inc({ function: name })
        // A stream lasts until its client leaves. So its duration and its abort say nothing about the app's health.
        if (failure && !(isStream && failure.code === 'ABORTED'))
          meters?.failures.inc({ function: name, code: failure.code })
        if (!isStream) meters?.latency.observe({ function: name }, duration / 1000)
      },
    },

    routes: {
      async [`GET ${path}` as const](request: RouteRequest) {
        authorizeScraper(request, options)
        const { registry } = meters as Meters
        return {
          headers: { 'content-type': registry.contentType, 'cache-control': 'no-store' },
          body: await registry.metrics(),
        }
      },
    },
  })
}

async function createMeters(
  userRegistry: Registry | undefined,
  buckets: number[],
  previous: Meters | undefined,
): Promise<Meters> {
  const { default: client } = await loadPromClient()
  const registry = userRegistry ?? previous?.registry ?? new client.Registry()
  const shared = { registers: [registry], labelNames: ['function' as const] }
  if (!userRegistry && !previous) client.collectDefaultMetrics({ register: registry })

  return {
    registry,
    calls: new client.Counter({ ...shared, name: names.calls, help: 'Calls that have ended, failed ones too.' }),
    failures: new client.Counter({
      ...shared,
      name: names.failures,
      help: 'Calls that failed or were refused.',
      labelNames: ['function', 'code'],
    }),
    latency: new client.Histogram({
      ...shared,
      name: names.latency,
      help: 'How long calls took, streams aside.',
      buckets,
    }),
  }
}

/** Throws unless the request may read the metrics, which reveal function names and traffic. */
function authorizeScraper(request: RouteRequest, { token, public: isPublic }: MetricsOptions): void {
  if (isPublic) return

  if (token) {
    const [expected, received] = [`Bearer ${token}`, request.header('authorization') ?? ''].map((text) =>
      createHash('sha256').update(text).digest(),
    )
    if (timingSafeEqual(expected as Buffer, received as Buffer)) return
    request.setHeader('www-authenticate', 'Bearer')
    throw fail('UNAUTHORIZED', { message: 'To read the metrics, send their bearer token in the Authorization header.' })
  }

  const isForwarded = ['x-forwarded-for', 'forwarded', 'x-real-ip'].some((name) => request.header(name))
  if (isForwarded || !/^(127\.|::1$|::ffff:127\.)/.test(request.ip ?? ''))
    throw fail('FORBIDDEN', {
      message:
        'Metrics are served only to this machine. To allow other machines, give metrics() a token, or public: true.',
    })
}
