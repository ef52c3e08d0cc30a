import { existsSync } from 'node:fs'
import { join, posix } from 'node:path'
import MarkdownIt from 'markdown-it'
import { expect, test } from 'vitest'
import { createSlugger } from '../../site/anchors.js'
import { listFiles, listReadmes, read } from '../support/docs.ts'
import { root } from '../support/project.ts'

const markdown = new MarkdownIt({ html: true })
const pages = ['README.md', ...listFiles('docs', /\.md$/), ...listReadmes('examples'), ...listReadmes('templates')]
const parsed = new Map()

function parsePage(page) {
  if (parsed.has(page)) return parsed.get(page)

  const tokens = markdown.parse(read(page), {})
  const slug = createSlugger()
  const headings = tokens.filter((_, index) => tokens[index - 1]?.type === 'heading_open')
  const inline = tokens.flatMap((token) => token.children ?? [token])

  parsed.set(page, {
    anchors: headings.map(({ children }) => slug(children.map(({ content }) => content).join(''))),
    links: inline.flatMap((token) => token.attrGet('href') ?? token.attrGet('src') ?? []),
    html: inline.filter(({ type }) => type.startsWith('html_')).map(({ content }) => content),
  })
  return parsed.get(page)
}

function isBroken(link, from) {
  const [path, fragment] = decodeURI(link).split('#')
  const file = path ? posix.join(posix.dirname(from), path) : from
  if (!existsSync(join(root, file))) return true
  return fragment !== undefined && file.endsWith('.md') && !parsePage(file).anchors.includes(fragment)
}

test.each(pages)('%s links only to files and headings that exist', (page) => {
  expect(parsePage(page).links.filter((link) => !/^[a-z]+:/.test(link) && isBroken(link, page))).toEqual([])
})

test('no page has a tag outside code, which GitHub would hide', () => {
  const tags = pages.flatMap((page) => parsePage(page).html.map((html) => `${page}: ${html}`))
  expect(tags.filter((tag) => !tag.includes('<!--'))).toEqual([])
})

test('the source, the scripts and the templates mention only pages and headings that exist', () => {
  const files = ['src', 'scripts', 'templates'].flatMap((folder) => listFiles(folder, /(?<!\.test)\.[cm]?[jt]sx?$/))
  const broken = files.flatMap((file) =>
    (read(file).match(/\bdocs\/[\w/-]+\.md(#[\w-]+)?/g) ?? [])
      .filter((link) => isBroken(link, 'README.md'))
      .map((link) => `${file}: ${link}`),
  )
  expect(broken).toEqual([])
})
