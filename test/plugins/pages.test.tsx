import { createHash } from 'node:crypto'
import { pathToFileURL } from 'node:url'
import { definePlugin } from 'kingpost'
import { variants } from 'kingpost/css'
import { describe, expect, test } from 'vitest'
import { bodyOf, launchWatchedBrowser, policyOf, sheetOf, styleOf } from '../pages/support.ts'
import { createProject } from '../support/project.ts'
import { load, serveWith } from './support.ts'

const open = await launchWatchedBrowser()
const note = (name) => `(window.ran ??= []).push('${name}')`
const project = createProject({
  'early.js': note('file'),
  'public/far.js': note('url'),
  'look.css': '@utility framed { border: 7px solid red; }',
  'face.woff2': 'not really a font',
  'parts.browser.ts': `import { defineComponent, defineDirective, defineMagic, defineStore } from 'kingpost/alpine'
    defineComponent('greeter', (greeting: string) => ({ greeting }))
    defineStore('tally', { count: 2 })
    defineMagic('answer', () => 40)
    defineDirective('shout', (element, { expression }, { evaluate }) => {
      element.textContent = evaluate<string>(expression).toUpperCase()
      element.className = 'tracking-widest'
    })`,
})
const fileUrl = (name) => pathToFileURL(project.path(name))

describe('render hooks', async () => {
  const { send } = await serveWith([
    definePlugin({
      name: 'frame',
      hooks: {
        beforeRender: (ctx) => <i>before {ctx.name}</i>,
        afterRender: async (_, html) => <i>after {html.slice(0, 5)}</i>,
        head: () => [<title>Plugin</title>, <meta name="generator" content={'"frame"'} />],
        body: () => <i class="mt-17">body</i>,
        scripts: () => <script>{'void 0'}</script>,
      },
    }),
  ])

  test('add their nodes, escaped, in their places', async () => {
    const page = await send('/')

    expect(bodyOf(page)).toMatch(
      /^<i>before \/<\/i><main.*<\/main><i>after &lt;main<\/i><i class="mt-17">body<\/i><script nonce="[\w-]+">void 0<\/script>/,
    )
    expect(page.text).toMatch(/<head>.*content="&quot;frame&quot;".*<\/head>/)
    expect(page.text.match(/<title>.*?<\/title>/g)).toEqual(['<title>Home</title>'])
    expect((await send(sheetOf(page))).text).toContain('.mt-17')
  })

  test('run for an error page, and not for a part of a page', async () => {
    expect((await send('/nothing')).text).toContain('<i class="mt-17">')
    expect((await send('/', { headers: { 'hx-request': 'true', 'hx-request-type': 'partial' } })).text).not.toContain(
      '<i',
    )
  })
})

describe('scripts', async () => {
  const integrity = `sha256-${createHash('sha256').update(note('url')).digest('base64')}`
  const far = { url: '/public/far.js', integrity, crossorigin: 'anonymous', priority: 20 }
  const { url, send } = await serveWith(
    [
      { name: 'a', scripts: [{ inline: note('inline') }, { inline: note('module'), module: true, priority: 0 }, far] },
      {
        name: 'b',
        scripts: [
          far,
          { file: fileUrl('early.js'), priority: 10 },
          { file: project.path('early.js') },
          { inline: note('inline') },
        ],
      },
      { name: 'c', scripts: [{ url: '/public/far.js?a', async: true, defer: true }] },
    ],
    { static: { '/public': project.path('public') }, csp: 'strict' },
  )

  test('run by priority and each once, also across a swap, under a strict policy', async () => {
    const page = await open(url)
    const expected = ['file', 'url', 'inline', 'module', 'url']
    await page.waitForFunction(() => window.ran.length === 5)
    expect((await page.evaluate(() => window.ran)).slice(0, 3)).toEqual(expected.slice(0, 3))
    expect(page.faults).toEqual([])

    await page.getByText('Next').click()
    await page.waitForSelector('output', { state: 'attached' })
    expect((await page.evaluate(() => window.ran)).toSorted()).toEqual(expected.toSorted())
  })

  test('have their attributes, and a file is hashed and immutable', async () => {
    const { text } = await send('/')
    expect(text).toContain(`src="/public/far.js" integrity="${integrity}" crossorigin="anonymous"`)
    expect(text).toContain('src="/public/far.js?a" defer async')

    const file = await send(/\/_kingpost\/assets\/early-\w+\.js/.exec(text)[0])
    expect([file.text, file.headers.get('cache-control')]).toEqual([
      note('file'),
      'public, max-age=31536000, immutable',
    ])
  })
})

test("Alpine's parts come from a plugin's browser file, only on the page that names them", async () => {
  const { url } = await serveWith([{ name: 'parts', browserFiles: [fileUrl('parts.browser.ts')] }], { csp: 'strict' })
  const page = await open(url)
  expect(page.loaded.filter((each) => /parts|alpine/.test(each))).toEqual([])

  await page.getByText('Next').click()
  await page.getByText('HI', { exact: true }).waitFor()
  await page.getByText('42').waitFor()
  expect(await styleOf(page, 'p', 'letter-spacing')).toBe('1.6px')
  expect(page.faults).toEqual([])
})

test('themes, CSS, fonts, components and their variants reach the sheet', async () => {
  const look = variants({ base: 'framed', variants: { size: { small: 'p-11', large: 'p-23' } } })
  const Frame = ({ size }) => <div class={['mb-19', look({ size })]} />
  const brand = definePlugin({
    name: 'brand',
    themes: { brand: { extends: 'forest', light: { primary: 'rgb(1, 2, 3)' } } },
    css: [fileUrl('look.css'), 'main { padding-top: 9px }'],
    fonts: { sans: 'Brand, serif', files: [{ family: 'Unused', path: fileUrl('face.woff2') }] },
    components: { Frame: { render: Frame, variants: look } },
    csp: { 'connect-src': ['https://brand.example'] },
  })
  const { app, url, send } = await serveWith([brand], { theme: 'brand', css: 'main { padding-top: 10px }' })
  const page = await open(url)
  const reply = await send('/')
  const sheet = await send(sheetOf(reply))

  expect(
    await Promise.all(['background-color', 'font-family', 'padding-top'].map((name) => styleOf(page, 'main', name))),
  ).toEqual(['rgb(1, 2, 3)', 'Brand, serif', '10px'])
  for (const part of ['.framed', '.p-11', '.p-23', '.mb-19', 'Unused']) expect(sheet.text).toContain(part)
  expect(policyOf(reply)['connect-src']).toBe("'self' https://brand.example")
  expect(app.plugins.component('Frame').variants.choices).toEqual({ size: ['small', 'large'] })
})

test.each([
  [{ scripts: [{ file: 'none.js' }] }, 'A script of the plugin a cannot be read'],
  [{ browserFiles: ['none.browser.ts'] }, 'none.browser.ts, which does not exist'],
  [{ browserFiles: [project.path('early.js')] }, 'must end in .browser.ts or .browser.js'],
])('a file that cannot be used stops the start', async (parts, message) => {
  await expect(load([{ name: 'a', ...parts }])).rejects.toThrow(message)
})

test.each([
  ['a { color: red', 'b {}', 'The CSS of the plugin a does not compile'],
  [['i {}', 'a { @apply p-nope; }'], 'b {}', 'The CSS of the plugin a (item 2) does not compile'],
  [fileUrl('gone.css'), 'b {}', 'gone.css, named by the plugin a, does not exist'],
  ['a {}', 'b { color: red', 'The CSS of the css option does not compile'],
])('broken CSS is blamed on its owner: %#', async (ofPlugin, ofApp, message) => {
  await expect(load([{ name: 'a', css: ofPlugin }], { css: ofApp })).rejects.toThrow(message)
})
