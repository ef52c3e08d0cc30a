import fc from 'fast-check'
import { expect, test } from 'vitest'
import { open } from '../sockets/support.ts'
import { tokenPattern } from '../support/tokens.ts'
import { copyApp, secret, startApp } from './support.ts'

const project = copyApp()
const server = await startApp(project)
const as = (name) => ({ 'x-user': name })
const tokenIn = ({ text }) => tokenPattern.exec(text)[0]

async function tokenFor(text, headers = {}, from = server) {
  return tokenIn(await from.send(`/bound?${new URLSearchParams({ text })}`, { headers }))
}

/** Gives the markup, or the code of the failure. */
async function act(fields, { headers = {}, name = 'say', to = server } = {}) {
  const { text, body } = await to.send(`/_kingpost/call/actions.${name}`, {
    method: 'POST',
    headers: { 'hx-request': 'true', ...headers },
    body: new URLSearchParams(fields),
  })
  return body?.code ?? text.replace(/^<meta[^>]*>/, '')
}

test('a field cannot take the place of a bound argument', async () => {
  expect(await act({ _bound: await tokenFor('mine'), text: 'theirs' })).toBe('<i>mine</i>')
})

test('arguments that are changed, left out or moved to another action are refused', async () => {
  const _bound = await tokenFor('a')
  const changed = _bound.split('.').with(1, (await tokenFor('b')).split('.')[1])

  expect(await act({ _bound: changed.join('.') })).toBe('FORBIDDEN')
  expect(await act({ text: 'a' })).toBe('FORBIDDEN')
  expect(await act({ _bound: '', text: 'a' })).toBe('FORBIDDEN')
  expect(await act({ _bound }, { name: 'short' })).toBe('FORBIDDEN')
})

test("a user's arguments are of no use to anyone else", async () => {
  const _bound = await tokenFor('a', as('ann'))

  expect(await act({ _bound }, { headers: as('ann') })).toBe('<i>a</i>')
  expect(await act({ _bound }, { headers: as('bob') })).toBe('FORBIDDEN')
  expect(await act({ _bound })).toBe('UNAUTHORIZED')
  expect(await act({ _bound: _bound.split('.').with(-2, '').join('.') }, { headers: as('bob') })).toBe('FORBIDDEN')
})

test("a session's arguments are of no use in another, or in none", async () => {
  const start = async () => ({
    cookie: (await server.send('/api/startSession')).headers.getSetCookie()[0].split(';')[0],
  })
  const [own, other] = [await start(), await start()]
  const _bound = await tokenFor('a', own)

  expect(await act({ _bound }, { headers: own })).toBe('<i>a</i>')
  expect(await act({ _bound }, { headers: other })).toBe('FORBIDDEN')
  expect(await act({ _bound })).toBe('FORBIDDEN')
})

test('arguments are good in a process that starts later, until their secret is retired', async () => {
  const _bound = await tokenFor('a', as('ann'))
  const next = 'n'.repeat(32)
  const [same, rotating, rotated] = await Promise.all(
    [{}, { KINGPOST_SECRET: next, KINGPOST_OLD_SECRETS: secret }, { KINGPOST_SECRET: next }].map((env) =>
      startApp(project, env),
    ),
  )
  const outcomes = [same, rotating, rotated].map((to) => act({ _bound }, { to, headers: as('ann') }))
  expect(await Promise.all(outcomes)).toEqual(['<i>a</i>', '<i>a</i>', 'FORBIDDEN'])
  expect(await act({ _bound: await tokenFor('b', {}, rotating) }, { to: rotated })).toBe('<i>b</i>')

  const unnamedTarget = async (from) => /class="unnamed" id="(.*?)"/.exec((await from.send('/placing')).text)[1]
  expect(await unnamedTarget(same)).toBe(await unnamedTarget(server))
})

test('any text arrives as it was bound, and no edit of its token is accepted', async () => {
  const edits = fc.tuple(fc.nat(), fc.nat(2), fc.stringMatching(/^[\w.=-]{0,2}$/))

  await fc.assert(
    fc.asyncProperty(fc.string({ unit: 'grapheme', minLength: 1 }), edits, async (text, [place, cut, added]) => {
      const _bound = await tokenFor(text)
      const at = place % (_bound.length + 1)
      const edited = _bound.slice(0, at) + added + _bound.slice(at + cut)
      await server.api('reset')

      await act({ _bound })
      if (edited !== _bound) expect(await act({ _bound: edited })).toMatch(/^(FORBIDDEN|UNAUTHORIZED)$/)
      expect(await server.api('ran')).toEqual([text])
    }),
    { seed: 6, numRuns: 60 },
  )
})

test('an action is reached by POST alone, and not through the API', async () => {
  await server.api('reset')
  const query = new URLSearchParams({ _bound: await tokenFor('a') })

  const { status, headers } = await server.send(`/_kingpost/call/actions.say?${query}`)
  expect([status, headers.get('allow')]).toEqual([405, 'POST'])
  await server.send(`/bound?text=a&_action=actions.say&${query}`)
  expect((await server.rpc('actions.say', ['a'])).error.data.code).toBe('METHOD_NOT_FOUND')
  expect((await server.post('/api/actions/say', ['a'])).status).toBe(404)
  expect(await act({}, { name: 'unregistered' })).toBe('METHOD_NOT_FOUND')
  expect(await server.api('ran')).toEqual([])
})

test("a live region's arguments are signed too, and its socket reaches nothing else", async () => {
  const bound = tokenIn(await server.send('/live/finite', { headers: as('ann') }))
  const [own, other] = await Promise.all(
    ['ann', 'bob'].map((name) => open(server, { path: '/_kingpost/live', headers: as(name) })),
  )

  expect(await own.call('actions.live.finite', { bound })).toBe(null)
  expect(await other.call('actions.live.finite', { bound })).toBe('FORBIDDEN')
  expect(await own.call('actions.live.finite', { at: '2020-01-01T00:00:00Z' })).toBe('FORBIDDEN')
  expect(await own.call('actions.live.failing', { bound })).toBe('FORBIDDEN')
  expect(await own.call('actions.say', { bound: await tokenFor('a') })).toBe('METHOD_NOT_FOUND')
  expect(await own.call('greet', ['a'])).toBe('METHOD_NOT_FOUND')
})
