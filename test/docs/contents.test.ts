import { expect, test } from 'vitest'
import { sections } from '../../site/pages.js'
import { builtInFailures } from '../../src/contract/failure-codes.ts'
import { listFiles, read, writtenPages } from '../support/docs.ts'

test('the sidebar lists every page once', () => {
  const listed = Object.values(sections).flatMap((pages) => Object.keys(pages).map((name) => `docs/${name}.md`))
  expect([...listed, 'docs/index.md'].sort()).toEqual(listFiles('docs', /\.md$/))
})

test('the index has the sections and the pages of the sidebar', () => {
  const parts = read('docs/index.md').split(/^## /m).slice(1)
  const listed = parts.map((part) => [
    part.split('\n')[0],
    [...part.matchAll(/\[([^\]]+)\]\(([^)]+)\.md\)/g)].map(([, title, name]) => [name, title]),
  ])
  expect(listed).toEqual(Object.entries(sections).map(([title, pages]) => [title, Object.entries(pages)]))
})

test('the hand-written pages have fewer than 41,000 words', () => {
  expect(writtenPages.flatMap((page) => read(page).match(/\S+/g)).length).toBeLessThan(41_000)
})

test('the table of error codes is the catalogue', () => {
  const rows = [...read('docs/error-codes.md').matchAll(/^\| `([A-Z_]+)` \| (\d+) \| (-\d+) \|/gm)]
  expect(Object.fromEntries(rows.map(([, code, status, rpc]) => [code, { status: +status, rpc: +rpc }]))).toEqual(
    builtInFailures,
  )
})
