// `authorize` on pages and actions, and on the calls in their markup.
import { mutation, query } from 'kingpost'
import { call, Form, redirect } from 'kingpost/html'
import { jsx } from 'kingpost/jsx-runtime'
import { beforeEach, expect, test, vi } from 'vitest'
import { z } from 'zod'
import { appsTypedBy } from '../support/serve.ts'
import { findCall, sendCall } from '../support/tokens.ts'

vi.stubEnv('KINGPOST_SECRET', 's'.repeat(32))

const serveTyped = appsTypedBy(`
  import { createApp } from 'kingpost'

  export default createApp({
    api: { save: (text?: string) => 0 },
    pages: { '/orgs/:org': (org: string, since?: Date) => '' },
    actions: { wipe: () => '', unlock: (id: number, password: string) => '', show: (id: number) => '', remove: (id: number) => '', rename: (id: number, title: string, size: number) => '' },
  })
`)

const open = new Set()
beforeEach(() => {
  for (const each of ['acme', 1, 2]) open.add(each)
})
const button = (id, ...plan) => jsx('button', { id, ...call(...plan) })
const byId = { authorize: ({ id }) => open.has(id) }
const byOrg = { authorize: ({ org }) => open.has(org) }

const save = () => 0
const wipe = () => 'wiped'
const rename = mutation(() => 'renamed', { ...byId, validate: z.object({ title: z.string().min(3) }) })
const show = query((id) => [button('wipe', wipe), button('next', show, id + 1)], byId)
const remove = mutation(
  (id) => open.delete(id) && [button('wipe', wipe), renameForm(2, { children: (_fields, _values) => 'redrawn' })],
  byId,
)
const unlock = query(() => button('wipe', wipe), byId)
const renameForm = (id, props) => Form({ id: 'rename', action: call(rename, id), ...props })
const page = () => [
  button('wipe', wipe),
  button('show', show, 1),
  button('remove', remove, 1),
  renameForm(1),
  Form({ id: 'unlock', action: unlock }),
  Form({ id: 'api', action: save }),
]

async function start(options, more) {
  const server = await serveTyped({
    api: { save },
    pages: { '/orgs/:org': query(page, options) },
    actions: { wipe, unlock, show, remove, rename },
    ...more,
  })
  const visit = async (path = '/orgs/acme') => (await server.send(path)).text
  const press = async (html, id, fields) => (await sendCall(server, findCall(html, id), {}, fields)).outcome
  return { ...server, visit, press }
}

test.each([false, { ttl: 60_000 }])(
  "a call passes its page's authorize again, with the same values (cache: %j)",
  async (cache) => {
    const authorize = vi.fn(byOrg.authorize)
    const { visit, press } = await start({ authorize, cache, validate: z.object({ org: z.string().toLowerCase() }) })
    await visit('/orgs/ACME?since=2020-01-01T00:00:00Z')
    const html = await visit('/orgs/ACME?since=2020-01-01T00:00:00Z')

    expect([await press(html, 'wipe'), await press(html, 'api')]).toEqual(['wiped', ''])
    expect(authorize.mock.calls.map(([input]) => input)).toEqual(
      Array(4).fill({ org: 'acme', since: new Date('2020') }),
    )
    open.delete('acme')
    expect([await press(html, 'wipe'), await press(html, 'api')]).toEqual(['FORBIDDEN', 'FORBIDDEN'])
  },
)

test('a token from before the page had authorize is out of date, and an input needs a signature', async () => {
  const html = await (await start({})).visit()
  const authorize = vi.fn(() => true)
  const server = await start({ authorize })
  expect((await sendCall(server, findCall(html, 'wipe'))).body.detail).toMatch(/out of date/)

  const token = `2.${Buffer.from(JSON.stringify({ n: '/orgs/:', a: { org: 'acme' } })).toString('base64url')}`
  expect((await sendCall(server, { name: 'save', token })).outcome).toBe('FORBIDDEN')
  expect(authorize).not.toHaveBeenCalled()
})

test("an authorize that reads ctx.url sees its page's URL again", async () => {
  const { visit, press } = await start({ authorize: (_, ctx) => ctx.url.pathname === '/orgs/acme' })
  expect(await press(await visit(), 'wipe')).toBe('wiped')
})

test('a refused page may redirect, and the layout of its error page still works', async () => {
  function authorize({ org }) {
    if (org === 'moved') throw redirect('/orgs/acme')
    return false
  }
  const layout = ({ children }) => [button('wipe', wipe), children]
  const { send, press } = await start({ authorize }, { layout })
  expect((await send('/orgs/moved', { redirect: 'manual' })).headers.get('location')).toBe('/orgs/acme')

  const { status, text } = await send('/orgs/other')
  expect([status, await press(text, 'wipe')]).toEqual([403, 'wiped'])
})

test("a query's markup keeps its latest authorize, and a mutation's markup does not", async () => {
  const { visit, press } = await start(byOrg)
  const html = await visit()
  const first = await press(html, 'show')
  const second = await press(first, 'next')
  expect(findCall(second, 'wipe').token).toHaveLength(findCall(first, 'wipe').token.length)

  const removed = await press(html, 'remove')
  const outcomes = [await press(first, 'wipe'), await press(second, 'wipe'), await press(removed, 'wipe')]
  expect(outcomes).toEqual(['FORBIDDEN', 'wiped', 'wiped'])
  expect(await press(html, 'rename', { id: '2', title: 'Title', size: '1' })).toBe('FORBIDDEN')
})

test("a query's password goes into no token", async () => {
  const { visit, press } = await start({})
  const { token } = findCall(await press(await visit(), 'unlock', { id: '1', password: 'hunter2' }), 'wipe')
  expect(Buffer.from(token.split('.')[1], 'base64url').toString()).not.toContain('hunter2')
})

test("a form's check shows a schema's messages only to a caller whom authorize lets in", async () => {
  const { visit, send } = await start({})
  const { token } = findCall(await visit(), 'rename')
  async function check(fields) {
    const init = { method: 'POST', body: new URLSearchParams({ _bound: token, title: 'a', ...fields }) }
    return (await send('/_kingpost/check/actions.rename', init)).text
  }

  for (const fields of [{}, { size: '1' }]) expect(await check(fields)).toMatch(/3 characters/)
  open.delete(1)
  expect(await check({})).not.toMatch(/3 characters/)
  expect(await check({ size: '1' })).toMatch(/FORBIDDEN/)
})

test("a form that a mutation returned is redrawn only while its action's authorize passes", async () => {
  const { visit, press, send } = await start({})
  const html = await press(await visit(), 'remove')
  const hidden = [...html.matchAll(/name="(_[\w-]+)" value="([^"]*)"/g)].map(([, name, value]) => [name, value])
  const init = { method: 'POST', body: new URLSearchParams(hidden), headers: { 'hx-request': 'true' } }
  const redraw = async () => (await send('/_kingpost/redraw/actions.rename', init)).status

  expect(await redraw()).toBe(200)
  open.delete(2)
  expect(await redraw()).toBe(403)
})
