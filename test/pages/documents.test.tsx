import { describe, expect, test } from 'vitest'
import { bodyOf, nonceOf, policyOf, serveSite, sheetOf, shownBy } from './support.ts'

const site = await serveSite('site')
const { get } = site
const all = (pattern, { text }) => [...text.matchAll(pattern)].map(([, found]) => found)

describe('the document', () => {
  test("layouts nest as their groups do, and the innermost's title wins", async () => {
    const [index, plain] = await Promise.all([get('/outer'), get('/outer/plain')])
    expect([bodyOf(index), bodyOf(plain)]).toEqual([
      '<main><p>index</p></main>',
      '<main><section><p>plain</p></section></main>',
    ])
    expect([index, plain].flatMap((reply) => all(/<title>(.*?)</g, reply))).toEqual(['Site', 'Inner'])
  })

  test('an async component sets the title, meta tags and attributes, as text', async () => {
    const reply = await get(`/outer/late?text=${encodeURIComponent('</title>"')}`)
    expect(all(/<title>(.*?)<\/title>/g, reply)).toEqual([expect.stringMatching(/^&lt;\/title&gt;/)])
    expect(all(/name="description" content="(.*?)"/g, reply)).toEqual(['&lt;/title&gt;&quot;'])
    expect(reply.text).toMatch(/^<!doctype html><html lang="de" class="site" dir="rtl"><head><meta charset="utf-8">/)
    expect(all(/<body(.*?)>/g, reply)).toEqual([' class="site late"'])
    expect(bodyOf(reply)).toBe('<main><section></section></main>')
  })

  test('a page with nothing interactive sends no script, though the app has actions', async () => {
    expect((await get('/')).text).not.toMatch(/<script|name="kingpost"/)
  })

  test('two pages that render at once share no user, class or script', async () => {
    const [ann, bob] = await Promise.all([
      get('/meeting?size=71', { 'x-user': 'ann' }),
      get('/meeting?size=73', { 'x-user': 'bob' }),
    ])
    const summary = (reply) => [
      all(/<title>(.*?)</g, reply)[0],
      sheetOf(reply).split('=')[1],
      reply.text.includes('<script'),
    ]
    expect([summary(ann), summary(bob)]).toEqual([
      ['ann', 'w-71', true],
      ['bob', 'w-73', false],
    ])
  })

  test('a page sets its status, headers and cookies', async () => {
    const { status, headers } = await get('/teapot')
    expect([status, headers.get('x-frame-options'), headers.get('cache-control')]).toEqual([418, 'DENY', 'max-age=60'])
    expect(headers.get('set-cookie')).toMatch(/^tea=green/)
    expect(headers.get('vary')).toContain('Cookie')
  })

  test('a Response is sent as it is', async () => {
    const { text, headers } = await get('/feed')
    expect([text, headers.get('content-type')]).toEqual(['<rss/>', 'application/rss+xml'])
  })
})

describe('failures', () => {
  test('a missing page is shown in the layout, which knows the user', async () => {
    const reply = await get('/nothing', { 'x-user': 'ann' })
    expect(reply.status).toBe(404)
    expect(reply.text).toMatch(/data-user="ann".*There is no page at this address/)
    expect((await get(sheetOf(reply))).text).toContain('.max-w-md')
  })

  test('the API, and a caller who wants no HTML, get a problem', async () => {
    expect((await get('/api/nothing')).body.code).toBe('METHOD_NOT_FOUND')
    expect((await get('/nothing', { accept: 'application/json' })).body.code).toBe('NOT_FOUND')
  })

  test('an unexpected error shows only its id, with none of the headers meant for the page', async () => {
    const { status, text, headers } = await get('/broken')
    expect([status, headers.get('content-type'), headers.get('cache-control')]).toEqual([
      500,
      'text/html; charset=utf-8',
      'private, no-cache',
    ])
    expect(text).toMatch(/[\da-f]{8}-[\da-f]{4}/)
    expect(text).not.toContain('secret')
    expect(site.logged.at(-1)).toContain('The <secret> is out')
  })

  test('notFound and errorPage take the place of the plain pages', async () => {
    const own = await serveSite('site', {
      notFound: ({ message }) => <p>Lost: {message}</p>,
      errorPage: ({ status, code, issues }) => <p>{`${status} ${code} ${issues.map(({ path }) => path)}`}</p>,
    })
    expect(bodyOf(await own.get('/gone'))).toBe('<p>Lost: No such &lt;item&gt;.</p>')
    expect(bodyOf(await own.get('/items/x'))).toBe('<p>422 INVALID_INPUT id</p>')
    expect(bodyOf(await own.get('/account'))).toBe('<p>401 UNAUTHORIZED </p>')
  })

  test('a layout that throws leaves a plain error page', async () => {
    const { get } = await serveSite('site', { layout: () => Promise.reject(new Error('secret')) })
    for (const [path, status, title] of [
      ['/', 500, 'Internal Server Error'],
      ['/nothing', 404, 'Not Found'],
    ]) {
      const reply = await get(path)
      expect([reply.status, all(/<h1.*?>(.*?)</g, reply)]).toEqual([status, [title]])
    }
  })

  test('signInPage is for a visitor with no user, and not for one with the wrong role', async () => {
    const { get } = await serveSite('site', { signInPage: '/sign-in' })
    const location = (await get('/account?tab=a%26b')).headers.get('location')
    expect(shownBy(await get(location))).toEqual({ next: '/account?tab=a%26b' })
    expect((await get('/admin', { 'x-user': 'ann' })).status).toBe(403)
  })
})

describe('a cached page', () => {
  test('runs once, and has the nonce and the theme of each request', async () => {
    const shared = await serveSite('site')
    const [first, second] = [
      await shared.get('/cached', { 'x-user': 'ann' }),
      await shared.get('/cached', { 'x-user': 'ann', cookie: 'kingpost_theme=dark' }),
    ]

    expect(shownBy(second)).toBe(shownBy(first))
    expect(nonceOf(second)).not.toBe(nonceOf(first))
    for (const reply of [first, second]) expect(all(/nonce="(.*?)"/g, reply)).toEqual(Array(3).fill(nonceOf(reply)))
    expect(second.text).toContain('class="dark site"')
  })

  test('is kept apart by user, by language and from its own part', async () => {
    const { get } = await serveSite('site', { locale: (ctx) => ctx.header('x-language') ?? 'en' })
    const runs = []
    for (const headers of [{}, { 'x-user': 'ann' }, { 'x-language': 'de' }, { 'hx-request-type': 'partial' }, {}])
      runs.push(shownBy(await get('/cached', headers)))
    expect(runs.map((run) => run - runs[0])).toEqual([0, 1, 2, 3, 0])
  })
})

describe('security headers', () => {
  test.each(['/', '/nothing', '/broken', '/moved'])('%s has them', async (path) => {
    const reply = await get(path)
    expect(policyOf(reply)).toMatchObject({
      'default-src': "'self'",
      'script-src': 'NONCE',
      'object-src': "'none'",
      'base-uri': "'none'",
    })
    expect(Object.fromEntries(reply.headers)).toMatchObject({
      'x-content-type-options': 'nosniff',
      'x-frame-options': 'SAMEORIGIN',
      'referrer-policy': 'strict-origin-when-cross-origin',
    })
  })

  test('a page for a visitor with credentials is never stored', async () => {
    expect((await get('/', { cookie: 'a=b' })).headers.get('cache-control')).toBe('no-store')
  })

  test('csp.allow adds sources, and leaves what Kingpost needs working', async () => {
    const other = 'https://other.example'
    const allow = {
      'connect-src': [other],
      'form-action': [other],
      'script-src-elem': [other],
      'object-src': [other],
      'style-src': ["'unsafe-inline'"],
      'frame-ancestors': ["'none'"],
      'upgrade-insecure-requests': [],
    }
    const reply = await (await serveSite('site', { csp: { allow } })).get('/')

    expect(policyOf(reply)).toMatchObject({
      'connect-src': `'self' ${other}`,
      'form-action': `'self' ${other}`,
      'script-src-elem': `NONCE ${other}`,
      'object-src': other,
      'style-src': "'self' 'unsafe-inline'",
      'frame-ancestors': "'none'",
      'upgrade-insecure-requests': '',
    })
    expect(reply.headers.has('x-frame-options')).toBe(false)
  })

  test('csp: false leaves out the policy alone', async () => {
    const { headers } = await (await serveSite('site', { csp: false })).get('/')
    expect([headers.has('content-security-policy'), headers.has('x-frame-options')]).toEqual([false, true])
  })
})
