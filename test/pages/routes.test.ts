import { once } from 'node:events'
import express from 'express'
import { redirect } from 'kingpost/html'
import { describe, expect, test } from 'vitest'
import { atEnd } from '../support/project.ts'
import { bodyOf, serveSite, sheetOf, shownBy, visitorOf } from './support.ts'

const site = await serveSite('site', { static: { '/': 'public' } })
const { get, send } = site
const linksIn = ({ text }) => [...text.matchAll(/<a href="([^"]*)"/g)].map(([, url]) => url.replaceAll('&amp;', '&'))

describe('routes', () => {
  test.each([
    ['/items/7', { id: 7, isDate: false }],
    ['/items/7/', { id: 7, isDate: false }],
    ['/items/7?id=8&tags=x&open=true&utm_source=mail', { id: 7, tags: ['x'], open: true, isDate: false }],
    ['/items/7?since=&open=', { id: 7, isDate: false }],
    ['/items/new', 'new'],
    ['/users/a%2Fb%20%C3%A9+', ['a/b é+', 'posts']],
    ['/users/ann?tab=likes', ['ann', 'likes']],
    ['/docs/a/b%2Fc', ['a', 'b/c']],
    ['/docs', []],
    ['/docs/a/edit', { edits: 'a' }],
    ['/files/a/b.txt', { path: 'a/b.txt' }],
    ['/files', { path: '' }],
  ])('%s is decoded by its declared types', async (path, expected) => {
    expect(shownBy(await get(path))).toEqual(expected)
  })

  test.each(['/items/abc', '/items/0', '/items/7?since=yesterday'])(
    '%s is a 422 page that names the value',
    async (path) => {
      const reply = await get(path)
      expect(reply.status).toBe(422)
      expect(bodyOf(reply)).toMatch(/(id|since):? must be/)
    },
  )

  test.each(['/items', '/items/7/more', '/items//7', '/Items/7', '/constructor'])('%s is no page', async (path) => {
    expect((await get(path)).status).toBe(404)
  })

  test('a malformed escape is a 400', async () => {
    expect((await get('/users/%E0%A4%A')).status).toBe(400)
    expect((await get('/users/ann?tab=%E0%A4%A')).status).toBe(400)
  })

  test('HEAD has the headers of GET, and other methods are refused', async () => {
    const head = await send('/', { method: 'HEAD', headers: { 'accept-encoding': 'identity' } })
    expect([head.status, head.text]).toEqual([200, ''])
    expect(Number(head.headers.get('content-length'))).toBe((await get('/')).text.length)

    const posted = await send('/', { method: 'POST' })
    expect([posted.status, posted.headers.get('allow')]).toEqual([405, 'GET, HEAD'])
  })

  test('a static folder serves what no fixed route has', async () => {
    expect((await get('/robots.txt')).text).toBe('User-agent: *')
    expect(bodyOf(await get('/fixed'))).toBe('<p>the page</p>')
    expect(bodyOf(await get('/missing.txt'))).toContain('Not Found')
  })

  test('a file wins over a route that takes any name', async () => {
    const beside = await serveSite('site', { static: { '/users': 'public' } })
    expect((await beside.get('/users/robots.txt')).text).toBe('User-agent: *')
    expect(shownBy(await beside.get('/users/ann'))).toEqual(['ann', 'posts'])
  })

  test('pages and actions are no part of the API', async () => {
    const documented = await serveSite('site', { docs: true })
    for (const path of ['/_kingpost/contract.json', '/_kingpost/client.js']) {
      const { text } = await documented.get(path)
      expect(text).toContain('ping')
      expect(text).not.toMatch(/ItemAddress|onlyForActions|shout|archive/)
    }
    expect((await send('/api/shout', { method: 'POST' })).status).toBe(404)
  })
})

describe('link', () => {
  test('leads to its page with the same arguments', async () => {
    const urls = linksIn(await get('/links'))
    expect(urls.slice(2)).toEqual(['/docs/one%20two/three', '/files/a/b.txt', '/archive/2026', '/archive'])

    expect(await Promise.all(urls.slice(0, 2).map(async (url) => shownBy(await get(url)))).then(JSON.stringify)).toBe(
      JSON.stringify([
        { id: 7, tags: ['a&amp;b', 'c'], since: new Date(0), open: false, range: { from: 0 }, isDate: true },
        ['a/b ?#%é', 'posts'],
      ]),
    )
  })

  test.each([
    ['dots', /cannot fill the route \/users\/:name/],
    ['unmounted', /unmounted, which is not a page/],
  ])('says why it has no URL: %s', async (kind, reason) => {
    expect((await get(`/bad-link?kind=${kind}`)).status).toBe(500)
    expect(site.logged.at(-1)).toMatch(reason)
  })
})

describe('redirects', () => {
  test.each([
    ['returned', '/moved', 308, '/items/1?tags=%C3%A9'],
    ['thrown by an async component', '/thrown', 303, '/users/ann'],
    ['given by middleware', '/guarded', 303, '/fixed'],
  ])('can be %s', async (_, path, status, location) => {
    const reply = await get(path)
    expect([reply.status, reply.headers.get('location'), reply.text]).toEqual([status, location, ''])
  })

  test("the app's middleware can redirect an address that has no page", async () => {
    const moving = (ctx, next) => (ctx.url.pathname === '/old' ? redirect('/fixed', 301) : next())
    const moved = await serveSite('site', { middleware: { moving } })
    expect((await moved.get('/old')).headers.get('location')).toBe('/fixed')
    expect((await moved.get('/other')).status).toBe(404)
  })

  test.each(['https://other.example', '//other.example', '/\\other.example', ' //other.example', '/\t/other.example'])(
    'text never leads to another site: %j',
    async (to) => {
      const location = (await get(`/elsewhere?to=${encodeURIComponent(to)}`)).headers.get('location')
      expect(new URL(location ?? '/', site.url).origin).toBe(site.url)
    },
  )

  test.each(['/elsewhere', '/thrown-elsewhere'])('text for another site is a bad request: %s', async (path) => {
    const before = site.logged.length
    const { status, text } = await get(`${path}?to=https://other.example`)

    expect([status, site.logged.slice(before)]).toEqual([400, []])
    expect(text).toContain('can only lead to a path of this site')
  })

  test('a toast is shown once, on the next page, with no script', async () => {
    const [cookie] = (await get('/greeted')).headers.getSetCookie()
    const next = await get('/', { cookie: cookie.split(';')[0] })
    expect(next.text).toContain('Welcome &lt;back&gt;')
    expect(next.text).not.toContain('<script')
    expect(next.headers.get('set-cookie')).toMatch(/^kingpost_toasts=;/)
  })
})

describe('embedded', () => {
  test('a base path goes before pages, links, assets and the way to sign in', async () => {
    const based = await serveSite('site', { paths: { base: '/shop' }, signInPage: '/sign-in' })
    const home = await based.get('/shop')

    expect(bodyOf(home)).toContain('Home')
    expect((await based.get(sheetOf(home))).text).toContain('.p-4')
    expect(linksIn(await based.get('/shop/links')).at(-1)).toBe('/shop/archive')
    expect((await based.get('/shop/account')).headers.get('location')).toBe('/shop/sign-in?next=%2Fshop%2Faccount')
    for (const path of ['/', '/fixed', '/shopfixed']) expect((await based.get(path)).status).toBe(404)
  })

  test('Express gets the paths that are no page', async () => {
    const { app } = await serveSite('site')
    const server = express()
      .use(express.json(), app.listener, (_, response) => response.send('from Express'))
      .listen(0, '127.0.0.1')
    await once(server, 'listening')
    atEnd(() => server.close().closeAllConnections())
    const behind = visitorOf(`http://127.0.0.1:${server.address().port}`)

    expect((await behind.get(sheetOf(await behind.get('/')))).text).toContain('.p-4')
    expect((await behind.get('/other')).text).toBe('from Express')
  })

  test('app.fetch gives pages, and HSTS over HTTPS alone', async () => {
    const response = await site.app.fetch('https://localhost/items/7')
    expect(shownBy({ text: await response.text() }).id).toBe(7)
    expect(response.headers.get('strict-transport-security')).toMatch(/^max-age=\d+$/)
    expect((await get('/')).headers.has('strict-transport-security')).toBe(false)
  })
})
