import { describe, expect, test } from 'vitest'
import { startSite, until } from './support.ts'

const site = await startSite()

/** The mark is lost with a full load. */
async function open(path) {
  const page = await site.open(path)
  await page.evaluate(() => Object.assign(window, { mark: true }))

  return Object.assign(page, {
    wasSwapped: () => page.evaluate(() => window.mark === true),
    scrolled: () => page.evaluate(() => Math.round(scrollY)),
    async follow(link, heading) {
      await page.press(link)
      await page.shows('h1', heading)
    },
  })
}

describe('a link', () => {
  test('swaps the page, with its address, title, head and language', async () => {
    const page = await open('/a')
    const look = () =>
      page.evaluate(() => [
        document.title,
        [...document.querySelectorAll('meta[name=description]')].map(({ content }) => content).join(),
        document.documentElement.lang,
        getComputedStyle(document.querySelector('h1')).marginLeft,
      ])

    await page.follow('/b', 'B')
    expect([page.path(), await look()]).toEqual(['/b', ['B', 'About B', 'fr', '7px']])
    await page.follow('/a', 'A')
    expect([await page.wasSwapped(), await look()]).toEqual([true, ['A', 'About A', 'en', '0px']])
  })

  test('has a View Transition, unless the visitor wants no motion', async () => {
    const page = await open('/a')
    await page.evaluate(() => {
      const start = document.startViewTransition.bind(document)
      window.transitions = []
      document.startViewTransition = (update) => transitions.at(transitions.push(start(update)) - 1)
    })
    await page.follow('/b', 'B')
    await page.evaluate(() => transitions[0].ready)

    await page.emulateMedia({ reducedMotion: 'reduce' })
    await page.follow('/a', 'A')
    expect(await page.evaluate('transitions.length')).toBe(1)
  })

  test('moves the focus to the heading, or to an autofocus field', async () => {
    const page = await open('/a')
    await page.follow('/b', 'B')
    expect(await page.focused()).toBe('h1')
    await page.follow('/search', 'Search')
    expect(await page.focused()).toBe('text')
  })

  test('shows that it is pending, and gives way to a later one', async () => {
    const page = await open('/a')
    await site.api('hold')
    await page.press('/slow')
    await page.shows('[aria-busy]', '/slow')
    expect(page.path()).toBe('/a')

    const dropped = page.waitForEvent('requestfailed')
    await page.follow('/b', 'B')
    expect((await dropped).url()).toMatch(/slow$/)
    await page.goBack()
    await page.shows('h1', 'A')
  })

  test('to an anchor of another page scrolls there, and one of this page fetches nothing', async () => {
    const page = await open('/a')
    await page.follow('/b#là-bas', 'B')
    expect([page.path(), await page.focused()]).toEqual(['/b#l%C3%A0-bas', 'là-bas'])
    expect(await page.scrolled()).toBeGreaterThan(2900)

    await page.evaluate(() => {
      scrollTo(0, 0)
      window.fetch = undefined
    })
    await page.press('/b#là-bas')
    await until(page.scrolled).toBeGreaterThan(2900)
    expect(await page.wasSwapped()).toBe(true)
  })

  test('follows a redirect, which leaves no entry for Back', async () => {
    const page = await open('/a')
    await page.follow('/moved', 'B')
    expect(page.path()).toBe('/b')
    await page.goBack()
    await page.shows('h1', 'A')
    expect([page.path(), await page.wasSwapped()]).toEqual(['/a', true])
  })

  test.each([
    ['/nowhere', 'Not Found', '/nowhere'],
    ['/broken', 'Internal Server Error', '/broken'],
    ['/private', 'Sign in', '/sign-in?next=%2Fprivate'],
  ])('to %s shows "%s", and Back works even after a reload', async (link, heading, path) => {
    const page = await open('/a')
    await page.follow(link, heading)
    expect(page.path()).toBe(path)

    await page.reload()
    await page.goBack()
    await page.shows('h1', 'A')
  })

  test('to a file downloads it, and the page and its address stay', async () => {
    const page = await open('/a')
    const [download] = await Promise.all([page.waitForEvent('download'), page.press('/file')])
    expect([download.suggestedFilename(), page.path(), await page.wasSwapped()]).toEqual(['report.pdf', '/a', true])
  })

  test('to JSON, to another origin or with navigation(false) is a full load', async () => {
    await site.api('set', `${site.server.url}/b`)

    for (const [link, url] of [
      ['/api/markup', `${site.url}/api/markup`],
      ['/abroad', `${site.server.url}/b`],
      ['fully', `${site.url}/b`],
    ]) {
      const page = await open('/a')
      await page.press(link)
      await page.waitForURL(url)
      expect(await page.wasSwapped()).toBe(false)
    }
  })

  test("behind a broken proxy shows the proxy's page at its own address", async () => {
    const page = await open('/a')
    site.isBroken = true
    await page.follow('/b', 'Bad gateway')
    expect(page.path()).toBe('/b')
  })

  test('whose click was prevented does nothing', async () => {
    const page = await open('/a')
    await page.getByText('/slow').evaluate((link) => link.addEventListener('click', (event) => event.preventDefault()))
    await page.press('/slow')
    await page.press('add')
    await page.shows('li', ['row', 'added'])
    expect(await site.ran()).toEqual([])
  })
})

describe('Back, forward and reload', () => {
  test('show the page as it is now, whole and with no doubled rows', async () => {
    const page = await open('/a')
    await page.press('add')
    await page.shows('li', ['row', 'added'])
    await page.follow('/b', 'B')
    await site.api('set', 'second')

    await page.goBack()
    await page.shows('h1, output, li', ['A', 'second', 'row'])
    await page.goForward()
    await page.shows('h1', 'B')
    expect(await page.wasSwapped()).toBe(true)

    await page.reload()
    await page.goBack()
    await page.shows('h1, output, li', ['A', 'second', 'row'])
  })

  test('bring back the scroll position, where a new page starts at the top', async () => {
    const page = await open('/a')
    await page.evaluate(() => scrollTo(0, 1200))
    await page.follow('/b', 'B')
    expect(await page.scrolled()).toBe(0)
    await page.evaluate(() => scrollTo(0, 500))

    await page.goBack()
    await page.shows('h1', 'A')
    await until(page.scrolled).toBe(1200)
    await page.goForward()
    await page.shows('h1', 'B')
    await until(page.scrolled).toBe(500)
    await page.reload()
    await until(page.scrolled).toBe(500)
  })

  test('show the right page when they jump over an anchor', async () => {
    const page = await open('/a')
    await page.press('anchor')
    await page.follow('/b', 'B')
    await page.evaluate(() => history.go(-2))
    await page.shows('h1', 'A')
  })

  test('lead to the sign-in page once the session has gone', async () => {
    const page = await open('/enter/ada?to=/private')
    await page.follow('/a', 'A')
    await page.context().clearCookies()
    await page.evaluate(() => history.back())
    await page.shows('h1', 'Sign in')
  })
})

describe('a form or an action', () => {
  test('that is sent by GET swaps the page', async () => {
    const page = await open('/a')
    await page.follow('find', 'Search a b')
    expect([page.path(), await page.wasSwapped()]).toEqual(['/search?text=a+b', true])
  })

  test('that redirects swaps the page, with its toast', async () => {
    const page = await open('/a')
    await page.follow('go', 'B')
    await page.shows('#kingpost-toasts > *', 'Gone.')

    await page.goBack()
    await page.fill('#join [name=name]', 'Ada')
    await page.follow('Submit', 'Search Ada')
    expect(await page.wasSwapped()).toBe(true)
  })

  test('that is a plain POST is sent once, by the browser', async () => {
    const page = await open('/a')
    await page.press('post')
    await page.waitForURL('**/api/save')
    expect(await site.ran()).toEqual(['saved posted'])
  })
})

describe('a page that is swapped in', () => {
  test('has its Alpine components working at once, on each visit', async () => {
    const page = await open('/a')
    for (let visits = 0; visits < 2; visits++) {
      await page.follow('/alpine/page', 'Alpine')
      await page.shows('output', '5')
      await page.press('more')
      await page.shows('output', '6')
      await page.follow('/a', 'A')
    }
    expect(await page.wasSwapped()).toBe(true)
  })

  test('runs its scripts as a full load does, and those of its head only once', async () => {
    const order = ['head', 'inline sees library', 'module sees Scripted', 'ready']
    const loaded = await open('/scripted')
    expect(await loaded.evaluate('log')).toEqual(order)

    const page = await open('/a')
    await page.follow('/scripted', 'Scripted')
    await page.shows('output', 'library')
    expect(await page.evaluate('log.splice(0)')).toEqual(order)

    await page.follow('/a', 'A')
    await page.follow('/scripted', 'Scripted')
    await page.shows('output', 'library')
    expect(await page.evaluate('log')).toEqual(['inline sees library', 'ready'])
  })
})

test('after a deploy with new assets, an old page still calls, and its next link is a full load', async () => {
  const page = await open('/a')
  await site.restart({ CSS: 'h1 { margin-top: 9px }' })
  await page.press('add')
  await page.shows('li', ['row', 'added'])

  await page.follow('/b', 'B')
  expect([page.path(), await page.wasSwapped()]).toEqual(['/b', false])
  await page.goBack()
  await page.shows('h1', 'A')
})
