import { once } from 'node:events'
import { createServer } from 'node:http'
import { describe, expect, test } from 'vitest'
import { eventually, startProxy } from '../client/streaming.ts'
import { launchBrowser } from '../support/browser.ts'
import { atEnd } from '../support/project.ts'
import { loadClient, serveForPages } from './app.ts'

async function serveEmptyPage() {
  const server = createServer((_, response) => response.setHeader('content-type', 'text/html').end('<!doctype html>'))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  atEnd(() => server.close())
  return `http://127.0.0.1:${server.address().port}`
}

const [listed, stranger] = [await serveEmptyPage(), await serveEmptyPage()]
const server = await serveForPages(`cors: { origins: ['${listed}'], credentials: true },`)
const guarded = await serveForPages('csrf: { token: true },')
const open = await launchBrowser()

const openWithClient = async (url = server.url, options = {}) => loadClient(await open(`${url}/api/page`), url, options)
const countOf = async (key) => (await server.rpc('count', [key])).result
const reaches = (key, count) => eventually(async () => expect(await countOf(key)).toBe(count))
const holds = (page, read, value) => eventually(async () => expect(await page.evaluate(read)).toEqual(value))

describe.each([
  ['HTTP', 'api'],
  ['the socket', 'live'],
])('by %s', (_, name) => {
  test('calls give restored values and typed failures', async () => {
    const page = await openWithClient()
    const results = await page.evaluate(
      (name) =>
        Promise.all(
          [1n, -1n].map((id) => globalThis[name].next(new Date(1), id).catch(({ code, data }) => ({ code, data }))),
        ),
      name,
    )
    expect(results).toEqual([
      { at: new Date(2), id: 2n },
      { code: 'NEGATIVE', data: { at: new Date(1) } },
    ])
  })

  test('a stream is read to its end, or ended by break', async () => {
    const page = await openWithClient()
    const days = await page.evaluate(async (name) => {
      for await (const _ of globalThis[name].idle(name)) break
      return Array.fromAsync(globalThis[name].days('days', 300))
    }, name)
    expect(days).toEqual(Array.from({ length: 300 }, (_, day) => new Date(day)))
    await reaches(`${name} ended`, 1)
  })

  test('a topic resumes after a cut', async () => {
    const [proxy, key] = [await startProxy(server.port), `resumed-${name}`]
    const page = await openWithClient(proxy.url)
    await page.evaluate(
      `globalThis.seen = []; void (async () => { for await (const n of ${name}.watch('${key}')) seen.push(n) })()`,
    )
    await reaches(key, 1)
    await server.rpc('publish', [key, 1])
    await holds(page, 'seen', [1])

    proxy.cut()
    for (const value of [2, 3]) await server.rpc('publish', [key, value])
    await holds(page, 'seen', [1, 2, 3])
  })

  test('a cookie set after a refusal signs the caller in', async () => {
    const page = await openWithClient()
    expect(await page.evaluate(`codeOf(${name}.me())`)).toBe('UNAUTHORIZED')
    expect(await page.evaluate(`api.signIn('ada').then(() => ${name}.me())`)).toBe('ada')
  })

  test('a token signs the caller in', async () => {
    const page = await openWithClient(server.url, { headers: { authorization: 'Bearer b?>~+/=' } })
    expect(await page.evaluate(`${name}.me()`)).toBe('b?>~+/=')
  })

  test('the client satisfies the CSRF token', async () => {
    const page = await openWithClient(guarded.url)
    expect(await page.evaluate(`${name}.note('${name}')`)).toBe(1)
  })

  test('a listed origin may call a mutation and read a stream', async () => {
    const page = await loadClient(await open(listed), server.url, { fetchOptions: { credentials: 'include' } })
    expect(await page.evaluate(`api.signIn('eve').then(() => ${name}.me())`)).toBe('eve')
    expect(await page.evaluate(`${name}.note('listed ${name}')`)).toBe(1)
    expect(await page.evaluate(`Array.fromAsync(${name}.days('days', 1))`)).toEqual([new Date(0)])
  })
})

test('a file goes up and comes down', async () => {
  const page = await openWithClient()
  const file = await page.evaluate(async () => {
    const loud = await api.shout(new File(['hello'], 'é.txt'))
    return [loud.name, await loud.text()]
  })
  expect(file).toEqual(['loud é.txt', 'HELLO'])
})

test('a mutation without the CSRF token is refused', async () => {
  const page = await open(`${guarded.url}/api/page`)
  const post = () =>
    fetch('/api/note', { method: 'POST', body: new URLSearchParams({ key: 'bare' }) }).then(({ status }) => status)
  expect(await page.evaluate(post)).toBe(403)
})

test('an origin that is not listed can neither run a mutation nor open a socket', async () => {
  const source = (await server.send('/_kingpost/client.js')).text
  const attempt = async (origin, key) => {
    const page = await open(origin)
    await page.evaluate(
      ([url, key]) =>
        fetch(`${url}/api/note`, { method: 'POST', mode: 'no-cors', body: new URLSearchParams({ key }) }).then(
          () => {},
        ),
      [server.url, key],
    )
    await page.addScriptTag({ type: 'module', content: `${source}\nglobalThis.client = { createClient, webSocket }` })
    await page.waitForFunction('globalThis.client')
    return page.evaluate(
      async ([url, key]) => {
        const transport = client.webSocket()
        const outcome = await client
          .createClient({ url, transport })
          .note(key)
          .catch(({ code }) => code)
        return [outcome, transport.state]
      },
      [server.url, key],
    )
  }

  expect(await attempt(stranger, 'stranger')).toEqual(['NETWORK_ERROR', 'closed'])
  expect(await countOf('stranger')).toBe(0)
  expect(await attempt(listed, 'friend')).toEqual([2, 'open'])
})

describe.concurrent('a plain EventSource', () => {
  async function listen(path, onTestFinished) {
    const proxy = await startProxy(server.port, onTestFinished)
    const page = await open(`${proxy.url}/api/page`)
    await page.evaluate((path) => {
      globalThis.seen = []
      globalThis.source = new EventSource(path)
      source.onmessage = ({ data }) => seen.push(JSON.parse(data))
    }, path)
    return { page, proxy }
  }

  test('resumes a topic', async ({ onTestFinished }) => {
    const { page, proxy } = await listen('/api/watch?key=plain', onTestFinished)
    await reaches('plain', 1)
    await server.rpc('publish', ['plain', 1])
    await holds(page, 'seen', [1])

    proxy.cut()
    for (const value of [2, 3]) await server.rpc('publish', ['plain', value])
    await holds(page, 'seen', [1, 2, 3])
  })

  test('does not run a stream again that was cut', async ({ onTestFinished }) => {
    const { page, proxy } = await listen('/api/idle?key=cut', onTestFinished)
    await holds(page, 'seen', [1])
    proxy.cut()
    await holds(page, '[source.readyState === EventSource.CLOSED, seen]', [true, [1]])
    await reaches('cut', 1)
  })

  test('does not run a stream again that has ended', async ({ onTestFinished }) => {
    const { page } = await listen('/api/days?key=whole&count=2', onTestFinished)
    await holds(page, '[source.readyState === EventSource.CLOSED, seen.length]', [true, 2])
    await reaches('whole', 1)
  })
})
