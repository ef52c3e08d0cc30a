import { createApp, group, mutation, query } from 'kingpost'
import { loadApp } from 'kingpost/node'
import { describe, expect, test } from 'vitest'
import { kingpost, launch } from '../support/command.ts'
import { createProject } from '../support/project.ts'
import { bodyOf } from './support.ts'

const appWith = (options, before = '') =>
  `import { createApp } from 'kingpost'\n${before}\nexport default createApp({ ${options} })`
const load = (files) => loadApp(createProject(files).path('app.tsx'))

describe('the start is refused', () => {
  test.each([
    ["about: () => 'x'", "must be its route, such as '/about'"],
    ["'/:slug': (id: string) => id", '/:slug has :slug, but its page takes id'],
    ["'/:id/:id': (id: string) => id", 'has :id twice'],
    ["'/:id?': (id?: string) => id", 'For an optional part, give the page two routes'],
    ["'/*rest/edit': (rest: string) => rest", 'continues after its wildcard'],
    ["'/:a': (a: string) => a, '/:b/': (b: string) => b", 'have the same route'],
    ["'/rpc': () => 'x'", 'a route that Kingpost uses'],
    ["'/api/ping': () => 'x'", 'The page /api/ping and the function ping have the same route'],
    ["'/': async function* () { yield 'x' }", 'is a stream. Put it under actions'],
    ["'/': (run: () => void) => 'x'", /app\.tsx:3: .*run is a function/],
  ])('for the pages %s', async (pages, reason) => {
    await expect(load({ 'app.tsx': appWith(`api: { ping: () => 1 }, pages: { ${pages} }`) })).rejects.toThrow(reason)
  })

  const project = createProject({
    'app.tsx': appWith("api: { ping: () => 1 }, pages: { '/': () => 'x' }"),
    'bad.css': 'a { @apply nothing; }',
  })
  const page = () => 'x'

  test.each([
    [{ pages: { '/': mutation(page) } }, 'The page / is a mutation'],
    [{ pages: { '/': query(page, { path: '/other' }) } }, 'has the option path, which is only for the API'],
    [{ api: group({ ping: page }, { layout: page }) }, 'ping has a layout, which only a page can have'],
    [{ signInPage: '/in' }, 'no page has that route'],
    [{ signInPage: '/', authenticate() {}, pages: { '/': query(page, { auth: true }) } }, 'nobody could reach it'],
    [{ csp: { allow: { 'img-src': ['a; script-src *'] } } }, "csp must be 'strict', false, or"],
    [{ locale: 'not a tag' }, 'a language tag'],
    [{ theme: 'sea' }, /sea.*ocean/],
    [{ css: 'bad.css' }, /bad\.css .*nothing/],
    [{ css: 'missing.css' }, /missing\.css.* does not exist/],
  ])('for %o', async (options, reason) => {
    const start = async () => {
      const app = createApp({ api: { ping: page }, pages: { '/': page }, ...options })
      await loadApp(project.path('app.tsx'), { module: { default: app } })
    }
    await expect(start()).rejects.toThrow(reason)
  })

  const define = (code) => `import { defineStore } from 'kingpost/alpine'\n${code}`

  test.each([
    [{ 'a.ts': define("defineStore('cart', {})") }, 'The store cart is not in a browser file'],
    [
      { 'a.browser.ts': define("const name = String(1)\ndefineStore('a' + name, {})") },
      /a\.browser\.ts: Write the name of each store/,
    ],
    [
      { 'a.browser.ts': define("defineStore('cart', {})"), 'b.browser.ts': define("defineStore('cart', {})") },
      /both .*a\.browser\.ts and .*b\.browser\.ts/,
    ],
    [
      { 'a.browser.ts': define("defineStore('cart', { title: document.title })") },
      /document is not defined.*runs on the server too/s,
    ],
    [{ 'a.browser.ts': "import { tmpdir } from 'node:os'\ntmpdir()" }, /a\.browser\.ts:1: Could not resolve "node:os"/],
    [{ 'a.css': 'a { color: red }' }, /app\.tsx:2: Importing a stylesheet.*the css option/s],
  ])('for an import of %o', async (files, reason) => {
    const imports = Object.keys(files).map((name) => `import './${name}'`)
    await expect(
      load({ ...files, 'app.tsx': appWith("pages: { '/': () => 'x' }", imports.join('\n')) }),
    ).rejects.toThrow(reason)
  })
})

test.each([
  undefined,
  { strict: true },
  { jsx: 'preserve', module: 'nodenext' },
  { jsx: 'react-jsx', verbatimModuleSyntax: true, types: [] },
  { jsx: 'react-jsxdev', jsxImportSource: 'kingpost' },
])('JSX needs no set-up with the compiler options %o', async (compilerOptions) => {
  const app = await load({
    'app.tsx': appWith("pages: { '/': () => <><p key={1} id='a'>Hi</p></> }"),
    ...(compilerOptions && { 'tsconfig.json': JSON.stringify({ compilerOptions }) }),
  })
  expect(bodyOf({ text: await (await app.fetch('http://localhost/')).text() })).toBe('<p id="a">Hi</p>')
  await app.close()
})

test.each([
  ['<p {...{}} key={1} />', {}, 'a key after a spread'],
  ['<p />', { jsx: 'react' }, 'compiles JSX for React'],
])('JSX that could not run stops the start: %s with %o', async (markup, compilerOptions, reason) => {
  const files = {
    'app.tsx': appWith(`pages: { '/': () => ${markup} }`),
    'tsconfig.json': JSON.stringify({ compilerOptions }),
  }
  await expect(load(files)).rejects.toThrow(reason)
})

test('an app with no pages loads none of their code', async () => {
  const project = createProject({
    'app.ts': appWith('api: { ping: () => 1 }'),
    'hooks.mjs': `
      import { writeSync } from 'node:fs'
      export const load = (url, context, next) => (writeSync(2, url + '\\n'), next(url, context))`,
    'spy.mjs': "import { register } from 'node:module'\nregister('./hooks.mjs', import.meta.url)",
  })
  const words = ['--import', './spy.mjs', kingpost, 'call', 'app.ts', 'ping']
  const { stdout, stderr } = await launch(process.execPath, words, { cwd: project.folder }).finished

  expect([stdout, stderr.includes('dist/server/core/call/invoke.js')]).toEqual(['1\n', true])
  expect(stderr.split('\n').filter((url) => /\/dist\/(web\/|(html|css|alpine|ui)\.js)|tailwind/.test(url))).toEqual([])
})
