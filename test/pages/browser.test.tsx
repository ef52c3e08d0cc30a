import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { render } from 'kingpost/html'
import { describe, expect, test } from 'vitest'
import { createProject, root } from '../support/project.ts'
import { launchWatchedBrowser, policyOf, serveSite, styleOf } from './support.ts'

const open = await launchWatchedBrowser()
const standard = await serveSite('interactive')
const strict = await serveSite('interactive', { csp: 'strict' })

const scriptsOf = (page) => page.loaded.flatMap((url) => /assets\/((?!chunk).*)-\w+\.js$/.exec(url)?.[1] ?? [])
const shows = (page, selector, text) => page.waitForSelector(`${selector}:text-is("${text}")`)

describe.each([
  ['the standard build', standard, 'alpine', "NONCE 'unsafe-eval'"],
  ['the CSP build', strict, 'alpine-csp', 'NONCE'],
])('Alpine, in %s,', (_, { url, get }, alpine, scriptSources) => {
  test('is loaded by a page that uses it, and breaks no policy', async () => {
    const page = await open(`${url}/inline`)
    await page.click('button')
    for (const id of ['#faded', '#folded']) await page.waitForSelector(id)
    await page.click('button')
    for (const id of ['#faded', '#folded']) await page.waitForSelector(id, { state: 'hidden' })

    expect([scriptsOf(page), page.faults]).toEqual([[alpine], []])
    expect(policyOf(await get('/inline'))['script-src']).toBe(scriptSources)
    expect((await get('/')).text).not.toContain('alpine')
  })

  test('loads the file of a component, whose classes are in the sheet', async () => {
    const page = await open(`${url}/counter`)
    await shows(page, 'span', 5)
    await page.click('button')
    await shows(page, 'span', 6)

    expect(await styleOf(page, 'button', 'margin-top')).toBe('44px')
    expect([scriptsOf(page), page.faults]).toEqual([[alpine, 'counter.browser'], []])
  })

  test.each([
    ['store', 2],
    ['directive', 'HI'],
    ['magic', 42],
  ])('loads the file of a %s', async (kind, text) => {
    const page = await open(`${url}/${kind}`)
    await shows(page, 'p', text)
    expect(page.faults).toEqual([])
  })

  test('loads a store that only a component names', async () => {
    const page = await open(`${url}/buyer`)
    await (await shows(page, 'button', 0)).click()
    await shows(page, 'button', 3)
  })

  test.each(['later', 'swapped'])('loads a component only when it appears: /%s', async (path) => {
    const page = await open(`${url}/${path}`)
    expect(scriptsOf(page)).toEqual([path === 'later' ? alpine : 'actions'])

    await page.click('button')
    await (await shows(page, 'span', 5)).click()
    await shows(page, 'span', 6)
    expect(page.faults).toEqual([])
  })
})

describe('themes', () => {
  const schemeOf = async (page) => [
    await styleOf(page, 'html', 'color-scheme'),
    await styleOf(page, 'main', 'padding-top'),
  ]
  const [light, dark] = [
    ['light', '4px'],
    ['dark', '8px'],
  ]

  test('follow the system until the visitor chooses, and again when they ask', async () => {
    const page = await open(strict.url, { colorScheme: 'dark' })
    const darkBackground = await styleOf(page, 'body', 'background-color')
    expect(await schemeOf(page)).toEqual(dark)

    await page.click('#toggle')
    expect(await schemeOf(page)).toEqual(light)
    expect(await styleOf(page, 'body', 'background-color')).not.toBe(darkBackground)

    await page.click('#system')
    await page.reload()
    expect(await schemeOf(page)).toEqual(dark)
    expect(page.faults).toEqual([])
  })

  test('a choice holds on the next load before any script has run', async () => {
    const page = await open(standard.url, { colorScheme: 'light' })
    await page.click('#toggle')
    await page.route('**/*.js', (route) => route.abort())
    await page.reload()
    expect(await schemeOf(page)).toEqual(dark)
  })

  test('a cookie that names no scheme is ignored', async () => {
    expect((await standard.get('/', { cookie: 'kingpost_theme=%22%3E' })).text).toContain('<html lang="en">')
  })
})

describe('a local font', () => {
  const folder = join(root, 'node_modules/playwright-core/lib/vite/traceViewer')
  const path = join(
    folder,
    readdirSync(folder).find((name) => name.endsWith('.ttf')),
  )
  const theme = { fonts: { sans: 'Mine', files: [{ family: 'Mine', path }] } }
  const fontsOf = (page) =>
    page.evaluate(async () => (await document.fonts.load('1em Mine')).map(({ status }) => status))

  test('loads under the strict policy', async () => {
    const page = await open((await serveSite('interactive', { theme, csp: 'strict' })).url)
    expect([await fontsOf(page), await styleOf(page, 'body', 'font-family'), page.faults]).toEqual([
      ['loaded'],
      'Mine',
      [],
    ])
  })

  test("is inside an inline rendering, which works from a file with that page's rules alone", async () => {
    const markup = (
      <button type="button" class="p-4 md:p-8" x-data="{ count: 1 }" x-on:click="count++" x-text="count">
        <title>Alone</title>
      </button>
    )
    const html = await render(markup, { css: 'inline', theme })
    const url = pathToFileURL(createProject({ 'page.html': html }).path('page.html')).href
    const page = await open(url)
    await page.click('button')
    await shows(page, 'button', 2)

    expect([await page.title(), await styleOf(page, 'button', 'padding-top'), await fontsOf(page)]).toEqual([
      'Alone',
      '32px',
      ['loaded'],
    ])
    expect([page.loaded, page.faults]).toEqual([[url], []])
    expect(html).not.toContain('.p-1{')
  })
})
