import { expect, test } from 'vitest'
import { startServer } from '../support/command.ts'
import { createProject } from '../support/project.ts'
import { serveSite, sheetOf, visitorOf } from './support.ts'

const site = await serveSite('site')
const { get } = site

test('the sheet is hashed and immutable, and has the rules in use', async () => {
  const url = sheetOf(await get('/'))
  const { text, headers } = await get(url)

  expect(url).toMatch(/^\/_kingpost\/assets\/styles-[\da-f]{16}\.css$/)
  expect(headers.get('cache-control')).toBe('public, max-age=31536000, immutable')
  expect(text).toContain('.p-4{')
  expect(text).not.toContain('.p-5{')
  expect(sheetOf(await (await serveSite('site', { theme: 'ocean' })).get('/'))).not.toBe(url)
})

test("a class first seen in a render is in that page's sheet alone", async () => {
  const [plain, extended] = [sheetOf(await get('/')), sheetOf(await get('/widths?from=13'))]
  expect(extended).toBe(`${plain}?with=w-%5B13px%5D`)
  expect((await get(extended)).text).toMatch(/width:13px.*\.p-4\{/s)
  expect((await get(sheetOf(await get('/')))).text).not.toContain('13px')
})

test('past the bound the sheet still loads, and the log says once what was left out', async () => {
  const url = sheetOf(await get('/widths?from=1000&count=1000'))
  await get('/widths?from=1000&count=1000')

  expect(url.length).toBeLessThan(6100)
  expect((await get(url)).text).toContain('width:1000px')
  expect(site.logged).toEqual([expect.stringMatching(/\/widths builds 1000 class names .* only 400, so w-\[1400px\]/)])
})

test("another version's sheet is answered but not kept, and other assets are not found", async () => {
  const { text, headers } = await get('/_kingpost/assets/styles-0123456789abcdef.css')
  expect([text.includes('.p-4{'), headers.get('cache-control')]).toEqual([true, 'no-store'])
  for (const name of ['alpine-OLD.js', 'constructor', '..%2Findex.js'])
    expect((await get(`/_kingpost/assets/${name}`)).status).toBe(404)
})

test("Form's classes are seeded only where it is imported", async () => {
  const withForm = await serveSite('interactive')
  expect((await withForm.get(sheetOf(await withForm.get('/')))).text).toContain('.accent-primary{')
  expect((await get(sheetOf(await get('/')))).text).not.toContain('.accent-primary{')
})

test('an instance in another folder, and one that was restarted, serve what the first linked', async () => {
  const files = {
    'app.tsx': `
      import { createApp } from 'kingpost'
      import './menu.browser.ts'
      export default createApp({ css: 'app.css', pages: { '/': (size: number) => <p x-data="menu" class={\`card m-\${size}\`} /> } })`,
    'menu.browser.ts': "import { defineComponent } from 'kingpost/alpine'\ndefineComponent('menu', () => ({}))",
    'app.css': '.card { color: red }',
  }
  const [one, other] = [createProject(files), createProject(files)]
  const start = (project) => startServer(project, ['start', 'app.tsx'])
  const read = ({ url }, paths) =>
    Promise.all(
      paths.map(async (path) => {
        const { status, text, headers } = await visitorOf(url).get(path)
        return [status, headers.get('cache-control'), text]
      }),
    )

  const first = await start(one)
  const { text } = await visitorOf(first.url).get('/?size=37')
  const paths = [...new Set(text.match(/\/_kingpost\/assets\/[^"]+/g))]
  const served = await read(first, paths)
  await first.stop()

  expect(served.map(([status]) => status)).toEqual([200, 200, 200, 200])
  expect(served.join()).toContain('.m-37{')
  for (const project of [one, other]) expect(await read(await start(project), paths)).toEqual(served)
})
