import { execFileSync } from 'node:child_process'
import { symlinkSync } from 'node:fs'
import { expect, test } from 'vitest'
import { createProject } from '../support/project.ts'
import { appsTypedBy, sendRaw } from '../support/serve.ts'

const site = createProject({
  'secret.txt': 'SECRET',
  'public-old/index.html': 'SECRET',
  'public/.env': 'SECRET',
  'public/.git/config': 'SECRET',
  'public/index.html': 'home',
  'public/docs/index.html': 'docs',
  'public/digits.txt': '0123456789',
  'public/résumé 中.pdf': 'pdf',
  'public/linked/other.txt': '',
})
const links = {
  out: '../secret.txt',
  old: '../public-old',
  env: '.env',
  loop: 'loop',
  alias: 'digits.txt',
  'linked/index.html': '../../secret.txt',
}
for (const [name, target] of Object.entries(links)) symlinkSync(target, site.path(`public/${name}`))
execFileSync('mkfifo', [site.path('public/pipe')])

const folder = site.path('public')
const start = appsTypedBy(`import { createApp } from 'kingpost'\nexport default createApp({ api: { ping: () => 1 } })`)
const api = { ping: () => 1 }
const { app, send, post, port } = await start({
  api,
  static: { '/': folder, '/site': folder, '/save': { folder, download: true, index: false, maxAge: 60 } },
})

test('a folder answers with its index, and functions come first', async () => {
  expect((await send('/')).text).toBe('home')
  expect((await send('/site')).text).toBe('home')
  expect((await send('/site/docs?a=?', { redirect: 'manual' })).headers.get('location')).toBe('./docs/?a=?')
  expect((await send('/save/docs/')).status).toBe(404)
  expect((await post('/api/ping', [])).body).toBe(1)
})

test('a file has its type, its age and a tag that is honoured', async () => {
  const { headers } = await send('/digits.txt')
  expect(Object.fromEntries(headers)).toMatchObject({
    'content-type': 'text/plain; charset=utf-8',
    'cache-control': 'public, max-age=0',
  })
  expect(
    (await send('/digits.txt', { cache: 'force-cache', headers: { 'if-none-match': headers.get('etag') } })).status,
  ).toBe(304)
  expect((await send('/digits.txt', { method: 'HEAD' })).headers.get('content-length')).toBe('10')
  expect(await (await app.fetch('/alias')).text()).toBe('0123456789')
  expect((await post('/digits.txt', [])).status).toBe(405)
})

test.each([
  ['2-4', 206, 'bytes 2-4/10', '234'],
  ['-2', 206, 'bytes 8-9/10', '89'],
  ['20-', 416, 'bytes */10', expect.any(String)],
])('the range %s gets a %i', async (range, ...expected) => {
  const { status, headers, text } = await send('/digits.txt', { headers: { range: `bytes=${range}` } })
  expect([status, headers.get('content-range'), text]).toEqual(expected)
})

test('download mode has the browser save the file', async () => {
  const { headers } = await send('/save/résumé 中.pdf')
  expect(headers.get('content-disposition')).toMatch(/^attachment;.*r%C3%A9sum/)
  expect(headers.get('cache-control')).toBe('public, max-age=60')
})

test.each(
  '../secret.txt %2e%2e/secret.txt ..%2fsecret.txt ..%5csecret.txt ../public-old/ .env %2eenv .git/config .git out old old/ old/index.html linked/ env loop pipe digits.txt%00 %E0%A4%A digits.txt/x'.split(
    ' ',
  ),
)('/site/%s is answered as a missing file is', async (path) => {
  const reply = await sendRaw(port, `GET /site/${path} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n`)
  expect(reply).toMatch(/^HTTP\/1.1 404/)
  expect(reply).toContain(`Nothing is served at /site/${path}.`)
})

test('a missing folder stops the start', () =>
  expect(start({ api, static: { '/': 'nope' } })).rejects.toThrow(/nope, which is not a folder/))
