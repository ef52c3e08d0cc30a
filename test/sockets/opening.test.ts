import { describe, expect, test, vi } from 'vitest'
import { as, authenticate, hour } from '../guards/support.ts'
import { eventually, open, request, serveSockets, untilAborted } from './support.ts'

vi.stubEnv('KINGPOST_SECRET', 's'.repeat(32))

const act = (ctx) => ctx.user?.id ?? 'guest'
const token = (text) => ['kingpost', `kingpost.authorization.${Buffer.from(text).toString('base64url')}`]
const byCookie = (ctx) => authenticate(ctx) ?? (ctx.cookie('user') && { id: ctx.cookie('user') })
const friend = 'https://app.example.com'
const cookie = 'user=cy'

/** Who the socket's calls are made as, or the status that refused it. */
async function whoIs(options, socketOptions) {
  const socket = await open(await serveSockets({ authenticate: byCookie, act, ...options }), socketOptions)
  return socket.refusal?.status ?? socket.call('act')
}

test.each([
  [{}, 'guest'],
  [{ headers: { cookie } }, 'cy'],
  [{ headers: as('ann') }, 'ann'],
  [{ protocols: token('bob') }, 'bob'],
  [{ path: '/rpc?authorization=ann' }, 'guest'],
  [{ headers: as('nobody') }, 401],
  [{ protocols: token('no\r\nbody\0') }, 401],
  [{ path: '/other' }, 404],
])('a socket opened with %j is %s', async (socketOptions, who) => {
  expect(await whoIs({}, socketOptions)).toBe(who)
})

test('the token is not sent back as the subprotocol', async () => {
  const { ws } = await open(await serveSockets({ authenticate }), { protocols: token('ann').reverse() })
  expect(ws.protocol).toBe('kingpost')
})

test.each([
  [{}, { origin: friend }, 403],
  [{}, { origin: 'null' }, 403],
  [{ csrf: false }, { origin: friend }, 403],
  [{}, { origin: friend, host: 'app.example.com', cookie }, 'cy'],
  [{ trustProxy: 1 }, { origin: friend, 'x-forwarded-host': 'app.example.com', cookie }, 'cy'],
  [{ cors: { origins: [friend], credentials: true } }, { origin: friend, cookie }, 'cy'],
  [{ cors: { origins: [friend] } }, { origin: friend, cookie }, 'guest'],
  [{ cors: { origins: [friend] } }, { origin: friend, cookie, ...as('ann') }, 'ann'],
  [{ cors: { origins: '*' } }, { origin: friend }, 'guest'],
  [{ cors: { origins: '*' } }, { origin: friend, cookie }, 403],
  [{ hosts: ['example.com'] }, { host: 'example.com' }, 'guest'],
  [{ hosts: ['example.com'] }, { host: 'other.example' }, 403],
  [{}, { host: 'a b' }, 400],
])('under %j, the headers %j lead to %s', async (options, headers, who) => {
  expect(await whoIs(options, { headers })).toBe(who)
})

test("a token does not hide the browser's own credentials from the origin check", async () => {
  const headers = { origin: friend, authorization: 'Basic YTpi' }
  expect(await whoIs({ cors: { origins: '*' } }, { headers, protocols: token('ann') })).toBe(403)
})

test("opening counts towards the app's rate limit, and the refusal says when to come back", async () => {
  const server = await serveSockets({ rateLimit: { limit: 1, window: hour } })
  await open(server)
  const { status, headers } = (await open(server)).refusal
  expect([status, Number(headers['retry-after']) > 0]).toEqual([429, true])
})

test('upgrades and calls are logged, without the query string', async () => {
  const lines = []
  const server = await serveSockets({ logger: { info: (_, line) => lines.push(line), warn() {}, error() {} } })
  await open(server, { origin: friend })
  await (await open(server, { path: '/rpc?secret' })).call('echo', ['a'])
  expect(lines.map((line) => line.replace(/ [\d.]+ ms/, ''))).toEqual([
    'WS /rpc 403',
    'WS /rpc 101',
    'WS /rpc 200 (echo)',
  ])
})

describe('while connected', () => {
  async function* watch(ctx) {
    yield 'first'
    await untilAborted(ctx)
  }

  async function watching(server, headers) {
    const socket = await open(server, { headers })
    socket.send(request(1, 'watch'))
    await eventually(() => expect(socket.values(1)).toEqual(['first']))
    return socket
  }

  test.each(['HTTP', 'the socket'])('signing out over %s ends streams at once, and later calls', async (way) => {
    const server = await serveSockets({
      authenticate: (ctx) => ctx.session.get('user'),
      act: (ctx, id) => (id ? ctx.session.set('user', { id }) : ctx.session.clear()).then(() => null),
      watch,
      own: { auth: true },
      streams: { heartbeat: hour },
    })
    const headers = { cookie: (await server.post('/api/act', ['ann'])).headers.get('set-cookie').split(';')[0] }
    const socket = await watching(server, headers)

    await (way === 'HTTP' ? server.post('/api/act', [], headers) : socket.call('act'))
    expect((await socket.answer(1)).error.data.code).toBe('UNAUTHORIZED')
    expect(await socket.call('watch')).toBe('UNAUTHORIZED')
  })

  test('a lost role ends a silent stream, and later calls', async () => {
    let roles = ['admin']
    const options = { watch, own: { roles: ['admin'] }, streams: { heartbeat: 500 } }
    const socket = await watching(await serveSockets({ authenticate: () => ({ id: 1, roles }), ...options }))

    roles = []
    expect((await socket.answer(1)).error.data.code).toBe('FORBIDDEN')
    expect(await socket.call('watch')).toBe('FORBIDDEN')
  })
})
