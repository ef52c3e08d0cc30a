import { context, SpanKind, SpanStatusCode, trace } from '@opentelemetry/api'
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks'
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base'
import * as conventions from '@opentelemetry/semantic-conventions'
import { mermaid, metrics, sortable, tracing } from 'kingpost/plugins'
import { Counter, Registry } from 'prom-client'
import { describe, expect, test, vi } from 'vitest'
import { launchWatchedBrowser, styleOf } from '../pages/support.ts'
import { serveWith } from './support.ts'

const open = await launchWatchedBrowser()

describe('metrics', () => {
  test('counts calls, failures and latency by function, on every transport', async () => {
    const { send, rpc, post } = await serveWith([metrics({ buckets: [0.001, 20] })])
    await Promise.all([
      send('/api/double?value=1'),
      rpc('double', [2]),
      rpc('double', ['x']),
      post('/api/inner', []),
      send('/api/count?to=2'),
      send('/'),
      send('/a'),
      send('/b'),
      rpc('made.up'),
    ])
    const { text, headers } = await send('/metrics')

    expect(headers.get('content-type')).toContain('text/plain; version=0.0.4')
    expect(text.split('\n')).toEqual(
      expect.arrayContaining([
        'kingpost_calls_total{function="double"} 3',
        'kingpost_calls_total{function="add"} 0',
        'kingpost_calls_total{function="count"} 1',
        'kingpost_calls_total{function="/"} 1',
        'kingpost_failures_total{function="/*",code="NOT_FOUND"} 2',
        'kingpost_failures_total{function="double",code="INVALID_INPUT"} 1',
        'kingpost_call_duration_seconds_bucket{le="0.001",function="inner"} 0',
        'kingpost_call_duration_seconds_bucket{le="20",function="inner"} 1',
      ]),
    )
    expect(text).toContain('process_resident_memory_bytes')
    expect(text).not.toMatch(/made\.up|duration_seconds_count\{function="count"/)
  })

  test('is for this machine alone, unless it has a token or is public', async () => {
    const from = { headers: { 'x-forwarded-for': '203.0.113.9' } }
    const [local, guarded, open] = await Promise.all(
      [{}, { token: 'sesame' }, { public: true }].map((options) => serveWith([metrics(options)])),
    )

    expect((await local.send('/metrics', from)).status).toBe(403)
    expect((await open.send('/metrics', from)).status).toBe(200)
    expect((await guarded.send('/metrics')).status).toBe(401)
    expect(
      (await guarded.send('/metrics', { headers: { ...from.headers, authorization: 'Bearer sesame' } })).status,
    ).toBe(200)
  })

  test.each([
    [{ tokn: 'sesame' }, 'metrics() has no option tokn.'],
    [{ public: 'false' }, 'metrics(): public must be true or false.'],
    [{ path: 'stats' }, 'metrics(): path must be a path'],
  ])('refuses the options %o', (options, message) => {
    expect(() => metrics(options)).toThrow(message)
  })

  test("serves a registry of the app's own, at its own path", async () => {
    const registry = new Registry()
    new Counter({ name: 'orders_total', help: 'Orders', registers: [registry] }).inc(3)
    const { send } = await serveWith([metrics({ registry, path: '/stats' })])

    expect((await send('/stats')).text).toMatch(/orders_total 3[\s\S]*kingpost_calls_total/)
  })
})

describe('tracing', async () => {
  const exporter = new InMemorySpanExporter()
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable())
  trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }))
  const { url, post, send } = await serveWith([tracing()])
  const [traceId, spanId] = ['4bf92f3577b34da6a3ce929d0e0e4736', '00f067aa0ba902b7']

  async function spansOf(work) {
    exporter.reset()
    await work
    return exporter.getFinishedSpans()
  }

  test("continues the caller's trace, and is the parent of the function's own spans", async () => {
    const [inner, call] = await spansOf(post('/api/inner', [], { traceparent: `00-${traceId}-${spanId}-01` }))

    expect(call).toMatchObject({
      name: 'inner',
      kind: SpanKind.SERVER,
      parentSpanContext: { traceId, spanId },
      attributes: { 'rpc.method': 'inner' },
    })
    expect(inner.parentSpanContext).toMatchObject({ traceId, spanId: call.spanContext().spanId })
  })

  test('has the attributes of the current conventions, and the older rpc.system', async () => {
    const [span] = await spansOf(send('/api/double?value=1'))
    expect(span.attributes).toEqual({
      [conventions.ATTR_RPC_SYSTEM_NAME]: 'kingpost',
      [conventions.ATTR_RPC_METHOD]: 'double',
      [conventions.ATTR_RPC_STATUS_CODE]: 'OK',
      [conventions.ATTR_SERVER_ADDRESS]: '127.0.0.1',
      [conventions.ATTR_SERVER_PORT]: Number(new URL(url).port),
      'rpc.system': 'kingpost',
      'kingpost.request_id': expect.any(String),
    })

    const [refused] = await spansOf(send('/api/double?value=x'))
    expect(refused.attributes).toMatchObject({ 'rpc.status_code': 'INVALID_INPUT', 'error.type': 'INVALID_INPUT' })
  })

  test.each([
    ['http, rpc', undefined],
    ['rpc,rpc/dup', 'kingpost'],
  ])('with the opt-in %s, rpc.system is %s', async (optIn, system) => {
    vi.stubEnv('OTEL_SEMCONV_STABILITY_OPT_IN', optIn)
    const { app } = await serveWith([tracing()]).finally(() => vi.unstubAllEnvs())
    const [{ attributes }] = await spansOf(app.fetch('https://[::1]/api/double?value=1'))

    expect(attributes).toMatchObject({ 'rpc.system.name': 'kingpost', 'server.address': '::1', 'server.port': 443 })
    expect(attributes['rpc.system']).toBe(system)
  })

  test('gives each call of a batch a span, refused ones too, and only a fault of the server is an error', async () => {
    const spans = await spansOf(
      post(
        '/rpc',
        ['double', 'secret', 'broken'].map((method, id) => ({
          jsonrpc: '2.0',
          id,
          method,
          params: method === 'double' ? [1] : [],
        })),
      ),
    )
    const byName = Object.fromEntries(
      spans.map(({ name, status, attributes, events }) => [
        name,
        [status.code, attributes['error.type'], events[0]?.attributes['exception.message']],
      ]),
    )

    expect(byName).toEqual({
      double: [SpanStatusCode.UNSET, undefined, undefined],
      secret: [SpanStatusCode.UNSET, 'UNAUTHORIZED', undefined],
      broken: [SpanStatusCode.ERROR, 'INTERNAL', 'The disk is full.'],
    })
  })

  test('starts a new trace for a malformed traceparent, and keeps to a decision not to sample', async () => {
    const [span] = await spansOf(send('/', { headers: { traceparent: `00-${'0'.repeat(32)}-${spanId}-01` } }))
    expect([span.name, span.parentSpanContext]).toEqual(['/', undefined])
    expect(await spansOf(send('/', { headers: { traceparent: `00-${traceId}-${spanId}-00` } }))).toEqual([])
  })
})

describe.each([undefined, 'strict'])('with csp %s', async (csp) => {
  const { url, send } = await serveWith([mermaid(), sortable()], { csp })

  test('sortable saves the order after a drag, and after a move by keyboard', async () => {
    const page = await open(`${url}/list`)
    await page.waitForFunction(() =>
      Object.keys(document.querySelector('form')).some((key) => key.startsWith('Sortable')),
    )

    await page.getByText('Item 2').press('Alt+ArrowUp')
    await page.getByText('2 1 3').waitFor()
    expect(await page.evaluate(() => document.activeElement.textContent)).toBe('Item 2')

    await page.locator('[data-id="2"]').dragTo(page.locator('[data-id="3"]'), { targetPosition: { x: 300, y: 60 } })
    await page.getByText('1 3 2').waitFor()
    expect(page.faults).toEqual([])
  })

  test("mermaid draws from this server alone, in the theme's colours, and again when its source or the theme changes", async () => {
    const page = await open(`${url}/diagram`)
    const fill = () => styleOf(page, '[role=img] .node rect', 'fill')
    await page.locator('svg').getByText('Start', { exact: true }).waitFor()
    const light = await fill()

    await page.getByText('Redraw').click()
    await page.locator('svg').getByText('Other', { exact: true }).waitFor()
    await page.getByText('Theme').click()
    await expect.poll(fill, { timeout: 20_000 }).not.toBe(light)

    expect(Number(/\d+/.exec(light))).toBeGreaterThan(200)
    expect(page.loaded.filter((each) => !each.startsWith(url))).toEqual([])
    expect(page.faults).toEqual([])
  })

  test('mermaid keeps markup in a label from running, and says why a source is wrong', async () => {
    const withSource = (source) => open(`${url}/diagram?source=${encodeURIComponent(source)}`)
    const page = await withSource('flowchart LR\n  a["Box <img src=x onerror=window.hit=1>"]')
    await page.locator('svg').getByText('Box').waitFor()
    expect(await page.locator('[onerror]').count()).toBe(0)

    await (await withSource('flowchart LR\n  a -->')).getByText('Parse error').waitFor()
  })

  test('mermaid costs other pages nothing, and serves only its own files', async () => {
    expect((await open(url)).loaded.filter((each) => /mermaid|sortable/.test(each))).toEqual([])

    const [folder] = /\/_kingpost\/mermaid\/[\d.]+\//.exec((await send('/diagram')).text)
    expect((await send(`${folder}mermaid.esm.min.mjs`)).status).toBe(200)
    expect((await send(`${folder}..%2Fpackage.json`)).status).toBe(404)
  })
})
