import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { createRequire } from 'node:module'
import { describe, expect, test } from 'vitest'
import { launchWatchedBrowser } from '../../test/pages/support.ts'
import { startServer } from '../../test/support/command.ts'
import { atEnd, root } from '../../test/support/project.ts'
import { parseMetrics } from './prometheus.ts'
import { parseTargets } from './scraping.ts'
import { addUp, quantile, successRate, trafficBetween } from './traffic.ts'

const open = await launchWatchedBrowser()
const axe = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8')
const start = (env = {}) =>
  startServer({ folder: root }, ['start', 'examples/dashboard/app.ts'], {
    env: { KINGPOST_SECRET: 's'.repeat(40), ...env },
  })
const figure = (page, title) => page.locator(`section h2:text-is("${title}") + div p`)

/** The metrics of another kind of server, in which one call in ten fails and half take under 100 ms. */
const metricsAfter = (calls) => `# TYPE http_request_duration_seconds histogram
http_request_duration_seconds_bucket{le="0.1",path="/a \\"}"} ${calls / 2}
http_request_duration_seconds_bucket{le="0.3",path="/a \\"}"} ${calls}
http_request_duration_seconds_bucket{le="+Inf",path="/a \\"}"} ${calls}
http_request_duration_seconds_count{code="200"} ${calls * 0.9} 1700000000000\r
http_request_duration_seconds_count{code="503"} ${calls * 0.1}
`

describe('figures', () => {
  const between = (before, after) =>
    trafficBetween(parseMetrics(metricsAfter(before)), parseMetrics(metricsAfter(after)))

  test('come from what has grown between two scrapes', () => {
    const traffic = between(1000, 1100)
    expect([traffic.calls, successRate(traffic), quantile(traffic, 0.5)]).toEqual([100, 90, 100])
    expect(quantile(traffic, 0.99)).toBeCloseTo(296)
  })

  test('count from zero after a restart, and are missing with no calls', () => {
    expect(between(1000, 20).calls).toBe(20)
    expect([successRate(between(20, 20)), quantile(between(20, 20), 0.5)]).toEqual([undefined, undefined])
    expect(trafficBetween([], parseMetrics('up 1'))).toBeUndefined()
  })

  test('add up over targets with other buckets', () => {
    const slow = { calls: 100, failures: 0, buckets: [{ low: 1, high: 2, count: 100 }] }
    expect(quantile(addUp([between(0, 100), slow]), 0.75)).toBe(1500)
  })

  test('are refused from a page or a setting that is something else', () => {
    expect(() => parseMetrics('<html>\nSign in')).toThrow('not Prometheus text')
    expect(() => parseTargets('api=localhost:3000')).toThrow('not like name=http://host:port/metrics')
  })
})

test('it watches itself, and its button sends real load', async () => {
  const { url } = await start()
  const page = await open(url)
  await page.getByRole('button', { name: 'Send load' }).click()

  await expect
    .poll(async () => Number(await figure(page, 'Calls a second').textContent()), { timeout: 20_000 })
    .toBeGreaterThan(2)
  expect(await figure(page, 'Latency, p99').textContent()).toMatch(/^[\d.]+ m?s$/)
  expect(await (await fetch(`${url}/metrics`)).text()).toMatch(/kingpost_calls_total\{function="stretch"\} [1-9]/)
  expect(page.faults).toEqual([])
})

test('it scrapes a target once a round for any number of viewers, and shows when it goes down', async () => {
  const scrapes = []
  const target = createServer((request, response) =>
    response.end(metricsAfter(100 * scrapes.push({ at: Date.now(), token: request.headers.authorization }))),
  )
  await new Promise((resolve) => target.listen(0, '127.0.0.1', resolve))
  atEnd(() => target.close())

  const { url } = await start({ DASHBOARD_TARGETS: `sh"op=http://sesame@127.0.0.1:${target.address().port}/metrics` })
  const pages = [await open(url), await open(url, { colorScheme: 'dark' }), await open(url)]
  for (const page of pages)
    await expect.poll(() => figure(page, 'Success rate').textContent(), { timeout: 20_000 }).toBe('90%')

  expect(scrapes.length).toBeLessThanOrEqual((Date.now() - scrapes[0].at) / 2000 + 2)
  expect(scrapes[0].token).toBe('Bearer sesame')

  const first = await (await fetch(url)).text()
  for (const part of ['Calls are failing', '90%', '<path d="M', 'The collector scrapes sh&quot;op (up)'])
    expect(first).toContain(part)
  expect(first).not.toContain('sesame')

  target.close().closeAllConnections()
  for (const page of pages.slice(0, 2)) {
    await page.getByText('1 of 1 target down').waitFor()
    await page.getByText('sh"op is down').waitFor()
    await page.getByRole('heading', { name: 'Map' }).scrollIntoViewIfNeeded()
    await page.locator('svg .node.down').getByText('sh"op').waitFor()
    expect(
      await page.evaluate(
        `${axe}; axe.run({ iframes: false }).then(({ violations }) => violations.map(({ id, nodes }) => id + nodes[0].html))`,
      ),
    ).toEqual([])
  }
})
