import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { afterEach, describe, expect, test } from 'vitest'
import { atEnd, root } from '../support/project.ts'
import { copyApp, startApp, startBrowser, until } from './support.ts'

/** Another server, whose page is whatever its query says. */
const foreign = createServer(({ url }, response) => {
  const isScript = url === '/own-alpine.js'
  response.setHeader('content-type', isScript ? 'text/javascript' : 'text/html')
  response.end(
    isScript
      ? readFileSync(`${root}node_modules/alpinejs/dist/cdn.min.js`)
      : new URLSearchParams(url.slice(1)).get('html'),
  )
})
await once(foreign.listen(0, '127.0.0.1'), 'listening')
atEnd(() => foreign.close())

const FRIEND = `http://127.0.0.1:${foreign.address().port}`
const project = copyApp()
const newPage = await startBrowser()
const servers = {
  strict: await startApp(project, { FRIEND }),
  usual: await startApp(project, { FRIEND, CSP: '' }),
}

describe.each(Object.entries(servers))('under the %s policy', (_, { url, api }) => {
  afterEach(() => api('reset'))

  async function open(path) {
    const page = await newPage()
    await page.goto(url + path)
    return page
  }

  async function openBridge() {
    const page = await open('/alpine/bridge')
    await page.shows('#loading', 'false')
    await page.waitForFunction(() => document.getElementById('caller')._x_dataStack)
    return page
  }

  test('a morph keeps the state of Alpine, and what it has drawn', async () => {
    const page = await open('/alpine/widget')
    await page.press('more')
    await page.press('morph')
    await page.shows('h2', '1')
    expect(await page.isVisible('p')).toBe(false)

    await page.press('toggle')
    await page.press('morph')
    await page.shows('h2', '2')
    await page.press('more')
    await page.shows('output, li, p:visible', ['2', 'shown', 'a', 'b'])

    await page.shows('button:has-text("made")', 'made by Alpine')
    await page.press('toggle')
    await page.shows('p:visible, button:has-text("made")', [])
    expect(await api('ran')).toEqual(['once'])
  })

  test("a call works in markup that Alpine's template has made", async () => {
    const page = await open('/alpine/widget')
    await page.press('toggle')
    await page.press('made by Alpine')
    await page.shows('i', 'called')
  })

  test('a fragment brings Alpine to a page that had none', async () => {
    const page = await open('/alpine/plain')
    expect(await page.evaluate('window.Alpine')).toBe(undefined)
    await page.press('inline')
    await page.shows('output', 'from Alpine')
  })

  test.each(['morph in', 'append'])('a component arrives with its script by "%s"', async (button) => {
    const page = await open('/alpine/plain')
    await page.press(button)
    await page.shows('[x-data] output', '5')
    await page.press('more')
    await page.shows('[x-data] output', '6')
  })

  test('x-bridge calls once, shows that it is loading, and tells of success and failure', async () => {
    const page = await openBridge()
    await api('hold')
    await page.getByText('greet').dblclick()
    await page.shows('[data-loading][aria-busy], #loading', ['greet', 'true'])

    await api('release')
    await page.shows('output, [data-loading], #loading', ['Hello, Ada', 'false'])
    expect(await api('ran')).toEqual(['Ada'])

    await page.fill('#name', '')
    await page.press('submit')
    await page.shows('output', 'INVALID_INPUT')
    await page.fill('#name', 'B')
    await page.press('echo')
    await page.shows('output', '{"name":"B","list":["B","B","B"],"text":"{ a, b }"}')
  })

  test('$store.bridge has the last result, and the error until the next call', async () => {
    const page = await openBridge()
    await page.fill('#name', '')
    await page.press('store')
    await page.shows('#last, #error', ['', 'INVALID_INPUT'])

    await page.fill('#name', 'Bo')
    await page.press('store')
    await page.shows('#last, #error', ['Hello, Bo', ''])

    await page.context().setOffline(true)
    await page.press('store')
    await page.shows('#error', 'NETWORK_ERROR')
    await page.context().setOffline(false)

    await page.route('**/rpc', (route) => route.fulfill({ status: 502, body: '<h1>Bad gateway</h1>' }), { times: 1 })
    await page.press('store')
    await page.shows('#error', 'BAD_RESPONSE')
  })

  test('$bridge streams, calls and batches', async () => {
    const page = await openBridge()
    for (const [button, text] of [
      ['loop', '123 is enough'],
      ['one', 'Hello, Cy'],
      ['both', 'Hello, Bo,INVALID_INPUT'],
    ]) {
      await page.press(button)
      await page.shows('#text', text)
    }
  })

  test('a stream of $bridge stops when its element leaves the page', async () => {
    const page = await openBridge()
    await page.press('follow')
    await page.shows('#text', 'first')
    await api('set', 'second')
    await page.shows('#text', 'second')

    await page.locator('#caller').evaluate((element) => element.remove())
    await until(() => api('streams')).toBe(0)
  })

  const bridge = (attribute) => `<script ${attribute} src="${url}/_kingpost/bridge.js"></script>`
  const alpine = '<script defer src="/own-alpine.js"></script>'

  test.each([
    ['no Alpine', bridge('')],
    ['no Alpine, and an async tag', bridge('async')],
    ['its own Alpine', alpine + bridge('')],
    ['its own Alpine, which starts first', alpine + bridge('defer')],
  ])('one script tag serves a page of another origin with %s', async (name, scripts) => {
    const html = `<!doctype html>${scripts}
      <main x-data="{ name: 'Ada', text: '' }" x-on:bridge:success="text = $event.detail">
        <button x-bridge.click="greet:{ name }">greet</button><button x-bridge="whoAmI">who</button>
        <output x-text="text || 'ready'"></output>
      </main>`
    const page = await open('/enter/ada')
    const fetched = []
    page.on('request', (request) => fetched.push(request.url()))
    await page.goto(`${FRIEND}/?${new URLSearchParams({ html })}`)
    await page.shows('output', 'ready')

    await page.press('greet')
    await page.shows('output', 'Hello, Ada')
    await page.press('who')
    await page.shows('output', 'ada')
    expect(await api('ran')).toEqual(['Ada'])
    expect(fetched.includes(`${url}/_kingpost/alpine.js`)).toBe(name.startsWith('no'))
  })
})
