// Checks the text that a new user copies or searches for: install commands and error messages.
import { expect, test } from 'vitest'
import { listFiles, listReadmes, read } from '../support/docs.ts'

const { version } = JSON.parse(read('package.json'))
const pages = ['README.md', ...listFiles('docs', /\.md$/), ...listReadmes('examples')]
const findInPages = (pattern) => pages.flatMap((page) => (read(page).match(pattern) ?? []).map((text) => [page, text]))

test('no command fetches Kingpost from npm, where it is not published', () => {
  expect(findInPages(/\b(npm (install|i)|(pnpm|yarn|bun) add)( -\S+)* kingpost(?![\w-])/g)).toEqual([])

  // In a new folder, npx would look for the command on npm.
  const initPages = findInPages(/npx kingpost init/g).map(([page]) => page)
  expect(initPages.filter((page) => !/npm install \S+\.tgz.*npx kingpost init/s.test(read(page)))).toEqual([])
})

test('every command names the tarball of this version', () => {
  const tarballs = findInPages(/kingpost-[\d.]+\.tgz/g)
  expect(tarballs).not.toEqual([])
  expect(tarballs.filter(([, name]) => name !== `kingpost-${version}.tgz`)).toEqual([])
})

test('every message that the troubleshooting page quotes is in the source', () => {
  const source = listFiles('src', /(?<!\.test)\.ts$/)
    .map(read)
    .join('\n')
  const quotes = [...read('docs/troubleshooting.md').matchAll(/"([^"]+)"/g)].map(([, text]) => text)
  expect(quotes).not.toEqual([])
  expect(quotes.filter((text) => !source.includes(text))).toEqual([])
})
