import { once } from 'node:events'
import { statSync, utimesSync, writeFileSync } from 'node:fs'
import { request } from 'node:http'
import { buffer } from 'node:stream/consumers'
import zlib from 'node:zlib'
import { query } from 'kingpost'
import { expect, test, vi } from 'vitest'
import { createProject } from '../support/project.ts'
import { appsTypedBy } from '../support/serve.ts'

// The real encoders run. The spies only count them, and must be in place before Kingpost loads.
const { inline, pooled } = await vi.hoisted(async () => {
  const { default: zlib } = await import('node:zlib')
  return { inline: vi.spyOn(zlib, 'brotliCompressSync'), pooled: vi.spyOn(zlib, 'brotliCompress') }
})

const start = appsTypedBy(`
  import { createApp, query } from 'kingpost'
  export default createApp({
    api: { text: query((size: number) => ''), file: query((type: string) => new File([], '')) },
  })`)
const api = {
  text: query((size) => 'é'.repeat(size)),
  file: query((type) => new File(['é'.repeat(5000)], 'a', { type })),
}
const files = createProject({ 'a.txt': 'a'.repeat(9000), 'b.txt': 'b'.repeat(9000), 'c.txt': 'c'.repeat(9000) })
const serve = (options) => start({ api, static: { '/files': files.path('.') }, ...options })
const server = await serve()

const decoders = { br: zlib.brotliDecompressSync, gzip: zlib.gunzipSync, zstd: zlib.zstdDecompressSync }

/** Unlike `fetch`, this adds no header and shows the reply as it was sent. */
async function get(path, { method = 'GET', url = server.url, ...headers } = { 'accept-encoding': 'br' }) {
  const [response] = await once(request(url + path, { method, headers }).end(), 'response')
  const bytes = await buffer(response)
  const coding = response.headers['content-encoding']
  const text = String(coding && bytes.length > 0 ? decoders[coding](bytes) : bytes)
  return { status: response.statusCode, headers: response.headers, coding, text, size: bytes.length }
}

async function countRuns(work) {
  inline.mockClear()
  pooled.mockClear()
  await work()
  return { inline: inline.mock.calls.length, pooled: pooled.mock.calls.length }
}

test.each([
  ['gzip, deflate, br, zstd', 'br'],
  ['br;q=0.5, gzip', 'gzip'],
  ['*, br ;  q=0', 'gzip'],
  ['GZIP;level=1;Q=0.1', 'gzip'],
  ['zstd, gzip;q=0.9', decoders.zstd ? 'zstd' : 'gzip'],
  ['gzip;q=0', undefined],
  ['gzip;q=0.5, identity', undefined],
  ['br;q=x, deflate', undefined],
  [undefined, undefined],
])('a caller that accepts %s gets %s', async (accepted, expected) => {
  const texts = {
    '/api/text/5000': JSON.stringify('é'.repeat(5000)),
    '/api/text/500000': JSON.stringify('é'.repeat(500_000)),
    '/api/file?type=text/csv': 'é'.repeat(5000),
    '/files/a.txt': 'a'.repeat(9000),
  }
  for (const [path, expectedText] of Object.entries(texts)) {
    const { coding, headers, text } = await get(path, accepted ? { 'accept-encoding': accepted } : {})
    expect([coding, headers.vary, text === expectedText]).toEqual([expected, 'Accept-Encoding', true])
  }
})

test('what is small or packed already is not compressed, nor anything when compression is off', async () => {
  const replies = [
    await get('/api/text/100'),
    await get('/api/file?type=image/png'),
    await get('/api/file?type=application/vnd.openxmlformats-officedocument.wordprocessingml.document'),
    await get('/api/text/5000', { url: (await serve({ compression: false })).url, 'accept-encoding': 'br' }),
  ]
  for (const { status, coding, headers } of replies)
    expect([status, coding, headers.vary]).toEqual([200, undefined, undefined])
})

test('a small body is compressed on the event loop, and each large body of a burst in the thread pool', async () => {
  expect(await countRuns(() => get('/api/text/5000'))).toEqual({ inline: 1, pooled: 0 })

  const sizes = Array.from({ length: 40 }, (_, index) => 100_000 + index)
  const runs = await countRuns(async () => {
    const replies = await Promise.all(
      sizes.map((size) => server.app.fetch(`/api/text/${size}`, { headers: { 'accept-encoding': 'br' } })),
    )
    for (const [index, reply] of replies.entries())
      expect(JSON.parse(decoders.br(await reply.arrayBuffer())).length).toBe(sizes[index])
  })
  expect(runs).toEqual({ inline: 0, pooled: 40 })
})

test.each(['/files/b.txt', '/_kingpost/alpine.js', '/_kingpost/client.js'])('%s is compressed once', async (path) => {
  const { text } = await get(path, {})
  const runs = await countRuns(async () => {
    for (const reply of await Promise.all([get(path), get(`${path}?v=1`), get(path)])) expect(reply.text).toBe(text)
    expect((await get(path)).text).toBe(text)
  })
  expect(runs).toEqual({ inline: 0, pooled: 1 })
})

test('a file that changes is compressed again, even with the same size and modification time', async () => {
  const path = files.path('c.txt')
  const { mtime } = statSync(path)

  for (const letter of ['c', 'd', 'e']) {
    expect((await get('/files/c.txt')).text).toBe(letter.repeat(9000))
    writeFileSync(path, String.fromCharCode(letter.charCodeAt(0) + 1).repeat(9000))
    utimesSync(path, mtime, mtime)
  }
})

test("a body that middleware puts in a file's place is the one that is compressed", async () => {
  const middleware = async ({ url }, next) => {
    const reply = await next()
    return url.search ? { ...reply, body: url.search.repeat(3000) } : reply
  }
  const { url } = await serve({ plugins: [{ name: 'swap', middleware }] })

  expect((await get('/files/a.txt', { url, 'accept-encoding': 'br' })).text).toBe('a'.repeat(9000))
  expect((await get('/files/a.txt?x', { url, 'accept-encoding': 'br' })).text).toBe('?x'.repeat(3000))
})

test.each(['/files/a.txt', '/api/text/5000'])('HEAD and a 304 describe the compressed form of %s', async (path) => {
  const { url } = await serve({ cors: { origins: ['https://other.test'] } })
  const accepts = { url, 'accept-encoding': 'br' }
  const head = await get(path, { ...accepts, method: 'HEAD' })
  const { headers, size, text } = await get(path, accepts)
  const same = { etag: expect.stringMatching(/^W\//), vary: 'Origin, Accept-Encoding' }

  expect([head.size, head.coding, head.headers['content-length']]).toEqual([0, 'br', String(size)])
  expect(text.length).toBeGreaterThan(4999)
  expect([head.headers, headers]).toMatchObject([same, { ...same, etag: head.headers.etag }])
  expect(await get(path, { ...accepts, 'if-none-match': headers.etag })).toMatchObject({ status: 304, headers: same })
})

test('a range of a file is not compressed', async () => {
  const reply = await get('/files/a.txt', { 'accept-encoding': 'br', range: 'bytes=0-4999' })
  expect(reply).toMatchObject({ status: 206, coding: undefined, size: 5000 })
})
