import { once } from 'node:events'
import { createServer } from 'node:http'
import { text } from 'node:stream/consumers'
import { fail, group, provide, query, topic } from 'kingpost'
import { mcp } from 'kingpost/plugins'
import { describe, expect, test, vi } from 'vitest'
import { atEnd } from '../support/project.ts'
import { appsTypedBy } from '../support/serve.ts'
import { clients, connectHttp, sendMessage } from './support.ts'

const serveTyped = appsTypedBy(`
  import { type Context, createApp } from 'kingpost'
  const act = async (ctx: Context): Promise<string | File> => ''
  async function* count(ctx: Context) { yield 1 }
  export default createApp({ api: { open: act, mine: act, admin: act, count } })
`)

const users = { 'Bearer ann': { id: 'ann', roles: ['admin'] }, 'Bearer bob': { id: 'bob' } }
const findUser = (ctx) => users[ctx.header('authorization')]
const as = (name) => ({ authorization: `Bearer ${name}` })
const oauth = { authorizationServers: ['https://auth.example.com'], scopes: ['read', 'write'] }
const logger = { info() {}, warn() {}, error() {} }

async function start({ plugin, api, listen, load, ...options } = {}) {
  const act = async (ctx) => ctx.user?.id ?? 'nobody'
  async function* count() {
    yield* [1, 2]
  }

  const functions = {
    open: query(act),
    mine: query(act, { auth: true }),
    admin: query(act, { roles: ['admin'] }),
    count,
  }
  const plugins = [mcp({ tools: '*', ...plugin })]
  const all = { api: { ...functions, ...api }, authenticate: findUser, logger, plugins, ...options }
  const server = await serveTyped(all, load, listen)
  const origin = `http://127.0.0.1:${server.port}`
  const endpoint = `${origin}${load?.prefix ?? ''}${options.paths?.base ?? ''}${plugin?.path ?? '/mcp'}`
  const list = (headers) => sendMessage(endpoint, 'tools/list', {}, { headers })

  return {
    ...server,
    endpoint,
    list,
    names: async (headers) => (await list(headers)).result.tools.map(({ name }) => name),
    call: (name, headers, more) => sendMessage(endpoint, 'tools/call', { name }, { headers, ...more }),
  }
}

describe('sign-in', () => {
  test('the list has only what the caller may call', async () => {
    const { names } = await start()
    expect(await names()).toEqual(['open', 'count'])
    expect(await names(as('bob'))).toEqual(['open', 'mine', 'count'])
    expect(await names(as('ann'))).toEqual(['open', 'mine', 'admin', 'count'])
  })

  test.each([false, true])('a missing or bad credential is a 401 (2026: %s)', async (isModern) => {
    const { call, list } = await start()

    const missing = await call('mine', {}, { isModern })
    expect([missing.status, missing.headers['www-authenticate']]).toEqual([401, 'Bearer realm="mcp"'])
    for (const reply of [
      await list(as('eve')),
      await call('open', as('eve'), { isModern }),
      await call('count', as('eve')),
    ])
      expect([reply.status, reply.headers['www-authenticate']]).toEqual([401, expect.stringContaining('invalid_token')])
  })

  test('a token library that throws gives a 401, and an outage does not', async () => {
    function authenticate(ctx) {
      const token = ctx.header('authorization')
      throw token === 'Bearer down' ? fail('UNAVAILABLE') : new Error('The token has expired.')
    }
    const { call, list } = await start({ authenticate })

    expect([(await list(as('old'))).status, (await call('mine', as('old'))).status]).toEqual([401, 401])
    expect((await list(as('down'))).status).toBe(503)
  })

  test('a header that authenticate does not read, and a stale cookie, are no bad credential', async () => {
    const { names } = await start({ authenticate: (ctx) => users[ctx.cookie('token')] })
    expect(await names({ authorization: 'Basic YTpi' })).toEqual(['open', 'count'])
    expect(await names({ cookie: 'token=old', 'mcp-session-id': 'abc' })).toEqual(['open', 'count'])
  })

  test('with no public tool, the handshake is a 401', async () => {
    const { endpoint } = await start({ plugin: { tools: ['mine'] } })
    for (const kind of clients) await expect(connectHttp(kind, endpoint)).rejects.toThrow()
    expect((await sendMessage(endpoint, 'initialize')).status).toBe(401)
  })

  test('authenticate runs once for a request, even with a dependency of the call', async () => {
    const dispose = vi.fn()
    const lease = provide.perCall(() => 'lease', { dispose })
    const authenticate = vi.fn((ctx) => ctx.get(lease) && findUser(ctx))
    const { list, call } = await start({ authenticate })

    await list(as('ann'))
    await call('mine', as('ann'))
    expect([authenticate.mock.calls.length, dispose.mock.calls.length]).toEqual([2, 2])
  })

  test("the list follows a function's own authenticate, and one that reads the function's name", async () => {
    const authenticate = (ctx) => ctx.header('x-api-key') === 'key' && { id: 'robot' }
    const own = await start({ api: { mine: group(async () => '', { auth: true, authenticate }) } })
    expect(await own.names({ 'x-api-key': 'key' })).toEqual(['open', 'mine', 'count'])
    expect(await own.names(as('ann'))).toEqual(['open', 'admin', 'count'])

    const named = await start({ authenticate: (ctx) => ctx.name !== 'mine' && { id: 'ann', roles: ['admin'] } })
    expect(await named.names()).toEqual(['open', 'admin', 'count'])
  })

  test('a list uses up no call, but counts a guess', async () => {
    const { list, call } = await start({ rateLimit: { limit: 1, window: 3_600_000 } })
    for (const _ of [1, 2]) expect((await list(as('bob'))).status).toBe(200)
    expect((await call('mine', as('bob'))).result.isError).toBeUndefined()

    expect((await list(as('eve'))).status).toBe(401)
    expect((await list(as('ann'))).status).toBe(429)
  })

  test('a cookie that a tool sets is sent', async () => {
    const { call } = await start({ api: { open: async (ctx) => String(ctx.setCookie('seen', 'yes')) } })
    expect((await call('open')).headers['set-cookie']).toEqual([expect.stringContaining('seen=yes')])
  })
})

describe('oauth', () => {
  const wellKnown = '/.well-known/oauth-protected-resource'
  const findMetadataUrl = ({ headers }) => /resource_metadata="(.*?)"/.exec(headers['www-authenticate'])[1]

  test('a stranger sees the tools that need only sign-in, or else one for signing in', async () => {
    expect(await (await start({ plugin: { oauth } })).names()).toEqual(['open', 'count', 'mine'])

    const { names, call } = await start({ plugin: { oauth, tools: ['open', 'admin'] } })
    expect([await names(), await names(as('bob'))]).toEqual([['open', 'sign_in'], ['open']])
    expect([(await call('sign_in')).status, (await call('sign_in', as('bob'))).status]).toEqual([401, 200])
  })

  test.each([
    [{}, '/mcp'],
    [{ paths: { base: '/v1' }, load: { prefix: '/shop' } }, '/shop/v1/mcp'],
  ])('the metadata is where the challenge and RFC 9728 say (%j)', async (options, path) => {
    const { call, url, endpoint } = await start({ ...options, plugin: { oauth } })
    const refusal = await call('mine')
    expect(refusal.headers['www-authenticate']).toContain('scope="read write"')

    for (const location of [findMetadataUrl(refusal), url + wellKnown + path]) {
      expect(await (await fetch(location)).json()).toMatchObject({
        resource: endpoint,
        authorization_servers: oauth.authorizationServers,
        scopes_supported: oauth.scopes,
      })
    }
  })

  test('the URLs are the public ones behind a proxy', async () => {
    const forwarded = { 'x-forwarded-host': 'example.com', 'x-forwarded-proto': 'https' }
    const trusting = await start({ plugin: { oauth }, trustProxy: ['loopback'] })
    expect(findMetadataUrl(await trusting.call('mine', forwarded))).toBe(`https://example.com${wellKnown}/mcp`)

    const resource = 'https://example.com/shop/mcp'
    const { call, send } = await start({ plugin: { oauth: { ...oauth, resource } } })
    expect(findMetadataUrl(await call('mine'))).toBe(`https://example.com/shop${wellKnown}/mcp`)
    expect((await send(`${wellKnown}/mcp`)).body.resource).toBe(resource)
  })

  test.each(clients)('$name signs in when it calls a protected tool', async (kind) => {
    const tokenRequests = []
    const issuer = createServer(async (request, response) => {
      if (request.method === 'POST') tokenRequests.push(new URLSearchParams(await text(request)))
      const metadata = {
        issuer: issuerUrl,
        authorization_endpoint: `${issuerUrl}/authorize`,
        token_endpoint: `${issuerUrl}/token`,
        response_types_supported: ['code'],
      }
      const body = request.method === 'POST' ? { access_token: 'bob', token_type: 'Bearer' } : metadata
      response.setHeader('content-type', 'application/json').end(JSON.stringify(body))
    })
    await once(issuer.listen(0, '127.0.0.1'), 'listening')
    atEnd(() => issuer.close())
    const issuerUrl = `http://127.0.0.1:${issuer.address().port}`

    const saved = []
    const authProvider = {
      clientMetadata: { redirect_uris: [] },
      clientInformation: () => ({ client_id: 'robot', client_secret: 'secret', issuer: issuerUrl }),
      prepareTokenRequest: () => new URLSearchParams({ grant_type: 'client_credentials' }),
      tokens: () => saved.at(-1),
      saveTokens: (tokens) => void saved.push(tokens),
    }
    const { endpoint } = await start({
      paths: { base: '/v1' },
      plugin: { oauth: { authorizationServers: [issuerUrl] } },
    })
    const { value } = await connectHttp(kind, endpoint, { authProvider })

    expect([await value('open'), await value('mine')]).toEqual(['nobody', 'bob'])
    expect(tokenRequests.map((each) => each.get('resource'))).toEqual([endpoint])
  })
})

describe('origins and hosts', async () => {
  const servers = {
    plain: await start(),
    hosts: await start({ hosts: ['shop.example'] }),
    cors: await start({ cors: { origins: ['https://app.example'], exposedHeaders: ['x-own'] } }),
  }
  const rebound = { host: 'evil.example', origin: 'http://evil.example' }
  const proxied = { host: 'shop.example', 'x-forwarded-for': '192.0.2.1' }

  test.each([
    ['plain', 200, { host: 'localhost:1', origin: 'http://localhost:1' }],
    ['plain', 403, rebound],
    ['plain', 403, { ...rebound, 'x-forwarded-for': '192.0.2.1', 'sec-fetch-site': 'same-origin' }],
    ['plain', 403, { host: 'evil.example' }],
    ['plain', 403, { origin: 'null' }],
    ['plain', 403, { origin: 'http://localhost:1' }],
    ['plain', 200, proxied],
    ['plain', 200, { ...proxied, origin: 'https://shop.example' }],
    ['plain', 403, { ...proxied, origin: 'https://evil.example' }],
    ['hosts', 200, { host: 'shop.example', origin: 'http://shop.example' }],
    ['hosts', 403, rebound],
    ['cors', 200, { origin: 'https://app.example', 'sec-fetch-site': 'cross-site' }],
    ['cors', 403, { origin: 'https://evil.example' }],
  ])('%s: %i for %j', async (name, status, headers) => {
    expect([(await servers[name].list(headers)).status, (await servers[name].call('open', headers)).status]).toEqual([
      status,
      status,
    ])
  })

  test('a server that listens for other machines answers to any name, but not to a rebound page', async () => {
    const { list } = await start({ listen: { port: 0, host: '0.0.0.0' } })
    expect([(await list({ host: 'shop.example' })).status, (await list(rebound)).status]).toEqual([200, 403])
  })

  test('a listed page can send the headers of MCP, and read the challenge', async () => {
    const origin = 'https://app.example'
    const headers = { origin, 'access-control-request-method': 'POST', 'access-control-request-headers': 'mcp-name' }
    const preflight = await servers.cors.send('/mcp', { method: 'OPTIONS', headers })
    expect([preflight.status, preflight.headers.get('access-control-allow-headers')]).toEqual([204, 'mcp-name'])

    expect((await servers.cors.call('mine', { origin })).headers).toMatchObject({
      'access-control-allow-origin': origin,
      'access-control-expose-headers': expect.stringMatching(/x-own.*www-authenticate.*mcp-session-id/),
    })
  })
})

describe('requests', () => {
  test('a wrong request gets a JSON-RPC error, and runs nothing', async () => {
    const open = vi.fn()
    const { call, send, endpoint } = await start({ api: { open, count: open }, limits: { body: 300 } })
    const message = { jsonrpc: '2.0', id: 1, method: 'tools/call', params: { name: 'open' } }

    for (const [status, body, headers] of [
      [413, JSON.stringify({ ...message, padding: 'a'.repeat(300) })],
      [400, '{'],
      [400, ''],
      [400, 'null'],
      [400, JSON.stringify([message])],
      [415, JSON.stringify(message), { 'content-type': 'text/plain' }],
    ])
      expect(await call('open', headers, { body })).toMatchObject({ status, error: { code: expect.any(Number) } })

    for (const isModern of [false, true])
      expect(
        (await sendMessage(endpoint, 'tools/call', { name: 'count', arguments: 1 }, { isModern })).error.code,
      ).toBe(-32602)
    for (const method of ['GET', 'DELETE']) expect((await send('/mcp', { method })).status).toBe(405)
    expect(open).not.toHaveBeenCalled()
  })

  test('progress is sent only when it is asked for', async () => {
    const { call, endpoint } = await start({ plugin: { path: '/tools' } })
    const { messages } = await sendMessage(endpoint, 'tools/call', { name: 'count', _meta: { progressToken: 0 } })

    expect(messages.slice(0, -1).map(({ params }) => params)).toEqual([
      { progressToken: 0, progress: 1, message: '1' },
      { progressToken: 0, progress: 2, message: '2' },
    ])
    expect((await call('count', { 'last-event-id': 'x' })).messages).toMatchObject([
      { result: { content: [{ text: '[1,2]' }] } },
    ])
  })

  test('the dependencies of a call that gives a file are disposed', async () => {
    const dispose = vi.fn()
    const lease = provide.perCall(() => 'a', { dispose })
    const { call } = await start({ api: { open: async (ctx) => new File([ctx.get(lease)], 'a') } })

    expect((await call('open')).result.content[0].resource.blob).toBe('YQ==')
    await vi.waitFor(() => expect(dispose).toHaveBeenCalledOnce())
  })

  test('an unexpected error has no details, even in development', async () => {
    const { call } = await start({ api: { open: () => Promise.reject(new Error('hunter2')) }, load: { dev: true } })
    expect((await call('open')).result.content[0].text).toMatch(/^(?!.*hunter2).*request id/)
  })

  test.each([false, true])('a shutdown ends a stream with a tool error (2026: %s)', async (isModern) => {
    const started = vi.fn()
    async function* count(ctx) {
      const events = topic('numbers').subscribe(ctx)
      events.ready.then(started)
      yield* events
    }
    const { app, call } = await start({ api: { count: query(count) } })
    const calling = call('count', {}, { isModern })

    await vi.waitFor(() => expect(started).toHaveBeenCalled())
    await app.close()
    expect((await calling).result.content[0].text).toContain('UNAVAILABLE')
  })

  test('a fetch handler serves it', async () => {
    const { app } = await start()
    const { value } = await connectHttp(clients[2], 'https://shop.example/mcp', { fetch: app.fetch })
    expect([await value('open'), await value('count')]).toEqual(['nobody', [1, 2]])
  })

  test('the explorer marks the tools', async () => {
    const { send } = await start({ docs: true, plugin: { tools: ['open'] } })
    const count = async (path) => (await send(`/_kingpost${path}`)).text.split('MCP tool').length - 1
    expect([await count('/'), await count('/functions/open'), await count('/functions/mine')]).toEqual([1, 1, 0])
  })
})
