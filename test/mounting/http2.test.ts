import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { connect, createSecureServer, createServer } from 'node:http2'
import { createRequire } from 'node:module'
import { json } from 'node:stream/consumers'
import { definePlugin, query } from 'kingpost'
import { afterAll, describe, expect, test, vi } from 'vitest'
import { multipart } from '../files/support.ts'
import { eventually, open, untilAborted } from '../sockets/support.ts'
import { typeCheck } from '../support/command.ts'
import { atEnd, createProject, root } from '../support/project.ts'
import { appsTypedBy } from '../support/serve.ts'

const requireServer = createRequire(`${root}test/tools/servers/`)
const start = appsTypedBy(`
  import { type Context, createApp, query } from 'kingpost'
  async function* watch(ctx: Context): AsyncGenerator<string> {}
  export default createApp({
    api: {
      caller: query((ctx: Context): unknown => null),
      echo: (text?: string) => text,
      take: (file: File) => file.size,
      wait: async (ctx: Context) => {},
      watch: query(watch),
      download: query((ctx: Context) => new Response()),
    },
  })`)

const warnings = []
process.on('warning', ({ message }) => warnings.push(message))

async function startApp(options = {}) {
  const events = []
  const logger = { info() {}, warn: vi.fn(), error: vi.fn() }
  const api = {
    caller: query((ctx) => {
      ctx.setHeader('keep-alive', 'timeout=5')
      ctx.setHeader('upgrade', 'h2c')
      ctx.setCookie('first', '1')
      ctx.setCookie('second', '2')
      return { url: ctx.url.href, ip: ctx.ip, headers: Object.fromEntries(ctx.headers), b: ctx.cookie('b') }
    }),
    echo(text) {
      events.push(`echo ${text}`)
      return text
    },
    take: (file) => file.size,
    async wait(ctx) {
      events.push('waiting')
      await untilAborted(ctx).finally(() => events.push('call left'))
    },
    watch: query(async function* (ctx) {
      yield 'first'
      await untilAborted(ctx).finally(() => events.push('stream left'))
    }),
    download: query(() => {
      const pull = (controller) => controller.enqueue(new Uint8Array(10_000))
      return new Response(new ReadableStream({ pull, cancel: () => void events.push('download left') }))
    }),
  }
  const limits = { body: 50_000, upload: 200_000 }
  return { events, logger, ...(await start({ api, logger, hosts: ['shop.test'], limits, ...options })) }
}

/** Listens on a free port, and connects one HTTP/2 session to it. */
async function connectTo(server, ca) {
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const url = `${ca ? 'https' : 'http'}://127.0.0.1:${server.address().port}`
  const session = connect(url, { ca })
  atEnd(() => {
    session.destroy()
    server.close()
  })

  const begin = (path, headers, options) => session.request({ ':path': path, ...headers }, options)
  async function send(path, headers = {}, body = undefined) {
    const stream = begin(path, body ? { ':method': 'POST', 'content-type': 'application/json', ...headers } : headers)
    if (body) stream.end(body)
    const [head] = await once(stream, 'response')
    let text = ''
    await once(
      stream.setEncoding('utf8').on('data', (chunk) => (text += chunk)),
      'end',
    )
    return { status: head[':status'], head, body: text && JSON.parse(text) }
  }
  return { url, session, begin, send }
}

const hosts = {
  'node:http2': (app) => createServer(app.listener),
  async Fastify(app) {
    const host = requireServer('fastify')({ http2: true })
    await host.register(app.fastify).ready()
    return host.server
  },
  Hono(app) {
    const { fetch } = new (requireServer('hono').Hono)().use(app.hono)
    return requireServer('@hono/node-server').createAdaptorServer({ fetch, createServer, overrideGlobalObjects: false })
  },
}

describe.each(Object.keys(hosts))('HTTP/2 with %s', async (name) => {
  const { app, events, logger } = await startApp()
  const { begin, send } = await connectTo(await hosts[name](app))
  afterAll(() => expect([logger.error.mock.calls, warnings]).toEqual([[], []]))

  test(':authority gives the URL, and must be one of hosts', async () => {
    const { body } = await send('/api/caller?a=1', { ':authority': 'shop.test:8443' })
    expect(body).toMatchObject({ url: 'http://shop.test:8443/api/caller?a=1', ip: '127.0.0.1' })

    expect((await send('/api/caller', { ':authority': 'other.test' })).status).toBe(403)
    expect((await send('/api/caller', { ':authority': 'other.test', host: 'shop.test' })).status).toBe(403)
    expect((await send('/api/caller', { host: 'other.test' })).status).toBe(403)
  })

  test('the origin of a mutation is compared with :authority', async () => {
    const post = (origin) => send('/api/echo', { ':authority': 'shop.test', origin }, '["a"]')
    expect([(await post('http://shop.test')).status, (await post('http://other.test')).status]).toEqual([200, 403])
  })

  test('split cookies are joined, and pseudo-headers and connection headers are left out', async () => {
    const { head, body } = await send('/api/caller', { ':authority': 'shop.test', cookie: ['a=1', 'b=2'] })
    expect([body.headers, body.b, head['set-cookie'].length]).toEqual([
      { host: 'shop.test', cookie: 'a=1; b=2' },
      '2',
      2,
    ])
    expect([head['keep-alive'], head.upgrade]).toEqual([undefined, undefined])
  })

  test('HEAD and a notification get no body', async () => {
    expect(await send('/api/caller', { ':method': 'HEAD' })).toMatchObject({ status: 200, body: '' })
    expect(await send('/rpc', {}, '{"jsonrpc":"2.0","method":"echo"}')).toMatchObject({ status: 204, body: '' })
  })

  test('a body needs no content-length, and still has its limit', async () => {
    const upload = (size) =>
      send('/api/take', { 'content-type': multipart.type }, multipart.start + 'x'.repeat(size) + multipart.end)

    expect((await send('/api/echo', {}, `["${'é'.repeat(20_000)}"]`)).body).toHaveLength(20_000)
    expect((await upload(150_000)).body).toBe(150_000)
    expect((await send('/api/echo', {}, `["${'x'.repeat(900_000)}"]`)).status).toBe(413)
    expect((await upload(900_000)).status).toBe(413)
  })

  test.each([
    [{}, undefined],
    [{}, new Error('The caller left.')],
    [{ 'content-length': '20' }, undefined],
  ])('a body with %o that is cancelled with %s never reaches the function', async (length, reason) => {
    const headers = { ':method': 'POST', 'content-type': 'application/x-www-form-urlencoded', ...length }
    const stream = begin('/api/echo', headers).on('error', () => {})
    stream.write('text=cut')
    await send('/api/caller')
    stream.destroy(reason)

    await send('/api/caller')
    await send('/api/caller')
    expect(events).not.toContain('echo cut')
  })

  test('a call, a stream of events and a download stop when the caller cancels', async () => {
    const call = begin('/api/wait', { ':method': 'POST' }).end()
    const [stream, download] = [begin('/api/watch'), begin('/api/download')]
    const [[first]] = await Promise.all([once(stream, 'data'), once(download, 'readable')])
    expect(String(first)).toContain('data: "first"')
    await eventually(() => expect(events).toContain('waiting'))

    for (const each of [call, stream, download]) each.close(8)
    await eventually(() =>
      expect(events).toEqual(expect.arrayContaining(['call left', 'stream left', 'download left'])),
    )
  })
})

test('a body that stalls gets a 408, and the connection stays usable', async () => {
  const { app } = await startApp({ limits: { stall: 100 } })
  const { begin, send } = await connectTo(createServer(app.listener))
  const stream = begin('/api/echo', { ':method': 'POST', 'content-type': 'application/json' })
  stream.write('[')

  expect((await once(stream, 'response'))[0][':status']).toBe(408)
  expect([(await send('/api/caller')).status, warnings]).toEqual([200, []])
})

test('a download that breaks off does not look complete', async () => {
  const pull = (controller) => controller.error(new Error('The disk failed.'))
  const middleware = () =>
    new Response(new ReadableStream({ start: (controller) => controller.enqueue(Buffer.from('a')), pull }))
  const { app } = await startApp({ plugins: [definePlugin({ name: 'broken', version: '1.0.0', middleware })] })
  const { send } = await connectTo(createServer(app.listener))
  await expect(send('/')).rejects.toThrow('NGHTTP2_INTERNAL_ERROR')
})

test('a body with no content-length that the host has parsed is not lost', async () => {
  const { app } = await startApp()
  const server = createServer(async (request, response) => {
    request.body = await json(request.iterator({ destroyOnReturn: false }))
    app.listener(request, response)
  })
  expect((await (await connectTo(server)).send('/api/echo', {}, '["a"]')).body).toBe('a')
})

test.each([
  [undefined, 'http:'],
  [['loopback'], 'https:'],
])('with trustProxy %j, the :scheme https on a plain connection gives %s', async (trustProxy, protocol) => {
  const { send } = await connectTo(createServer((await startApp({ trustProxy })).app.listener))
  expect(new URL((await send('/api/caller', { ':scheme': 'https' })).body.url).protocol).toBe(protocol)
})

test('over TLS, cookies are Secure, and WebSockets work through allowHTTP1', async () => {
  const { app, project } = await startApp()
  const words = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout key.pem -out cert.pem'
  const names = '-subj /CN=localhost -addext subjectAltName=IP:127.0.0.1'
  execFileSync('openssl', `${words} ${names}`.split(' '), { cwd: project.folder, stdio: 'ignore' })
  const [cert, key] = [project.read('cert.pem'), project.read('key.pem')]
  const server = createSecureServer({ cert, key, allowHTTP1: true }, app.listener)
  app.attach(server)

  const { url, send } = await connectTo(server, cert)
  const { head, body } = await send('/api/caller')
  expect([body.url, head['set-cookie'][0]]).toEqual([`${url}/api/caller`, expect.stringContaining('Secure')])
  expect(await (await open({ url }, { ca: cert })).call('echo', ['a'])).toBe('a')
})

test('a drain keeps the session open, and a reply during the shutdown closes it', async () => {
  const { app, events } = await startApp()
  const { session, begin, send } = await connectTo(createServer(app.listener))
  await app.drain()
  expect((await send('/_kingpost/health')).body).toEqual({ status: 'closing' })

  const call = begin('/api/wait', { ':method': 'POST' }).end()
  await eventually(() => expect(events).toContain('waiting'))
  const [closing, goaway] = [app.close(), once(session, 'goaway')]
  expect((await send('/api/echo', {}, '["a"]')).body).toBe('a')
  await goaway
  call.close(8)
  await closing
  expect(warnings).toEqual([])
})

test('app.listener has a type that node:http2 accepts', async () => {
  const project = createProject({
    'server.ts': `
      import { createServer } from 'node:http'
      import { createSecureServer } from 'node:http2'
      import { loadApp } from 'kingpost/node'

      const app = await loadApp('app.ts')
      app.attach(createServer(app.listener))
      app.attach(createSecureServer({ allowHTTP1: true }, app.listener))`,
  })
  expect(await typeCheck(project, ['server.ts'], { types: ['node'] })).toBe('')
})
