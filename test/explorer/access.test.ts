import { expect, test } from 'vitest'
import { serve } from '../support/serve.ts'
import { serveExplored } from './support.ts'

const paths = ['', '/', '/functions/sum', '/contract.json'].map((path) => `/_kingpost${path}`)
const as = (user) => (user ? { authorization: `Bearer ${user}` } : {})

async function statusesOf({ get, draft }, user) {
  const replies = await Promise.all([...paths.map((path) => get(path, as(user))), draft('sum', {}, as(user))])
  return [...new Set(replies.map(({ status }) => status))]
}

test('it is off in production, on under dev, and as the option says in either', async () => {
  expect(await statusesOf(await serveExplored({}))).toEqual([404])
  expect(await statusesOf(await serveExplored({}, { dev: true }))).toEqual([200])
  expect(await statusesOf(await serveExplored({ docs: true }))).toEqual([200])
  expect(await statusesOf(await serveExplored({ docs: false }, { dev: true }))).toEqual([404])
})

test('behind a role, neither it nor a document is shown to anyone else, and no cache keeps them', async () => {
  const site = await serveExplored({ docs: { roles: ['admin'] } })

  expect(await statusesOf(site)).toEqual([401])
  expect(await statusesOf(site, 'guest')).toEqual([403])
  expect(await statusesOf(site, 'admin')).toEqual([200])
  expect((await site.get('/_kingpost/functions/nothing')).status).toBe(401)
  for (const path of paths)
    expect((await site.get(path, as('admin'))).headers.get('cache-control')).toContain('no-store')
})

test('it can have a sign-in of its own', async () => {
  const authenticate = (ctx) => {
    ctx.setHeader('www-authenticate', 'Basic')
    return ctx.header('authorization') === 'Bearer reader' && { id: 'reader' }
  }
  const site = await serveExplored({ docs: { authenticate } })

  expect(await statusesOf(site, 'admin')).toEqual([401])
  expect(await statusesOf(site, 'reader')).toEqual([200])
  expect((await site.get('/_kingpost/')).headers.get('www-authenticate')).toBe('Basic')
})

test("wrong credentials count against the app's limit, and reading does not", async () => {
  const authenticate = (ctx) => ctx.header('authorization') === 'Bearer right' && { id: 1 }
  const { get } = await serveExplored({ docs: { authenticate }, rateLimit: { limit: 2, window: 600_000 } })

  const statuses = []
  for (const user of ['right', 'right', 'right', 'a', 'b', 'c'])
    statuses.push((await get('/_kingpost/', as(user))).status)
  expect(statuses).toEqual([200, 200, 200, 401, 401, 429])
})

test.each([
  [{ docs: 'yes' }, 'docs must be true, false or an object'],
  [{ docs: { role: 'admin' } }, 'there is no option docs.role'],
])('%j stops the start', async (changes, message) => {
  await expect(serveExplored(changes)).rejects.toThrow(message)
})

test('a role with nothing to sign a caller in stops the start', async () => {
  const source = `import { createApp } from 'kingpost'
    export default createApp({ api: { one: () => 1 }, docs: { roles: ['admin'] } })`
  await expect(serve(source)).rejects.toThrow('docs needs sign-in, but has no authenticate function')
})

test("beside an app's pages, it takes nothing of theirs, and sends a stranger to sign in", async () => {
  const { send } = await serve(`import { createApp } from 'kingpost'
    import { div } from 'kingpost/html'
    export default createApp({
      api: { one: () => 1 },
      pages: { '/in': () => div('Sign in'), '/:slug': (slug: string) => div(slug) },
      layout: ({ children }) => div('The shop', children),
      middleware: { closed: (ctx, next) => (ctx.header('cookie') ? Promise.reject(new Error('closed')) : next()) },
      authenticate: (ctx) => ctx.cookie('user') ? { id: 1 } : undefined,
      signInPage: '/in',
      docs: {},
      paths: { base: '/shop' },
    })`)

  const stranger = await send('/shop/_kingpost/', { headers: { accept: 'text/html' }, redirect: 'manual' })
  expect([stranger.status, stranger.headers.get('location')]).toEqual([303, '/shop/in?next=%2Fshop%2F_kingpost%2F'])

  const { text } = await send('/shop/_kingpost', { headers: { cookie: 'user=1' } })
  expect(text).toContain('href="/shop/_kingpost/functions/one"')
  expect(text).not.toContain('The shop')
  expect((await send(/href="([^"]+\.css)/.exec(text)[1])).text).toContain('.font-mono')
  expect((await send('/shop/tents')).text).toContain('The shop')
})

test('an unknown function or overload is a 404, and a draft of another form a 400', async () => {
  const { get, draft } = await serveExplored()

  for (const name of ['nothing', '__proto__', 'sum?overload=2', 'sum?overload=x'])
    expect((await get(`/_kingpost/functions/${name}`)).status).toBe(404)
  expect((await draft('nothing')).status).toBe(404)
  expect((await draft('sum', { fields: [[1, 2]] })).status).toBe(400)
})
