// The files in events/ were not recorded from AWS. They were modelled on AWS's sample for payload format 2.0 (in
// the test data of aws/aws-lambda-go), and test/hosts/workers.test.ts checks them against @types/aws-lambda.
import { readFileSync } from 'node:fs'
import { PassThrough } from 'node:stream'
import { text } from 'node:stream/consumers'
import { gunzipSync } from 'node:zlib'
import { createApp, mutation, query } from 'kingpost'
import { loadApp } from 'kingpost/node'
import { memoryStore } from 'kingpost/store'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { atEnd, createProject } from '../support/project.ts'

const readEvent = (name) => JSON.parse(readFileSync(new URL(`./events/${name}.json`, import.meta.url), 'utf8'))
const [functionUrl, httpApi] = ['function-url', 'http-api'].map(readEvent)

const project = createProject({
  'app.ts': `import { createApp, query, type Context } from 'kingpost'
    declare const api: {
      describe(ctx: Context, input: { name: string; tags: string[] }): unknown
      address(ctx: Context): string | undefined
      limited(): number
      signIn(ctx: Context): void
      echo(file: File): File
      repeat(count: number): string
      count(ctx: Context, isEndless: boolean): AsyncGenerator<number>
      later(ctx: Context, isEndless: boolean): void
    }
    export default createApp({ api })`,
})

async function start(options = {}, limited = () => 1) {
  const [logs, events] = [[], []]
  const log = (_, message) => logs.push(message)
  const api = {
    describe: query((ctx, input) => ({ ...input, ip: ctx.ip, url: String(ctx.url), theme: ctx.cookie('theme') })),
    address: query((ctx) => ctx.ip),
    limited,
    signIn: (ctx) => void ['a', 'b'].map((name) => ctx.setCookie(name, '1', { expires: new Date(2e12) })),
    echo: (file) => file,
    repeat: query((count) => 'é'.repeat(count)),
    count: query(async function* (ctx, isEndless) {
      try {
        yield* [1, 2]
        if (isEndless) await new Promise((resolve) => ctx.signal.addEventListener('abort', resolve))
      } finally {
        events.push('ended')
      }
    }),
    later: (ctx, isEndless) =>
      ctx.waitUntil(new Promise((resolve) => isEndless || setTimeout(resolve, 30)).then(() => events.push('done'))),
  }
  const logger = { info() {}, warn: log, error: log }
  const app = await loadApp(project.path('app.ts'), {
    module: { default: createApp({ api, logger, limits: { shutdown: 50 }, ...options }) },
  })
  atEnd(() => app.close())
  return { app, logs, events }
}

function toEvent(method, target, changes = {}, base = functionUrl) {
  const [rawPath, rawQueryString = ''] = target.split('?')
  const requestContext = { ...base.requestContext, http: { ...base.requestContext.http, method, path: rawPath } }
  return {
    ...base,
    rawPath,
    rawQueryString,
    requestContext,
    ...changes,
    headers: { ...base.headers, ...changes.headers },
  }
}

const postJson = (path, value) =>
  toEvent('POST', path, { headers: { 'content-type': 'application/json' }, body: JSON.stringify(value) })
const withTimeLeft = (time) => ({ getRemainingTimeInMillis: () => time })
const oneCall = mutation(() => 1, { rateLimit: { limit: 1, window: 60_000 } })

afterEach(() => {
  vi.unstubAllEnvs()
  vi.unstubAllGlobals()
})

describe('app.fetch', () => {
  const request = (headers) => new Request('http://localhost/api/address', { headers })

  test('takes the address from its options, and from no header and no other second argument', async () => {
    const { app } = await start()
    const read = async (...values) => (await app.fetch(...values)).json()
    const ctx = { waitUntil() {} }

    expect(await read(request(), { ip: '::ffff:192.0.2.1' })).toBe('192.0.2.1')
    expect(await read('/api/address', { ip: '2001:db8::1' })).toBe('2001:db8::1')
    expect(await read(request(), { remoteAddr: { hostname: '192.0.2.2', transport: 'tcp' } })).toBe('192.0.2.2')
    for (const others of [[], [{ ip: null }], [{ params: Promise.resolve({}) }], [{ ip: '192.0.2.3' }, ctx]])
      expect(await read(request({ 'cf-connecting-ip': '192.0.2.4' }), ...others)).toBe(null)
    await expect(read(request(), { ip: '192.0.2.1, 192.0.2.2' })).rejects.toThrow('one IP address')
    await expect(read(request(), { ip: () => '' })).rejects.toThrow('type function')
  })

  test('gives each address its own rate limit', async () => {
    const { app } = await start({}, oneCall)
    const statuses = []
    for (const ip of ['192.0.2.1', '192.0.2.2', '192.0.2.1'])
      statuses.push((await app.fetch('/api/limited', { method: 'POST', ip })).status)
    expect(statuses).toEqual([200, 200, 429])
  })

  test.each(['its options', "Vercel's context"])('hands background work to the waitUntil of %s', async (source) => {
    const { app, events } = await start()
    const waitUntil = vi.fn()
    if (source !== 'its options') vi.stubGlobal(Symbol.for('@vercel/request-context'), { get: () => ({ waitUntil }) })

    await app.fetch('/api/later', { method: 'POST', body: '[false]', ...(source === 'its options' && { waitUntil }) })
    await waitUntil.mock.calls[0][0]
    expect(events).toEqual(['done'])
  })
})

describe('app.lambda', async () => {
  const { app, logs, events } = await start()

  test.each([functionUrl, httpApi])('reads the query, the cookies and the address at $headers.host', async (event) => {
    const { statusCode, body, isBase64Encoded } = await app.lambda(event, {})
    const url = `https://${event.headers.host}/api/describe?${event.rawQueryString}`
    expect([statusCode, isBase64Encoded]).toEqual([200, false])
    expect(JSON.parse(body)).toEqual({ name: 'Zoë', tags: ['a', 'b'], ip: '203.0.113.7', theme: 'dark', url })
  })

  test('keeps a stage that the app expects, and tells a stage from a path of the same name', async () => {
    const getStatus = async (target, path, stage) => {
      const event = toEvent('GET', path, {}, httpApi)
      return (await target.lambda({ ...event, requestContext: { ...event.requestContext, stage } })).statusCode
    }
    expect(await getStatus((await start({ paths: { base: '/prod' } })).app, '/prod/api/address', 'prod')).toBe(200)
    expect(await getStatus(app, '/api/api/address', 'api')).toBe(200)
    expect(await getStatus(app, '/api/address', 'api')).toBe(200)
    expect(await getStatus(app, '/production/api/address', 'prod')).toBe(404)
  })

  test('returns each cookie by itself', async () => {
    const { cookies, headers } = await app.lambda(toEvent('POST', '/api/signIn'))
    expect(cookies).toEqual([expect.stringMatching(/^a=1.*Secure/), expect.stringMatching(/^b=1.*Expires=Wed, /)])
    expect(headers).not.toHaveProperty('set-cookie')
  })

  test('takes and returns binary bodies, and compresses', async () => {
    const bytes = Buffer.from([0, 255, 128, 13, 10])
    const form = new FormData()
    form.append('file', new File([bytes], 'a.txt', { type: 'text/plain' }))
    const encoded = new Response(form)
    const headers = Object.fromEntries(encoded.headers)
    const body = Buffer.from(await encoded.arrayBuffer()).toString('base64')

    const echoed = await app.lambda(toEvent('POST', '/api/echo', { headers, body, isBase64Encoded: true }))
    expect(echoed).toMatchObject({ statusCode: 200, isBase64Encoded: true, body: bytes.toString('base64') })

    const packed = await app.lambda(toEvent('GET', '/api/repeat/5000', { headers: { 'accept-encoding': 'gzip' } }))
    expect(packed).toMatchObject({ isBase64Encoded: true, headers: { 'content-encoding': 'gzip' } })
    expect(JSON.parse(gunzipSync(Buffer.from(packed.body, 'base64')))).toHaveLength(5000)
  })

  test('answers bad requests, and says when a response is too large', async () => {
    expect((await app.lambda(postJson('/api/later', ['soon']))).statusCode).toBe(422)
    expect((await app.lambda(toEvent('GET', '/api/address', { headers: { host: 'a/b' } }))).statusCode).toBe(400)
    expect((await app.lambda(toEvent('GET', '/api/address', { headers: { 'x-name': '名前' } }))).statusCode).toBe(200)
    expect(await app.lambda(toEvent('HEAD', '/api/address'))).toMatchObject({ statusCode: 200, body: '' })
    expect(await app.lambda(toEvent('GET', '/api/repeat/3200000'))).toMatchObject({
      statusCode: 500,
      body: expect.stringContaining('6 MiB'),
    })
  })

  test('returns a whole stream, and ends an endless one before the timeout', async () => {
    expect((await app.lambda(toEvent('GET', '/api/count/false'))).body).toMatch(/data: 1\n.*data: 2\n.*event: done/s)

    const { body } = await app.lambda(toEvent('GET', '/api/count/true'), withTimeLeft(1000))
    expect(body).toMatch(/data: 2\n\n$/)
    expect([events.splice(0), logs.at(-1)]).toEqual([['ended', 'ended'], expect.stringContaining('streamifyResponse')])
  })

  test('writes to the stream of streamifyResponse as values come', async () => {
    const heads = []
    vi.stubGlobal('awslambda', { HttpResponseStream: { from: (stream, head) => heads.push(head) && stream } })
    const stream = new PassThrough()

    const [body] = await Promise.all([text(stream), app.lambda(toEvent('GET', '/api/count/false'), stream, {})])
    expect(heads).toMatchObject([{ statusCode: 200, headers: { 'content-type': 'text/event-stream' }, cookies: [] }])
    expect([body, events.splice(0), app.lambda.length]).toEqual([expect.stringContaining('event: done'), ['ended'], 1])
  })

  test('finishes background work before it returns, but not past the timeout', async () => {
    await app.lambda(postJson('/api/later', [false]), withTimeLeft(60_000))
    expect(events).toEqual(['done'])
    expect((await app.lambda(postJson('/api/later', [true]), withTimeLeft(510))).statusCode).toBeLessThan(300)
    expect(logs.at(-1)).toContain('Background work was still running')
  })

  test.each([
    [{ httpMethod: 'GET', path: '/', requestContext: { stage: 'prod' } }, 'from a REST API'],
    [{ httpMethod: 'GET', path: '/', requestContext: { elb: {} } }, 'from an Application Load Balancer'],
    [{ Records: [{ eventSource: 'aws:sqs' }] }, 'from a queue'],
    [null, 'not an HTTP request'],
  ])('refuses the event %j', (event, message) => expect(app.lambda(event)).rejects.toThrow(message))
})

describe('the warning about the memory store', () => {
  const warning = (host) => [expect.stringContaining(`memory store on ${host}`)]

  test.each([
    ['VERCEL', 'Vercel'],
    ['NETLIFY', 'Netlify'],
    ['AWS_LAMBDA_FUNCTION_NAME', 'AWS Lambda'],
  ])('comes at the start where %s is set, for sessions or limits', async (variable, host) => {
    vi.stubEnv(variable, '1')
    vi.stubEnv('KINGPOST_SECRET', 's'.repeat(32))
    expect((await start({ session: {} })).logs).toEqual(warning(host))
    expect((await start({ store: memoryStore() }, oneCall)).logs).toEqual(warning(host))
    expect((await start()).logs).toEqual([])

    const { isOfOneProcess: _, ...store } = memoryStore()
    expect((await start({ session: {}, store })).logs).toEqual([])
  })

  test('comes once, when an event shows the host or a call first needs the store', async () => {
    const limited = await start({}, oneCall)
    expect(limited.logs).toEqual([])
    for (const _ of [1, 2]) await limited.app.lambda(toEvent('POST', '/api/limited'))
    expect(limited.logs).toEqual(warning('AWS Lambda'))

    const { app, logs } = await start()
    await app.lambda(toEvent('POST', '/api/limited', { headers: { 'idempotency-key': crypto.randomUUID() } }))
    expect(logs).toEqual(warning('AWS Lambda'))
  })
})
