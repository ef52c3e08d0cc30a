// Prints the size of the scripts that a page with a form loads, and what each feature adds to it.
// Build first: node bench/form-scripts.js
// Given the folder of another built Kingpost, it measures only the plain form there.
import { execFileSync, spawn } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, join, resolve } from 'node:path'
import { createInterface } from 'node:readline'
import { fileURLToPath } from 'node:url'
import { chromium } from 'playwright-core'

const [, , otherRoot] = process.argv
const root = resolve(otherRoot ?? fileURLToPath(new URL('..', import.meta.url)))

const createForm = (content, props = '') => `<html.Form action={save} ${props}>{(Field) => ${content}}</html.Form>`
const nameField = '<Field name="name" />'
const createTable = (props) =>
  `<ui.Table label="Rows" rows={[{ id: 1 }]} columns={[{ key: 'id', label: 'Id' }]} ${props} />`

const plain = ['A plain form', createForm(nameField)]
const features = [
  ['A number field', createForm('<Field name="count" />')],
  ['Money', createForm('<Field name="count" currency="EUR" />')],
  ['validate', createForm(nameField, 'validate="blur"')],
  ['redraws', createForm('<Field name="name" redraws />')],
  ['Steps', createForm(`<html.Steps><html.Step title="One">${nameField}</html.Step></html.Steps>`)],
  ['warnUnsaved', createForm(nameField, 'warnUnsaved')],
  ['preview', createForm('<Field name="photo" preview />')],
  ['Combobox', createForm('<ui.Combobox name="ids" label="Ids" multiple search={html.call(find)} />')],
  ['Row selection', createForm(createTable('select="ids"'))],
]
const pages = otherRoot ? [plain] : [plain, ...features]

const source = `
import { createApp, type Int } from 'kingpost'
import * as html from 'kingpost/html'
import * as ui from 'kingpost/ui'

const save = (input: { name: string; count: Int; photo: File; ids: Int[] }) => input.name
const find = (text: string) => <ui.ComboboxOption value={1}>{text}</ui.ComboboxOption>
const pages = { ${pages.map(([, markup], index) => `'/${index}': () => ${markup}`).join(',\n')} }
export default createApp({ pages, actions: { save, find }, csp: 'strict' })`

const folder = mkdtempSync(join(tmpdir(), 'kingpost-bench-'))
mkdirSync(join(folder, 'node_modules'))
symlinkSync(root, join(folder, 'node_modules/kingpost'), 'junction')
writeFileSync(join(folder, 'app.tsx'), source)

const executablePath = execFileSync('sh', ['-c', 'command -v chromium-headless-shell || command -v chromium'])
const browser = await chromium.launch({ executablePath: String(executablePath).trim() })
const server = spawn(process.execPath, [join(root, 'bin/kingpost.js'), 'start', 'app.tsx', '--port', '0'], {
  cwd: folder,
  env: { ...process.env, KINGPOST_SECRET: 's'.repeat(32) },
  stdio: ['ignore', 'pipe', 'inherit'],
})

try {
  const url = await readUrl()
  let base = 0
  for (const [index, [name]] of pages.entries()) {
    const scripts = await measureScripts(`${url}/${index}`)
    const total = scripts.reduce((sum, { size }) => sum + size, 0)
    const figure = `${index === 0 ? '' : '+'}${total - base} bytes`
    console.log(`${name.padEnd(16)}${figure.padStart(13)}  ${scripts.map(({ file }) => file).join(' ')}`)
    base ||= total
  }
} finally {
  server.kill()
  await browser.close()
  rmSync(folder, { recursive: true })
}

async function readUrl() {
  for await (const line of createInterface(server.stdout)) {
    const [url] = /http:\/\/[\w.:]+/.exec(line) ?? []
    if (url) return url
  }
  throw new Error('The server did not start.')
}

/** Each page has its own browser context, so no script comes from the cache. */
async function measureScripts(url) {
  const page = await browser.newPage()
  const responses = []
  page.on('response', (response) => response.request().resourceType() === 'script' && responses.push(response))
  await page.goto(url, { waitUntil: 'networkidle' })

  return Promise.all(
    responses.map(async (response) => ({
      file: `${basename(response.url())} (${response.headers()['content-encoding'] ?? 'identity'})`,
      size: await page.evaluate((name) => performance.getEntriesByName(name)[0].encodedBodySize, response.url()),
    })),
  )
}
