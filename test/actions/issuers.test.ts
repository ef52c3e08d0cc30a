// A call passes the guards of the page that issued it, and cached markup holds nothing of the visitor who rendered it.
import { fail, group, mutation, query } from 'kingpost'
import { call, Form, live, redirect, toast } from 'kingpost/html'
import { jsx } from 'kingpost/jsx-runtime'
import { Table } from 'kingpost/ui'
import { beforeEach, describe, expect, test, vi } from 'vitest'
import { open } from '../sockets/support.ts'
import { appsTypedBy } from '../support/serve.ts'
import { findCall, sendCall } from '../support/tokens.ts'
import { eventually, secret, startBrowser } from './support.ts'

vi.stubEnv('KINGPOST_SECRET', secret)

const serveTyped = appsTypedBy(`
  import { type Context, createApp } from 'kingpost'

  const page = (ctx: Context, page?: number) => ''
  const action = (ctx: Context) => ''
  async function* watch(ctx: Context) { yield '' }
  export default createApp({
    api: { save: (text?: string) => 0 },
    pages: { '/': page, '/login': page, '/missing': page, guarded: { '/guarded': page } },
    actions: { wipe: action, more: action, panel: action, cached: action, watch, upload: (file: File) => '' },
  })
`)

const hour = 3_600_000
const state = {}
beforeEach(() => void Object.assign(state, { users: { ann: ['admin'], bob: ['admin'], cy: [] }, ran: [], tick() {} }))

const findUser = (id) => (state.users[id] ? { id, roles: state.users[id] } : undefined)
const byHeader = (name) => (ctx) => findUser(ctx.header(name) ?? ctx.cookie(name))
const as = (name) => ({ 'x-user': name })
const button = (id, ...plan) => jsx('button', { id, ...call(...plan), children: id })
const run = (name, result) => () => state.ran.push(name) && result()

const save = run('save', () => 0)
const wipe = run('wipe', () => 'wiped')
const upload = run('upload', () => 'uploaded')
const more = () => [button('wipe', wipe), button('more', more)]
const panel = () => button('wipe', wipe)
const cached = run('cached', () => [button('wipe', wipe), Form({ id: 'form', action: wipe })])

async function* watch() {
  for (;;) {
    const ticked = new Promise((resolve) => Object.assign(state, { tick: resolve }))
    yield button('inner', wipe)
    await ticked
  }
}

const controls = run('page', () => [
  [wipe, more, panel, cached].map((action, index) => button(['wipe', 'more', 'panel', 'cached'][index], action)),
  button('bound', save, 'text'),
  Form({ id: 'form', action: wipe }),
  Form({ id: 'api', action: save }),
  Form({ id: 'upload', action: upload }),
  jsx('div', { id: 'live', ...live(watch) }),
])

/** Serves `/`, which is open, and `/guarded`, which is in a group with the options `guards`. */
function start(guards, { view = controls, ...options } = {}) {
  return serveTyped({
    api: { save },
    pages: {
      '/': view,
      '/login': () => 'Sign in',
      '/missing': query(() => fail('NOT_FOUND'), guards),
      guarded: group({ '/guarded': view }, guards),
    },
    actions: {
      wipe,
      more,
      upload,
      watch,
      panel: mutation(panel, { roles: ['admin'] }),
      cached: query(cached, { cache: { ttl: hour, shared: true } }),
    },
    layout: ({ children }) => [button('layout', wipe), children],
    authenticate: byHeader('x-user'),
    streams: { recheck: 0 },
    ...options,
  })
}

const getCall = async (server, path, id, headers) => findCall((await server.send(path, { headers })).text, id)
const getOutcome = async (...each) => (await sendCall(...each)).outcome

function postForm(server, path, { token, action }, headers) {
  const body = new URLSearchParams({ _form: 'form', _bound: token })
  return server.send(path + action, { method: 'POST', headers, body, redirect: 'manual' })
}

/** Starts a live region, and waits for its first value. `ended` resolves to the code of its failure. */
async function openRegion(server, { name, token }, headers) {
  const socket = await open(server, { path: '/_kingpost/live', headers })
  const ended = socket.call(name, { bound: token })
  await eventually(() => expect(socket.texts.join()).toMatch(/rpc\.next|error/))
  return { ended, values: () => socket.values(1001) }
}

describe('on a page behind roles', async () => {
  const server = await start({ roles: ['admin'] })
  const ann = as('ann')

  async function checkDemotion(each) {
    expect((await sendCall(server, each, ann)).status).toBe(200)
    Object.assign(state, { users: { ann: [] }, ran: [] })
    expect(await getOutcome(server, each, ann)).toBe('FORBIDDEN')
    expect(await getOutcome(server, each)).toBe('UNAUTHORIZED')
    expect(state.ran).toEqual([])
  }

  test.each(['wipe', 'form', 'layout', 'bound', 'api', 'cached'])('#%s stops when the role is lost', async (id) => {
    await checkDemotion(await getCall(server, '/guarded', id, ann))
  })

  test('a call in the markup of actions stops too, and its token does not grow', async () => {
    const first = await getOutcome(server, await getCall(server, '/guarded', 'more', ann), ann)
    const second = await getOutcome(server, findCall(first, 'more'), ann)
    expect(second).toBe(first)
    await checkDemotion(findCall(second, 'wipe'))
  })

  test('a call in the markup of a guarded action stops, even on an open page', async () => {
    await checkDemotion(findCall(await getOutcome(server, await getCall(server, '/', 'panel', ann), ann), 'wipe'))
  })

  test('a call in a fragment of the page stops', async () => {
    await checkDemotion(await getCall(server, '/guarded', 'wipe', { ...ann, 'hx-request-type': 'partial' }))
  })

  test('a live region stops, does not start again, and its buttons stop', async () => {
    const region = await getCall(server, '/guarded', 'live', ann)
    const { ended, values } = await openRegion(server, region, ann)
    await checkDemotion(findCall(values()[0].html, 'inner'))

    state.tick()
    expect([await ended, values().length]).toEqual(['FORBIDDEN', 1])
    expect(await (await openRegion(server, region, ann)).ended).toBe('FORBIDDEN')
  })

  test('a form with no script stops, whichever page it is posted to', async () => {
    const form = await getCall(server, '/guarded', 'form', ann)
    expect((await postForm(server, '/guarded', form, ann)).status).toBe(200)

    Object.assign(state, { users: { ann: [] }, ran: [] })
    for (const path of ['/guarded', '/']) expect((await postForm(server, path, form, ann)).status).toBe(403)
    expect(state.ran).toEqual([])
  })

  test('an upload stops', async () => {
    const body = new FormData()
    body.set('file', new File(['a'], 'a.txt'))
    body.set('_bound', (await getCall(server, '/guarded', 'upload', ann)).token)
    const send = () => server.send('/_kingpost/call/actions.upload', { method: 'POST', headers: ann, body })

    expect((await send()).status).toBe(200)
    state.users.ann = []
    expect((await send()).status).toBe(403)
  })

  test('the error page of a caller who was let in has the same guards', async () => {
    await checkDemotion(await getCall(server, '/missing', 'layout', ann))
  })

  test.each(['/guarded', '/nowhere'])('the layout of the error page at %s works for that caller', async (path) => {
    const each = await getCall(server, path, 'layout', as('cy'))
    expect(await getOutcome(server, each, as('cy'))).toBe('wiped')
    expect(await getOutcome(server, each, ann)).toBe('FORBIDDEN')
    expect(await getOutcome(server, await getCall(server, path, 'layout'))).toBe('wiped')
  })

  test('the same action still works from an open page', async () => {
    const each = await getCall(server, '/', 'wipe', ann)
    state.users.ann = []
    expect(await getOutcome(server, each, ann)).toBe('wiped')
  })

  test('the unsigned token of an API function opens no action, and binds nothing', async () => {
    const { token } = await getCall(server, '/guarded', 'api', ann)
    const encode = (value) => `2.${Buffer.from(JSON.stringify(value)).toString('base64url')}`
    expect(await getOutcome(server, { name: 'actions.wipe', token }, ann)).toBe('FORBIDDEN')

    for (const bad of ['2.', '2.!', encode(null), encode({ n: 1 }), encode({ n: '/no' }), encode({ n: '/', t: '@a' })])
      expect(await getOutcome(server, { name: 'save', token: bad }, ann)).toBe('FORBIDDEN')
    expect((await getCall(server, '/', 'api', ann)).token).toBeUndefined()
  })

  test('a browser is told, and its live region ends', async () => {
    const page = await (await startBrowser())()
    await page.context().addCookies([{ name: 'x-user', value: 'ann', url: server.url }])
    await page.goto(`${server.url}/guarded`)
    await page.waitForSelector('#inner[data-htmx-powered]')

    Object.assign(state, { users: { ann: [] }, ran: [] })
    await page.click('#inner')
    await page.shows('#kingpost-toasts > *', 'You do not have a role that may do this.')
    await page.click('[aria-label=Dismiss]')
    state.tick()
    await page.shows('#kingpost-toasts > *', 'You do not have a role that may do this.')
    expect(state.ran).toEqual([])
  })
})

describe("on a page behind a group's own authenticate", async () => {
  const staff = (name) => ({ 'x-staff': name })
  const server = await start({ authenticate: byHeader('x-staff'), auth: true })

  test.each(['wipe', 'form', 'bound'])('#%s works for that user only', async (id) => {
    const each = await getCall(server, '/guarded', id, staff('ann'))
    expect((await sendCall(server, each, staff('ann'))).status).toBe(200)
    expect(await getOutcome(server, each, staff('bob'))).toBe('FORBIDDEN')
    expect(await getOutcome(server, each, as('ann'))).toBe('UNAUTHORIZED')
  })

  test('a call in the markup of an action works for that user only', async () => {
    const markup = await getOutcome(server, await getCall(server, '/guarded', 'more', staff('ann')), staff('ann'))
    expect(await getOutcome(server, findCall(markup, 'wipe'), staff('ann'))).toBe('wiped')
    expect(await getOutcome(server, findCall(markup, 'wipe'), staff('bob'))).toBe('FORBIDDEN')
  })

  test('a live region stops when that user signs out, though its own function has no user', async () => {
    const headers = { ...staff('ann'), authorization: 'unknown to the app' }
    const { ended, values } = await openRegion(server, await getCall(server, '/guarded', 'live', headers), headers)
    state.users = {}
    state.tick()
    expect([await ended, values().length]).toEqual(['UNAUTHORIZED', 1])
  })

  test('a redirect from authenticate is followed', async () => {
    function authenticate(ctx) {
      if (!state.users.ann) throw redirect('/login')
      return byHeader('x-staff')(ctx)
    }
    const redirecting = await start({ authenticate })
    const { text } = await redirecting.send('/guarded', { headers: staff('ann') })

    Object.assign(state, { users: {}, ran: [] })
    expect((await postForm(redirecting, '/', findCall(text, 'form'))).headers.get('location')).toBe('/login')
    expect(await getOutcome(redirecting, findCall(text, 'bound'))).toBe('UNAUTHORIZED')
    expect(await (await openRegion(redirecting, findCall(text, 'live'))).ended).toBe('UNAUTHORIZED')
    expect(state.ran).toEqual([])
  })

  test("authenticate sees the page's name and URL, and can set headers", async () => {
    function authenticate(ctx) {
      ctx.setHeader('x-seen', `${ctx.name} ${ctx.url.pathname}`)
      return findUser(ctx.url.searchParams.get('key'))
    }
    const byLink = await start({ authenticate, auth: true })
    const first = await sendCall(byLink, await getCall(byLink, '/guarded?key=ann', 'more'))
    expect(first.headers.get('x-seen')).toBe('/guarded /guarded')
    expect(await getOutcome(byLink, findCall(first.text, 'wipe'))).toBe('wiped')

    state.users = {}
    expect(await getOutcome(byLink, findCall(first.text, 'wipe'))).toBe('UNAUTHORIZED')
  })

  test("a wrong credential counts towards the page's rate limit, and a call does not", async () => {
    const limited = await start({ authenticate: byHeader('x-staff'), rateLimit: { limit: 2, window: hour } })
    const each = await getCall(limited, '/guarded', 'wipe', staff('ann'))
    const outcomes = []
    for (const name of ['ann', 'ann', 'ann', 'a', 'b', 'c']) outcomes.push(await getOutcome(limited, each, staff(name)))
    expect(outcomes.join(' ')).toBe('wiped wiped wiped UNAUTHORIZED UNAUTHORIZED RATE_LIMITED')
  })
})

describe('with a shared cache', () => {
  const cache = { ttl: hour, shared: true }
  const count = (name) => state.ran.filter((each) => each === name).length

  test.each([
    ['without middleware', {}],
    ['with middleware', { middleware: { pass: (_, next) => next() } }],
  ])('each visitor of a page gets their own tokens, %s', async (_, options) => {
    const server = await start({ cache }, options)
    const visitors = [as('ann'), as('bob'), {}]

    for (const headers of visitors) {
      const { text } = await server.send('/guarded', { headers })
      for (const id of ['wipe', 'form', 'layout'])
        expect(await getOutcome(server, findCall(text, id), headers)).toBe('wiped')
      expect((await openRegion(server, findCall(text, 'live'), headers)).values()).toHaveLength(1)
      expect(await getOutcome(server, findCall(text, 'wipe'), as('cy'))).toBe(headers['x-user'] ? 'FORBIDDEN' : 'wiped')
    }
    expect(count('page')).toBe(1)
  })

  test("an action's tokens belong to each caller, and name each caller's page", async () => {
    const server = await start({ roles: ['admin'] })
    const getInner = async (path, headers) =>
      findCall(await getOutcome(server, await getCall(server, path, 'cached', headers), headers), 'wipe')
    const [fromOpen, fromGuarded] = [await getInner('/', as('cy')), await getInner('/guarded', as('ann'))]

    expect(await getOutcome(server, fromOpen, as('cy'))).toBe('wiped')
    expect(await getOutcome(server, fromGuarded, as('ann'))).toBe('wiped')
    state.users.ann = []
    expect(await getOutcome(server, fromGuarded, as('ann'))).toBe('FORBIDDEN')
    expect(count('cached')).toBe(1)
  })

  test('each visitor gets their own CSRF proof, nonce and toasts', async () => {
    const server = await start({ cache }, { csrf: { token: true }, view: () => [controls(), jsx('style', {})] })
    const flash = `kingpost_toasts=1.${Buffer.from('[["For the first",0]]').toString('base64url')}`
    const first = await server.send('/guarded', { headers: { cookie: `csrf_token=one; ${flash}` } })
    const second = await server.send('/guarded')
    const cookie = second.headers.getSetCookie()[0].split(';')[0]
    const readNonce = ({ headers }) => /nonce-([\w-]+)/.exec(headers.get('content-security-policy'))[1]

    expect(count('page')).toBe(1)
    expect([first.text.includes('For the first'), second.text.includes('For the first')]).toEqual([true, false])
    expect(second.text).toContain(`<style nonce="${readNonce(second)}">`)
    expect(second.text).not.toContain(readNonce(first))
    expect((await postForm(server, '/guarded', findCall(second.text, 'form'), { cookie })).status).toBe(200)
    expect((await postForm(server, '/guarded', findCall(first.text, 'form'), { cookie })).status).toBe(403)
  })

  test("no form or table repeats the first visitor's query string", async () => {
    const table = (page) =>
      Table({ label: 'T', rows: [{ a: 1 }], query: { page }, columns: [{ key: 'a', label: 'A', sortable: true }] })
    const server = await start({ cache }, { view: (_, page) => [controls(), table(page), toast('For all')] })
    await server.send('/guarded?page=1&invite=secret')
    const { text } = await server.send('/guarded?page=1&own=1')

    expect(count('page')).toBe(1)
    expect(text).not.toContain('invite')
    expect(text).toContain('For all')
    expect(findCall(text, 'form').action).toBe('?page=1&own=1&_action=actions.wipe')
  })

  test("a page is kept apart for each user's locale", async () => {
    const server = await start({ cache }, { locale: (ctx) => (ctx.user?.id === 'ann' ? 'de' : 'en') })
    expect((await server.send('/guarded', { headers: as('ann') })).text).toContain('lang="de"')
    expect((await server.send('/guarded', { headers: as('bob') })).text).toContain('lang="en"')
  })
})

test('a guarded page with a form for an API function still needs no secret', async () => {
  vi.stubEnv('KINGPOST_SECRET', '')
  const server = await appsTypedBy(`import { createApp } from 'kingpost'
    export default createApp({ api: { save: (text?: string) => 0 }, pages: { '/': () => '' } })`)({
    api: { save },
    pages: { '/': query(() => Form({ id: 'api', action: save }), { roles: ['admin'] }) },
    authenticate: byHeader('x-user'),
  })
  const each = await getCall(server, '/', 'api', as('ann'))
  expect((await sendCall(server, each, as('ann'))).status).toBe(200)
  expect(await getOutcome(server, each, as('cy'))).toBe('FORBIDDEN')
})
