// Builds the manual's site with the command that a contributor runs, and reads it in Chromium.
import { once } from 'node:events'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import express from 'express'
import { beforeAll, expect, test } from 'vitest'
import { sections } from '../../site/pages.js'
import { launchBrowser } from '../support/browser.ts'
import { launch } from '../support/command.ts'
import { atEnd, createProject, root } from '../support/project.ts'

const output = createProject({}, { packages: false }).folder
const requests = []
const errors = []
let origin: string
let page: Awaited<ReturnType<Awaited<ReturnType<typeof launchBrowser>>>>

beforeAll(async () => {
  const words = ['run', 'docs:build', '--', '--outDir', output]
  // Vitest sets NODE_ENV to `test`, in which Vite would make a development build.
  const { code, stdout, stderr } = await launch('npm', words, { cwd: root, env: { NODE_ENV: 'production' } }).finished
  expect(code, stdout + stderr).toBe(0)

  const server = express().use(express.static(output)).listen(0, '127.0.0.1')
  await once(server, 'listening')
  atEnd(() => server.close())
  origin = `http://127.0.0.1:${server.address().port}`

  page = await (await launchBrowser())('about:blank')
  page.on('request', (request) => requests.push(request.url()))
  page.on('pageerror', (error) => errors.push(error.message))
}, 600_000)

test('the sidebar has the sections of the manual', async () => {
  await page.goto(origin)
  expect(await page.locator('.VPSidebar h2').allTextContents()).toEqual(Object.keys(sections))
})

test.each([
  ['error codes', '/error-codes.html'],
  ['createVisitor', '/reference/node.html#createvisitor'],
])('a search for %s leads to %s', async (words, path) => {
  await page.goto(origin, { waitUntil: 'networkidle' })
  await page.getByRole('button', { name: 'Search' }).click()
  await page.locator('#localsearch-input').fill(words)
  await page.locator(`.VPLocalSearchBox a.result[href^="${path}"]`).first().click()
  await page.waitForURL((url) => url.href.startsWith(origin + path))
})

test('a link to a file outside docs/ shows that file', async () => {
  await page.goto(`${origin}/contributing.html`, { waitUntil: 'networkidle' })
  await page.locator('main').getByRole('link', { name: 'site/pages.js' }).click()
  await page.locator('main pre', { hasText: 'export const sections' }).waitFor()
})

test('every link and image of the built pages leads to a file and an anchor that exist', () => {
  const names = readdirSync(output, { recursive: true }).filter((name) => name.endsWith('.html'))
  const texts = new Map(names.map((name) => [`/${name}`, readFileSync(join(output, name), 'utf8')]))

  const broken = [...texts].flatMap(([path, html]) =>
    [...html.matchAll(/<(?:a|img) [^>]*?(?:href|src)="([^"]+)"/g)].flatMap(([, link]) => {
      const url = new URL(link, origin + path)
      const file = decodeURI(url.pathname).replace(/\/$/, '/index.html')
      const hasAnchor = !url.hash || texts.get(file)?.includes(`id="${decodeURI(url.hash.slice(1))}"`)
      return url.origin !== origin || (existsSync(join(output, file)) && hasAnchor) ? [] : `${path}: ${link}`
    }),
  )
  expect(names.length).toBeGreaterThan(70)
  expect([...new Set(broken)]).toEqual([])
})

test('the pages requested nothing from another host, and threw no error', () => {
  expect(requests.length).toBeGreaterThan(5)
  expect(requests.filter((url) => !url.startsWith(origin) && !url.startsWith('data:'))).toEqual([])
  expect(errors).toEqual([])
})
