import { setTimeout as pause } from 'node:timers/promises'
import { fail, mutation } from 'kingpost'
import { expect, test, vi } from 'vitest'
import { appsTypedBy } from '../support/serve.ts'
import { formOf, multipart, openSocket, watchSpool } from './support.ts'

const start = appsTypedBy(`
  import { createApp } from 'kingpost'
  export default createApp({ api: { take: async (file: File): Promise<number> => 0, echo: (file: File) => file } })`)
const spool = watchSpool()
const logger = { info() {}, warn() {}, error() {} }
const serve = (take = (file) => file.size, options = {}) =>
  start({ api: { take, echo: (file) => file }, logger, ...options })
const fileOf = (size) => new File([new Uint8Array(size)], 'a.bin')
const raw = (body) => ({ method: 'POST', headers: { 'content-type': multipart.type }, body, duplex: 'half' })
const unfinished = (text) => new ReadableStream({ start: (controller) => controller.enqueue(Buffer.from(text)) })

test.each([
  ['succeeds', () => 1, 200],
  ['fails', () => fail('NO'), 400],
  ['throws', () => Promise.reject(new Error('no')), 500],
  ['reads only a chunk', async (file) => (await file.stream().getReader().read()).value.length, 200],
])('a file is on disk during a call that %s, and gone by the reply', async (_, act, status) => {
  let during = []
  const { send } = await serve((file) => {
    during = spool.list()
    return act(file)
  })

  expect((await send('/api/take', formOf({ file: fileOf(500_000) }))).status).toBe(status)
  expect([during.length, spool.list()]).toEqual([1, []])
})

test.each([
  ['invalid input', formOf({ other: fileOf(10) }), 422],
  ['a broken JSON part', formOf({ file: fileOf(10), _json: '{' }), 400],
  ['one byte too many', formOf({ file: fileOf(100_001) }), 413],
  ['files that are too large together', formOf({ file: fileOf(60_000), other: fileOf(60_000) }), 413],
  ['a length far over the limit', formOf({ file: fileOf(3_000_000) }), 413],
  ['too many files', formOf({ file: fileOf(1), b: fileOf(1), c: fileOf(1) }), 413],
  ['too much text', formOf({ file: fileOf(1), note: 'x'.repeat(2000) }), 413],
  ['a body with no last boundary', raw(`${multipart.start}abc`), 400],
  ['a text part that is cut off', raw('--edge\r\nContent-Disposition: form-data; name="note"\r\n\r\nabc'), 400],
  ['a broken part header', raw(`${multipart.start}abc\r\n--edge\r\n bad\r\n\r\nx${multipart.end}`), 400],
  ['an empty body', raw(''), 400],
  ['no boundary', { ...raw('x'), headers: { 'content-type': 'multipart/form-data' } }, 400],
])('an upload with %s is refused, and leaves nothing', async (_, init, status) => {
  const { app, send } = await serve(undefined, { limits: { upload: 100_000, files: 2, body: 1000 } })

  expect((await send('/api/take', init)).status).toBe(status)
  expect((await app.fetch('/api/take', init)).status).toBe(status)
  expect(spool.list()).toEqual([])
  expect((await send('/api/take', formOf({ file: fileOf(100_000) }))).body).toBe(100_000)
})

test.each([
  ['one text part', [1001]],
  ['text parts together', [600, 600]],
])('%s over limits.body is refused before the part ends', async (_, sizes) => {
  const { app, port } = await serve(undefined, { limits: { body: 1000, stall: 2000 } })
  const field = '\r\n--edge\r\nContent-Disposition: form-data; name="note"\r\n\r\n'
  const rest = `abc${sizes.map((size) => field + 'x'.repeat(size)).join('')}`

  const { socket } = await openSocket(port, multipart.head('/api/take', 1e6) + rest)
  expect(String(await new Promise((resolve) => socket.once('data', resolve)))).toMatch(/^HTTP\/1.1 413/)
  socket.destroy()

  const reply = await app.fetch('/api/take', raw(unfinished(multipart.start + rest)))
  expect(await reply.json()).toMatchObject({ status: 413, detail: expect.stringContaining('1000 bytes of text') })
  expect(spool.list()).toEqual([])
})

test.each([
  ['text before the first part', (junk) => `${junk}\r\n${multipart.start}abc${multipart.end}`],
  ['text after the last part', (junk) => `${multipart.start}abc${multipart.end}${junk}`],
  ['a part that is no form data', (junk) => `--edge\r\nX: y\r\n\r\n${junk}\r\n${multipart.start}abc${multipart.end}`],
])('%s is ignored, up to limits.body', async (_, surround) => {
  const { send } = await serve(undefined, { limits: { body: 1000 } })

  expect((await send('/api/take', raw(surround('x'.repeat(900))))).body).toBe(3)
  expect((await send('/api/take', raw(surround('x'.repeat(20_000))))).body).toMatchObject({
    status: 413,
    detail: expect.stringContaining('1000 bytes outside its fields and files'),
  })
  expect(spool.list()).toEqual([])
})

test('the headers of many files are not counted as text', async () => {
  const { send } = await serve(undefined, { limits: { body: 100, files: 400 } })
  const body = `${multipart.start}\r\n`.repeat(399) + multipart.start + multipart.end

  // The function takes one file, so the upload is read whole and then found invalid.
  expect((await send('/api/take', raw(body))).status).toBe(422)
})

test('text may fill limits.body with its names, and counts as no file', async () => {
  const { send } = await serve(undefined, { limits: { body: 100_000, files: 1 } })
  const sendText = (size) => send('/api/take', formOf({ _json: '[{"_file":"0"}]'.padEnd(size), 0: fileOf(10) }))

  expect((await sendText(100_000 - '_json'.length)).body).toBe(10)
  expect((await sendText(100_001 - '_json'.length)).status).toBe(413)
})

test('a caller who is not signed in is refused before a byte is stored', async () => {
  const { port } = await serve(
    mutation(() => 1, { auth: true }),
    { authenticate: () => undefined },
  )
  const { socket } = await openSocket(port, multipart.head('/api/take', 1e6) + 'x'.repeat(50_000))

  expect(String(await new Promise((resolve) => socket.once('data', resolve)))).toMatch(/^HTTP\/1.1 401/)
  expect(spool.list()).toEqual([])
  socket.destroy()
})

test('callers that vanish at any point leave nothing, and run nothing', async () => {
  const take = vi.fn(() => 1)
  const { app, port } = await serve(take)
  const head = multipart.head('/api/take', 1e6)
  const { socket } = await openSocket(port, `${head}xxx`)
  await spool.filled()
  socket.destroy()

  for (let index = 0; index < 30; index++) {
    const { socket } = await openSocket(port, head + 'x'.repeat(index * 5000))
    await pause(index % 4)
    socket.resetAndDestroy()
  }
  await app.close()
  expect(spool.list()).toEqual([])
  expect(take).not.toHaveBeenCalled()
})

test('through app.fetch, an upload that is aborted or stalls is ended', async () => {
  const controller = new AbortController()
  const patient = await serve(undefined, { limits: { stall: Infinity } })
  const replied = patient.app.fetch('/api/take', {
    ...raw(unfinished(`${multipart.start}abc`)),
    signal: controller.signal,
  })
  await spool.filled()
  controller.abort()
  expect((await replied).status).toBe(400)

  const { app } = await serve(undefined, { limits: { stall: 100 } })
  expect((await app.fetch('/api/take', raw(unfinished(`${multipart.start}abc`)))).status).toBe(408)
  expect((await app.fetch('/api/take', { ...raw(unfinished('[')), headers: {} })).status).toBe(408)
  expect(spool.list()).toEqual([])
})

test('the time that an upload takes is not held against the timeout', async () => {
  const { port } = await serve(undefined, { limits: { timeout: 400 } })
  const { socket, closed } = await openSocket(port, `${multipart.head('/api/take', 6)}abc`)
  await spool.filled()
  await pause(600)
  socket.write(`def${multipart.end}`)
  expect(await closed).toMatch(/^HTTP\/1.1 200.*\r\n\r\n6$/s)
})

test('an upload returned as the download stays until its reader leaves', async () => {
  const { app, url } = await serve()

  for (const send of [fetch, app.fetch]) {
    const reader = (await send(`${url}/api/echo`, formOf({ file: fileOf(30_000_000) }))).body.getReader()
    await reader.read()
    await pause(200)
    expect(spool.list()).toHaveLength(1)
    await reader.cancel()
    await spool.emptied()
  }
})

test('a call that times out leaves nothing once it ends', async () => {
  const { send } = await serve(() => pause(500, 1), { limits: { timeout: 50 } })
  expect((await send('/api/take', formOf({ file: fileOf(10) }))).status).toBe(504)
  await spool.emptied()
})

test('a call that times out and never ends leaves nothing', async () => {
  const { send } = await serve(() => new Promise(() => {}), { limits: { timeout: 50 } })
  expect((await send('/api/take', formOf({ file: fileOf(10) }))).status).toBe(504)
  await spool.emptied()
})
