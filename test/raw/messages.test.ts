import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { connect, createServer as createHttp2Server } from 'node:http2'
import { text as readText } from 'node:stream/consumers'
import { setTimeout as pause } from 'node:timers/promises'
import { gzipSync } from 'node:zlib'
import express from 'express'
import { fail, mutation } from 'kingpost'
import { memoryStore } from 'kingpost/store'
import { describe, expect, test, vi } from 'vitest'
import { createGate } from '../guards/support.ts'
import { atEnd } from '../support/project.ts'
import { callerOf } from '../support/serve.ts'
import { Hono } from '../tools/servers/node_modules/hono/dist/index.js'
import { echo, say, serveRoutes } from './support.ts'

vi.stubEnv('KINGPOST_SECRET', 's'.repeat(32))

async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening')
  atEnd(() => {
    server.close()
    server.closeAllConnections?.()
  })
  return `http://127.0.0.1:${server.address().port}`
}

const describeRequest = ({ url, body, headers }) =>
  Response.json({ url, hasBody: body !== null, custom: headers.get('x-custom') })
const streamed = (body) => ({ method: 'POST', body: new Blob([body]).stream(), duplex: 'half' })

describe('the request', async () => {
  const later = []
  const [aborted, answered] = [createGate(), createGate()]
  const { url, send, app, logged } = await serveRoutes(
    {
      'POST /echo': echo,
      'POST /pipe': (request) => new Response(request.body),
      'POST /large': mutation(echo, { bodyLimit: 5000, accepts: ['text/csv'] }),
      'POST /form': async (request) => new Response((await request.formData()).get('a')),
      'POST /wrapped': (request) => request.text().catch(() => Promise.reject(new TypeError('wrapped'))),
      'POST /unread': mutation(() => new Response('no', { status: 401 }), { bodyLimit: 2 ** 24 }),
      'POST /later': mutation(
        (request, ctx) => {
          ctx.waitUntil(request.text().then((text) => later.push(text.length)))
          return new Response(null, { status: 202 })
        },
        { bodyLimit: 2 ** 24 },
      ),
      'POST /begun': (request) => later.push(request.text()) && new Response(null, { status: 202 }),
      'POST /late': (request, ctx) => {
        ctx.waitUntil(answered.passed.then(() => request.text()))
        return new Response(null, { status: 202 })
      },
      '* /about': describeRequest,
      'GET /wait': async ({ signal }) => {
        later.push('waiting')
        await once(signal, 'abort').then(aborted.open)
        return new Response()
      },
    },
    { limits: { body: 1000 }, trustProxy: ['loopback'] },
  )

  test('has the exact bytes, whatever their encoding', async () => {
    const bytes = gzipSync(randomBytes(500))
    const headers = { 'content-encoding': 'gzip', 'content-type': 'application/json; charset=utf-16' }

    for (const init of [{ method: 'POST', body: bytes }, streamed(bytes)])
      expect(Buffer.from(await (await fetch(`${url}/echo`, { ...init, headers })).arrayBuffer())).toEqual(bytes)
    expect(Buffer.from(await (await app.fetch('/echo', streamed(bytes))).arrayBuffer())).toEqual(bytes)

    const form = new FormData()
    form.set('a', 'é')
    expect((await send('/form', { method: 'POST', body: form })).text).toBe('é')
  })

  test('reaches the handler while it is still being sent', async () => {
    const { readable, writable } = new TransformStream()
    const writer = writable.getWriter()
    writer.write(Buffer.from('first'))

    const reader = (await fetch(`${url}/pipe`, { method: 'POST', body: readable, duplex: 'half' })).body.getReader()
    expect(Buffer.from((await reader.read()).value).toString()).toBe('first')
    await writer.close()
    expect((await reader.read()).done).toBe(true)
  })

  test('stays within its limit and its content types', async () => {
    const body = 'x'.repeat(1001)
    const csv = (size) => ({ method: 'POST', body: 'x'.repeat(size), headers: { 'content-type': 'text/csv' } })

    for (const path of ['/echo', '/wrapped'])
      for (const init of [{ method: 'POST', body }, streamed(body)])
        expect(await send(path, init)).toMatchObject({ status: 413, body: { code: 'TOO_LARGE' } })
    expect([(await send('/large', csv(5000))).status, (await send('/large', csv(5001))).status]).toEqual([200, 413])
    expect((await send('/large', { method: 'POST', body: 'a' })).status).toBe(415)
    expect(logged).toEqual([])
  })

  test('need not be read', async () => {
    expect(await send('/unread', { method: 'POST', body: Buffer.alloc(2 ** 23) })).toMatchObject({
      status: 401,
      text: 'no',
    })
  })

  test('is kept for background work only if reading has begun', async () => {
    await send('/later', streamed('x'.repeat(2 ** 22)))
    expect(later.pop()).toBe(2 ** 22)
    await send('/begun', { method: 'POST', body: 'small' })
    expect(await later.pop()).toBe('small')

    await send('/late', streamed('lost'))
    answered.open()
    await vi.waitFor(() => expect(logged.pop()).toContain('Read the body before you respond'))
  })

  test("has every header, the proxy's address, and no body unless one was sent", async () => {
    const headers = { 'x-forwarded-proto': 'https', 'x-forwarded-host': 'shop.test', 'x-custom': 'yes' }
    expect((await send('/about/?a=%20', { method: 'POST', headers })).body).toEqual({
      url: 'https://shop.test/about/?a=%20',
      hasBody: false,
      custom: 'yes',
    })
  })

  test('has a signal that fires when the caller leaves', async () => {
    const controller = new AbortController()
    const sent = send('/wait', { signal: controller.signal }).catch(({ name }) => name)
    await vi.waitFor(() => expect(later).toContain('waiting'))
    controller.abort()
    await aborted.passed
    expect(await sent).toBe('AbortError')
  })

  test('arrives over HTTP/2', async () => {
    const origin = await listen(createHttp2Server(app.listener))
    const client = connect(origin)
    const ask = (path, body) => {
      const stream = client.request({ ':method': 'POST', ':path': path }, { endStream: !body })
      return readText(body ? stream.end(body) : stream)
    }

    expect(await ask('/echo', 'é')).toBe('é')
    expect(JSON.parse(await ask('/about'))).toMatchObject({ url: `${origin}/about`, hasBody: false })
    expect(JSON.parse(await ask('/echo', 'x'.repeat(1001))).code).toBe('TOO_LARGE')
    client.close()
  })

  const json = { method: 'POST', body: '{ "a":  1 }', headers: { 'content-type': 'application/json' } }

  test('in Express has the whole URL, and exact bytes or an error', async () => {
    const keep = (request, _, bytes) => Object.assign(request, { rawBody: bytes })
    const host = express()
      .use('/plain', app.listener)
      .use('/raw', express.raw({ type: '*/*' }), app.listener)
      .use('/kept', express.json({ verify: keep }), app.listener)
      .use('/parsed', express.json(), app.listener)
      .use('/text', express.text({ type: '*/*' }), app.listener)
    const origin = await listen(createServer(host))
    const mounted = callerOf(origin)
    const gzipped = { ...json, body: gzipSync(json.body), headers: { ...json.headers, 'content-encoding': 'gzip' } }

    expect((await mounted.send('/plain/about?a')).body.url).toBe(`${origin}/plain/about?a`)
    for (const mount of ['plain', 'raw', 'kept'])
      expect((await mounted.send(`/${mount}/echo`, json)).text).toBe(json.body)

    for (const [mount, init] of Object.entries({ parsed: json, text: json, raw: gzipped })) {
      expect((await mounted.send(`/${mount}/echo`, init)).status).toBe(500)
      expect(logged.pop()).toMatch(/exact bytes.*before/s)
    }
  })

  test('in Hono has exact bytes or an error', async () => {
    const readFirst = async ({ req }, next) => (await req[req.query('with')]()) && next()
    const host = new Hono().use(readFirst).use(app.hono)

    expect(await (await host.request('/echo?with=arrayBuffer', json)).text()).toBe(json.body)
    expect((await host.request('/echo?with=json', json)).status).toBe(500)
    expect(logged.pop()).toMatch(/exact bytes/)
  })
})

describe('the response', async () => {
  const cancelled = createGate()
  const upstream = await listen(
    createServer((_, response) => {
      response.writeHead(201, { 'content-encoding': 'gzip', 'set-cookie': ['a=1', 'b=2'] }).end(gzipSync('proxied'))
    }),
  )
  const memory = memoryStore()
  const store = { ...memory, get: (key) => pause(5).then(() => memory.get(key)) }
  const cookies = [
    ['set-cookie', 'a=1; Expires=Wed, 21 Oct 2099 07:28:00 GMT'],
    ['set-cookie', 'b=2'],
  ]
  const withContext = (respond) => (request, ctx) => {
    ctx.setCookie('c', '3')
    ctx.setHeader('x-both', 'context')
    ctx.setHeader('x-context', 'yes')
    return respond(request)
  }

  const { url, send, logged } = await serveRoutes(
    {
      'GET /own': withContext(() => new Response('own', { headers: [...cookies, ['x-both', 'response']] })),
      'GET /redirect': withContext(() => Response.redirect('https://shop.test/next', 303)),
      'GET /proxy': withContext(() => fetch(upstream)),
      'GET /long': say('x'.repeat(5000)),
      'GET /cached': () => new Response('', { headers: { 'cache-control': 'max-age=60' } }),
      'GET /endless': () =>
        new Response(new ReadableStream({ start: (each) => each.enqueue(Buffer.from('a')), cancel: cancelled.open })),
      'POST /session': (_request, ctx) => {
        ctx.session.regenerate()
        return new Response(null, { status: 204 })
      },
      'GET /failure': () => fail('GONE', { status: 410, data: { at: 1 } }),
      'GET /throws': () => Promise.reject(new Error('secret')),
      'GET /nothing': () => {},
      'GET /object': () => ({ ok: true }),
      'GET /error': () => Response.error(),
      'GET /broken': () => new Response(new ReadableStream({ pull: (each) => each.error(new Error('broken')) })),
    },
    { store, session: {} },
  )
  const listCookies = ({ headers }) => headers.getSetCookie().map((line) => line.split('=')[0])

  test("has its own cookies and headers, and the context's", async () => {
    const own = await send('/own')
    expect(listCookies(own)).toEqual(['c', 'a', 'b'])
    expect(Object.fromEntries(own.headers)).toMatchObject({
      'x-both': 'response',
      'x-context': 'yes',
      'content-length': '3',
    })
    expect(own.headers.has('kingpost-result')).toBe(false)
  })

  test('may have immutable headers', async () => {
    const [redirect, proxy] = [await send('/redirect', { redirect: 'manual' }), await send('/proxy')]
    expect([redirect.status, redirect.headers.get('location'), listCookies(redirect)]).toEqual([
      303,
      'https://shop.test/next',
      ['c'],
    ])
    expect([proxy.status, proxy.text, listCookies(proxy)]).toEqual([201, 'proxied', ['c', 'a', 'b']])
  })

  test('waits for a change to the session that the handler did not await', async () => {
    const [cookie] = (await send('/session', { method: 'POST' })).headers.getSetCookie()[0].split(';')
    expect(listCookies(await send('/session', { method: 'POST', headers: { cookie } }))).toEqual(['kingpost_session'])
  })

  test('is compressed, and is kept from shared caches if the caller has credentials', async () => {
    const long = await send('/long')
    expect([long.headers.has('content-encoding'), long.headers.get('cache-control')]).toEqual([
      true,
      'private, no-cache',
    ])
    expect((await send('/cached')).headers.get('cache-control')).toBe('max-age=60')
    expect((await send('/cached', { headers: { 'x-api-key': 'k' } })).headers.get('cache-control')).toBe(
      'private, max-age=60',
    )
  })

  test('streams until the caller leaves', async () => {
    const reader = (await fetch(`${url}/endless`)).body.getReader()
    expect(Buffer.from((await reader.read()).value).toString()).toBe('a')
    await reader.cancel()
    await cancelled.passed
  })

  test('may be a failure', async () => {
    expect(await send('/failure')).toMatchObject({ status: 410, body: { code: 'GONE', data: { at: 1 } } })
  })

  test.each([
    ['/throws', 'secret'],
    ['/nothing', 'GET /nothing returned undefined, but it must return a Response'],
    ['/object', 'use Response.json'],
    ['/error', 'it is Response.error()'],
    ['/broken', 'broken'],
  ])('of %s is an internal error, whose cause only the log has', async (path, cause) => {
    const { status, body, text } = await send(path)
    expect([status, body.code, text.includes(cause)]).toEqual([500, 'INTERNAL', false])
    expect(logged.splice(0)).toEqual([expect.stringContaining(cause)])
  })
})
