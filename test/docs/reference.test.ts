import { expect, test } from 'vitest'
import { generateReference } from '../../scripts/reference/generate.js'
import { listFiles, read } from '../support/docs.ts'

const { files, undocumented } = generateReference()

/** Returns the text from a heading to the next heading of its level. */
function readSection(page, heading) {
  return files[page].split(`\n## ${heading}\n`)[1].split('\n## ')[0]
}

test('docs/reference is up to date', () => {
  const names = new Set([
    ...Object.keys(files).map((name) => `docs/reference/${name}`),
    ...listFiles('docs/reference', /./),
  ])
  const existing = new Map(listFiles('docs/reference', /./).map((file) => [file, read(file)]))
  const stale = [...names].filter((file) => existing.get(file) !== files[file.slice('docs/reference/'.length)])
  expect(stale, 'Run: npm run docs:reference').toEqual([])
})

test('every public export has JSDoc', () => {
  expect(undocumented).toEqual([])
})

test('every export in the snapshot of the public API is on the page of its entry point', () => {
  const entries = [...read('test/package/public-api.txt').matchAll(/^kingpost(?:\/(?!jsx-)(\w+))?: (.*)$/gm)]
  const missing = entries.flatMap(([, page = 'kingpost', names]) =>
    names.split(', ').filter((name) => !new RegExp(`^## ${name}$|\`${name}\`(,|$)`, 'm').test(files[`${page}.md`])),
  )
  expect(entries.length).toBeGreaterThan(8)
  expect(missing).toEqual([])
})

test('a component lists its own props, and not the attributes of HTML', () => {
  const button = readSection('ui.md', 'Button')
  expect(button).toContain('### `<Button variant>`')
  expect(button).toContain('the attributes of `<button>` or `<a>`')
  expect(button).not.toContain('autofocus')
  expect(files['css.md']).not.toContain('accentAuto')
})

test('inherited options, and types that are not exported, are described', () => {
  expect(readSection('options.md', 'App options')).toMatch(/^### `theme`$/m)
  expect(readSection('options.md', 'CorsOptions')).toMatch(/maxAge\?: number`\n\n.*preflight/)
  expect(readSection('client.md', 'ClientOptions')).toContain('throws?: boolean')
})

test('a function type is written as one, with its whole result', () => {
  expect(readSection('options.md', 'App options')).toMatch(/^`mapError\?: .* => Failure \| undefined`$/m)
  expect(readSection('kingpost.md', 'Layout')).toContain(
    'type Layout = (props: { children: Child }, ctx: Context) => Child',
  )
})
