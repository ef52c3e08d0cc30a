import { expect, test } from 'vitest'
import { setHidden, startSite, until } from './support.ts'

const site = await startSite()
const streams = () => until(() => site.api('streams'))
const seven = (value) => [1, 2, 3, 4, 5, 6, 7].map((n) => `${n} ${value}`)

async function openLive(path) {
  await streams().toBe(0)
  const page = await site.newPage()
  const sockets = []
  page.on('websocket', (socket) => sockets.push(socket))
  await page.goto(site.url + path)
  return Object.assign(page, { sockets })
}

test('seven regions follow their streams on one connection, and actions still get through', async () => {
  const page = await openLive('/live/seven')
  await page.shows('p', seven('first'))
  for (let count = 0; count <= 10; count++) await site.api('set', `${count}`)
  await page.shows('p', seven('10'))

  await page.press('refresh')
  await page.shows('output', '10')
  await page.shows('p', seven('10'))
  expect(page.sockets.length).toBe(1)
})

test('a region stops when it leaves the page, and the connection closes after the last', async () => {
  const page = await openLive('/live/seven')
  await streams().toBe(7)
  await page.press('remove')
  await streams().toBe(6)

  await page.press('away')
  await streams().toBe(0)
  await until(() => page.sockets.map((socket) => socket.isClosed())).toEqual([true])

  await site.api('set', 'second')
  await page.goBack()
  await page.shows('main > p', seven('second'))
})

test.each([
  ['the whole state', '/live/seven', 7, seven('second')],
  ['only changes', '/live/changes', 1, 'second'],
])('a stream of %s stops in a hidden tab, and catches up', async (_, path, count, text) => {
  const page = await site.newPage()
  const isFollowing = page.waitForEvent('websocket').then((socket) => socket.waitForEvent('framereceived'))
  await page.goto(site.url + path)
  await isFollowing
  await streams().toBe(count)

  await setHidden(page, true)
  await streams().toBe(0)
  await site.api('set', 'second')
  await setHidden(page, false)
  await page.shows('p', text)
})

test('regions catch up after a lost connection', async () => {
  const page = await openLive('/live/seven')
  await page.shows('p', seven('first'))
  site.isOffline = true
  site.cut()
  await site.api('set', 'second')
  await until(() => page.sockets.length).toBeGreaterThan(1)

  site.isOffline = false
  await page.shows('p', seven('second'))
})

test('an update leaves alone the typed text, the focus, a row being edited and a pending call', async () => {
  const page = await openLive('/live/board')
  await page.shows('output', 'first')
  expect(await page.focused()).toBe('body')

  await site.api('hold')
  await page.press('slow')
  await page.fill('#note', 'noted')
  await page.press('edit')
  await until(page.focused).toBe('editor')
  await page.keyboard.type('edi')
  await site.api('set', 'second')
  await page.shows('output', 'second')

  await page.keyboard.type('ted')
  expect([await page.inputValue('#note'), await page.inputValue('#editor')]).toEqual(['noted', 'edited'])
  expect(await page.getAttribute('#slow', 'aria-busy')).toBe('true')
})

test('a stream that has ended keeps its last markup, with its classes, updates and effects, and is not run again', async () => {
  const page = await openLive('/live/finite')
  await page.shows('p > b', '1970')
  await page.shows('output', 'too')
  await page.shows('#kingpost-toasts > *', 'Finished.')
  expect(await page.locator('b').evaluate((element) => getComputedStyle(element).margin)).toBe('164px')

  await until(() => page.sockets[0].isClosed()).toBe(true)
  await page.evaluate(() => {
    window.WebSocket = () => Object.assign(window, { hasReopened: true })
  })
  await setHidden(page, false)
  expect([await page.evaluate('window.hasReopened'), await site.ran()]).toEqual([undefined, ['finite']])
})

test('a failure of the stream is a toast', async () => {
  const page = await openLive('/live/failing')
  await page.shows('[role=alert]', 'The feed broke.')
  await page.shows('p', 'so far')
})

test('a visitor who may not see the stream is told so, and stays', async () => {
  const page = await openLive('/live/own')
  await page.shows('[role=alert]', expect.stringMatching(/sign in/i))
  await page.shows('p', 'waiting')
})

test('signing out elsewhere ends the stream, and leads to the sign-in page', async () => {
  const page = await openLive('/enter/ada?to=/live/own')
  await page.shows('p', 'ada first')
  await page.request.post(`${site.url}/api/signOut`)

  await page.shows('h1', 'Sign in')
  expect(page.path()).toBe('/sign-in?next=%2Flive%2Fown')
  await streams().toBe(0)
})

test('signing out in this tab goes where the action says, however late its reply', async () => {
  const page = await openLive('/enter/ada?to=/live/own')
  await page.shows('p', 'ada first')
  await site.api('hold')
  await page.press('sign out')
  await streams().toBe(0)

  // Nothing shows that the page is holding back, so this outlasts the longest that it would wait by itself.
  await page.waitForTimeout(800)
  await site.api('release')
  await page.shows('h1', 'A')
})

test('signing in anew elsewhere keeps the region going', async () => {
  const page = await openLive('/enter/ada?to=/live/own')
  await page.shows('p', 'ada first')
  await page.request.get(`${site.url}/enter/ada`)
  await until(() => page.sockets.length).toBe(2)

  await site.api('set', 'second')
  await page.shows('p', 'ada second')
})

test('regions catch up after a restart, even those whose changes are lost', async () => {
  const [whole, changes] = [await openLive('/live/seven'), await site.newPage()]
  await changes.goto(`${site.url}/live/changes`)
  await streams().toBe(8)
  await site.api('set', 'second')
  await changes.shows('p', 'second')

  await site.restart({ VALUE: 'restarted' })
  await whole.shows('p', seven('restarted'))
  await changes.shows('p', 'restarted')
  await streams().toBe(8)
  await site.api('set', 'third')
  await changes.shows('p', 'third')
})

// Last, because a page keeps its false clock.
test('a connection that has gone silent is replaced', async () => {
  const page = await site.newPage()
  await page.clock.install()
  await page.goto(`${site.url}/live/seven`)
  await page.shows('p', seven('first'))

  site.silence()
  await site.api('set', 'second')
  await page.clock.runFor(41_000)
  await page.shows('p', seven('second'))
})
