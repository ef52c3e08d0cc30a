import { fail } from 'kingpost'
import { describe, expect, test } from 'vitest'
import { as, authenticate, hour, serveGuarded } from './support.ts'

const allow = (limit, key) => ({ limit, window: hour, key })
const from = (address) => ({ 'x-forwarded-for': address })

async function inTurn({ status }, ...headers) {
  const statuses = []
  for (const each of headers) statuses.push(await status(each))
  return statuses
}

test('calls at the same time get no more than the limit, and are told when to return', async () => {
  const { write, ran } = await serveGuarded({ rateLimit: allow(5) })
  const refused = (await Promise.all(Array.from({ length: 30 }, () => write()))).filter(({ status }) => status === 429)

  expect([ran.length, refused.length]).toEqual([5, 25])
  expect(Number(refused[0].headers.get('retry-after'))).toBeGreaterThan(0)
})

test('a batch of ten costs ten', async () => {
  const { batch } = await serveGuarded({ rateLimit: allow(12) })
  expect(await batch(Array(10).fill('open'))).not.toContain('RATE_LIMITED')
  expect(await batch(Array(3).fill('open'))).toEqual(['open', 'open', 'RATE_LIMITED'])
})

test("a call that its own limit refuses leaves the app's alone", async () => {
  const server = await serveGuarded({ rateLimit: allow(2), outer: { rateLimit: allow(1) } })
  expect(await inTurn(server, {}, {}, {})).toEqual([200, 429, 429])
  expect(await server.batch(['outer.inner.read'])).toEqual(['a'])
})

test('a custom key decides who shares a limit, and a missing one falls back to the caller', async () => {
  const server = await serveGuarded({ authenticate, rateLimit: allow(1, (ctx) => ctx.headers.get('x-team')) })
  const inTeam = (name) => ({ ...as(name), 'x-team': 'red' })
  expect(await inTurn(server, inTeam('ann'), inTeam('bob'), as('ann'), as('bob'))).toEqual([200, 429, 200, 200])
})

test('an IPv6 network counts as one caller', async () => {
  const server = await serveGuarded({ trustProxy: 1, rateLimit: allow(1) })
  const addresses = ['2001:db8::1', '2001:DB8:0:0:1::2', '2001:db8:0:1::1']
  expect(await inTurn(server, ...addresses.map(from))).toEqual([200, 429, 200])
})

describe('wrong credentials', () => {
  const guarded = (find) =>
    serveGuarded({ authenticate: find, rateLimit: allow(2), own: { auth: true }, trustProxy: 1 })

  test.each([
    ['gives nothing', () => undefined, 401],
    ['gives a failure', () => fail('UNAUTHORIZED'), 401],
    ['throws', () => Promise.reject(new Error('bad signature')), 500],
  ])('close their address to right ones too, when authenticate %s', async (_, refuse, code) => {
    const server = await guarded((ctx) => authenticate(ctx) ?? refuse())
    const elsewhere = { ...as('ann'), ...from('192.0.2.1') }
    expect(await inTurn(server, as('x'), as('y'), as('z'), as('ann'), elsewhere)).toEqual([code, code, 429, 429, 200])
  })

  test('count once for a batch', async () => {
    const { batch, status } = await guarded(authenticate)
    await batch(Array(5).fill('outer.inner.write'), as('expired'))
    expect(await status(as('ann'))).toBe(200)
  })

  test('are not the same as none', async () => {
    expect(await inTurn(await guarded(authenticate), {}, {}, {}, as('ann'))).toEqual([401, 401, 429, 200])
  })

  test('are not the same as an outage', async () => {
    const server = await guarded((ctx) => authenticate(ctx) ?? fail('UNAVAILABLE'))
    expect(await inTurn(server, as('x'), as('x'), as('ann'))).toEqual([503, 503, 200])
  })
})
