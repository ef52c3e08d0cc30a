// What happens to an open page when the app, or Kingpost, is deployed again.
import { readFileSync } from 'node:fs'
import { loadApp } from 'kingpost/node'
import { describe, expect, test, vi } from 'vitest'
import { open } from '../sockets/support.ts'
import { atEnd, createProject } from '../support/project.ts'
import { callerOf } from '../support/serve.ts'
import { findCall, sendCall } from '../support/tokens.ts'
import { secret, startBrowser } from './support.ts'

const readFixture = (name) => readFileSync(new URL(`deployments/${name}`, import.meta.url), 'utf8')
const project = createProject({ 'before.tsx': readFixture('before.tsx'), 'after.tsx': readFixture('after.tsx') })

async function start(file) {
  const app = await loadApp(project.path(file))
  const { url } = await app.listen({ port: 0 })
  atEnd(() => app.close())
  return { url, ...callerOf(url) }
}

vi.stubEnv('KINGPOST_SECRET', secret)
vi.stubEnv('STORE', project.path('store.db'))
const [before, after] = [await start('before.tsx'), await start('after.tsx')]

const as = (user) => ({ 'x-user': user })
const getCall = async (server, path, id, headers) => findCall((await server.send(path, { headers })).text, id)
const getOutcome = async (...call) => (await sendCall(...call)).outcome
const outdated = { code: 'FORBIDDEN', detail: 'This page is out of date. Reload it.' }

async function watch(server, { name, token }, headers) {
  const socket = await open(server, { path: '/_kingpost/live', headers })
  return (await socket.call(name, { bound: token })) ?? socket.values(1001)[0].html
}

describe('a page of the earlier version', () => {
  test.each([
    ['parameters have swapped places', 'move', {}],
    ['a field of a bound object would be dropped', 'tag', {}],
    ['a bound value no longer has the right type', 'count', {}],
    ['a required parameter was added', 'archive', {}],
    ['a field that the visitor filled would be dropped', 'note', { title: 'a', remark: 'b' }],
    ['its form lacks a required field', 'order', { item: 'tea' }],
  ])('is asked to reload if %s', async (_, id, fields) => {
    const call = await getCall(before, '/', id)
    expect((await sendCall(before, call, {}, fields)).status).toBe(200)
    expect((await sendCall(after, call, {}, fields)).body).toMatchObject(outdated)
  })

  test.each([
    ['an optional parameter was added', 'greet', {}, 'Hello Ann!'],
    ['a type was widened', 'paint', {}, '{&quot;colour&quot;:&quot;red&quot;}'],
    ['the removed field was left blank', 'note', { title: 'a', remark: '' }, '[1,{&quot;title&quot;:&quot;a&quot;}]'],
  ])('keeps working if %s', async (_, id, fields, outcome) => {
    expect(await getOutcome(after, await getCall(before, '/', id), {}, fields)).toBe(outcome)
  })

  test('does not start a live region whose parameters have swapped places', async () => {
    const call = await getCall(before, '/live', 'watch')
    expect([await watch(before, call), await watch(after, call)]).toEqual(['from 1 to 2', 'FORBIDDEN'])
  })

  test('passes the guards that the page has now', async () => {
    const call = await getCall(before, '/tools', 'greet')
    expect(await getOutcome(after, call)).toBe('UNAUTHORIZED')
    expect(await getOutcome(after, call, as('ann admin'))).toBe('Hello Ann!')
  })

  test('is asked to reload if the page is gone, but not if a parameter of its route was renamed', async () => {
    expect((await sendCall(after, await getCall(before, '/removed', 'greet'))).body).toMatchObject(outdated)
    expect(await getOutcome(after, await getCall(before, '/books/1', 'greet'))).toBe('Hello Ann!')
  })

  test('is not served from the cache', async () => {
    await before.send('/cached')
    expect(await getOutcome(after, await getCall(after, '/cached', 'move'))).toBe('from 1 to 2')
  })

  test('is told to go back if it has no script, because a reload would post the form again', async () => {
    const { token, action } = await getCall(before, '/', 'order')
    const body = new URLSearchParams({ _form: 'order', _bound: token, item: 'tea' })
    const { status, text } = await after.send(`/${action}`, { method: 'POST', body })
    expect([status, text]).toEqual([403, expect.stringContaining('Go back, and reload it.')])
  })

  test('shows the request in a browser, and keeps its other buttons', async () => {
    const page = await (await startBrowser())()
    await page.goto(before.url)
    await page.route('**/_kingpost/call/*', async (route) => {
      const url = route.request().url().replace(before.url, after.url)
      await route.fulfill({
        response: await route.fetch({ url, headers: { ...route.request().headers(), origin: after.url } }),
      })
    })

    await page.waitForSelector('#move[data-htmx-powered]')
    await page.press('Move')
    await page.shows('#kingpost-toasts > *', outdated.detail)
    await page.press('Greet')
    await page.getByText('Hello Ann!').waitFor()
  })
})

test('a page of the later version works on the earlier one, unless an argument or a field would be lost', async () => {
  const send = async (id, fields) => getOutcome(before, await getCall(after, '/', id), {}, fields)

  expect(await send('greet')).toBe('Hello Ann')
  expect(await send('note', { title: 'a', comment: '' })).toContain('title')
  expect(await send('move')).toBe('FORBIDDEN')
  expect(await send('ask')).toBe('FORBIDDEN')
  expect(await send('note', { title: 'a', comment: 'b' })).toBe('FORBIDDEN')
})

// An earlier commit wrote these tokens for `before.tsx`. Never edit the fixture.
describe('a token of format 2', () => {
  const old = JSON.parse(readFixture('format-2.json'))

  test('is still read, for a button, a form and a live region', async () => {
    expect(await getOutcome(before, old.anyone)).toBe('from 1 to 2')
    expect(await getOutcome(before, old.form, {}, { title: 'a' })).toContain('[1,')
    expect(await watch(before, old.live, as('bob'))).toBe('from 1 to 2')

    const descendant = findCall(await getOutcome(before, old.again, as('bob')), 'greet')
    expect(await getOutcome(before, descendant, as('bob'))).toBe('Hello again')
  })

  test('still belongs to its user or session, its function, its page and its parameters', async () => {
    expect(await getOutcome(before, old.user, as('bob'))).toBe('Hello Ann')
    expect(await getOutcome(before, old.user, as('cy'))).toBe('FORBIDDEN')
    expect(await getOutcome(before, old.session, { cookie: old.session.cookie })).toBe('Hello Ann')
    expect(await getOutcome(before, old.session)).toBe('FORBIDDEN')
    expect(await getOutcome(before, { ...old.count, name: 'actions.archive' })).toBe('FORBIDDEN')
    expect(await getOutcome(before, old.admin, as('ann admin'))).toBe('Hello Ann')
    expect(await getOutcome(before, old.admin, as('ann'))).toBe('FORBIDDEN')
    expect((await sendCall(after, old.anyone)).body).toMatchObject(outdated)
  })

  test('needs its whole signature', async () => {
    expect(await getOutcome(before, { ...old.anyone, token: old.anyone.token.slice(0, -21) })).toBe('FORBIDDEN')
  })
})

// Kingpost 0.1.0 wrote these tokens for `before.tsx`. Never edit the fixture.
describe('a token of format 1', () => {
  const old = JSON.parse(readFixture('format-1.json'))
  const on = (path) => ({ 'hx-current-url': before.url + path })

  test('is still read, for a button, a form and a live region', async () => {
    expect(await getOutcome(before, old.anyone)).toBe('from 1 to 2')
    expect(await getOutcome(before, old.form, {}, { title: 'a' })).toContain('[1,')
    expect(await watch(before, old.live, as('bob'))).toBe('from 1 to 2')
  })

  test('still belongs to its user or session, and to its function', async () => {
    expect(await getOutcome(before, old.user, { ...as('bob'), ...on('/') })).toBe('Hello Ann')
    expect(await getOutcome(before, old.user, as('cy'))).toBe('FORBIDDEN')
    expect(await getOutcome(before, old.user)).toBe('UNAUTHORIZED')
    expect(await getOutcome(before, old.session, { cookie: old.session.cookie })).toBe('Hello Ann')
    expect(await getOutcome(before, old.session)).toBe('FORBIDDEN')
    expect(await getOutcome(before, { ...old.count, name: 'actions.archive' })).toBe('FORBIDDEN')
  })

  test('passes the guards of the page that the browser is on', async () => {
    expect(await getOutcome(before, old.admin, { ...as('ann admin'), ...on('/admin') })).toBe('Hello Ann')
    expect(await getOutcome(before, old.admin, { ...as('ann'), ...on('/admin') })).toBe('FORBIDDEN')

    const body = new URLSearchParams({ _bound: old.admin.token })
    const { status } = await before.send('/admin?_action=actions.greet', { method: 'POST', body, headers: as('ann') })
    expect(status).toBe(403)
  })

  test('is asked to reload if its arguments no longer fit', async () => {
    expect((await sendCall(after, old.count)).body).toMatchObject(outdated)
  })

  test('ends when the secret is rotated, as do the tokens that descend from it', async () => {
    const descendant = findCall(await getOutcome(before, old.again, as('bob')), 'greet')
    const current = await getCall(before, '/', 'greet', as('bob'))
    expect(await getOutcome(before, descendant, as('bob'))).toBe('Hello again')

    vi.stubEnv('KINGPOST_SECRET', 'n'.repeat(32))
    vi.stubEnv('KINGPOST_OLD_SECRETS', secret)
    const rotated = await start('before.tsx')
    const outcomes = [old.user, descendant, current].map((call) => getOutcome(rotated, call, as('bob')))
    expect(await Promise.all(outcomes)).toEqual(['FORBIDDEN', 'FORBIDDEN', 'Hello Ann'])
  })
})
