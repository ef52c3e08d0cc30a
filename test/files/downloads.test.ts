import { query } from 'kingpost'
import { expect, test, vi } from 'vitest'
import { appsTypedBy } from '../support/serve.ts'
import { eventually } from './support.ts'

const start = appsTypedBy(`
  import { createApp, query } from 'kingpost'
  export default createApp({ api: { get: query((): File | Response => new Response()) } })`)

async function serve(get) {
  const logger = { info() {}, warn() {}, error: vi.fn() }
  return { logger, ...(await start({ api: { get: query(get) }, logger })) }
}

test.each(['GET', 'HEAD'])('%s of a File gives the head of an attachment', async (method) => {
  const { send } = await serve(() => new File(['pdf'], 'résumé 中.pdf', { type: 'application/pdf' }))
  const { headers, text } = await send('/api/get', { method })

  expect(text).toBe(method === 'GET' ? 'pdf' : '')
  expect(Object.fromEntries(headers)).toMatchObject({
    'content-type': 'application/pdf',
    'content-length': '3',
    'x-content-type-options': 'nosniff',
    'content-disposition': `attachment; filename="resume _.pdf"; filename*=UTF-8''r%C3%A9sum%C3%A9%20%E4%B8%AD.pdf`,
  })
})

test.each(['a\r\nX-Bad: 1', '../up\\a', '\ud800', ''])('the name %j makes a safe header', async (name) => {
  const { status, headers } = await (await serve(() => new File(['x'], name))).send('/api/get')
  expect([status, headers.get('x-bad')]).toEqual([200, null])
  expect(headers.get('content-disposition')).toMatch(/^attachment[^/\\]*$/)
})

test('a Response keeps its status and each of its cookies', async () => {
  const headers = [
    ['location', '/next'],
    ['set-cookie', 'a=1'],
    ['set-cookie', 'b=2'],
  ]
  const { send } = await serve(() => new Response(null, { status: 303, headers }))
  const reply = await send('/api/get', { redirect: 'manual' })
  expect([reply.status, reply.headers.get('location'), reply.headers.getSetCookie()]).toEqual([
    303,
    '/next',
    ['a=1', 'b=2'],
  ])
})

test('a compressed Response from fetch can be passed on', async () => {
  const origin = await serve(() => new File(['x'.repeat(9000)], 'a.txt', { type: 'text/plain' }))
  const { send } = await serve(() => fetch(`${origin.url}/api/get`))
  expect((await send('/api/get')).text).toBe('x'.repeat(9000))
})

test.each(['GET', 'HEAD'])('the source is cancelled when a %s wants no more', async (method) => {
  const cancel = vi.fn()
  const { app, url, logger } = await serve(
    () => new Response(new ReadableStream({ start: (controller) => controller.enqueue(new Uint8Array(5)), cancel })),
  )

  for (const send of [fetch, app.fetch]) await (await send(`${url}/api/get`, { method })).body?.cancel()
  await eventually(() => expect(cancel).toHaveBeenCalledTimes(2))
  expect(logger.error).not.toHaveBeenCalled()
})

test('a source that breaks is logged, and never passes for a whole reply', async () => {
  const { send, logger } = await serve(
    () => new Response(new ReadableStream({ pull: (controller) => controller.error(new Error('lost')) })),
  )
  await expect(send('/api/get')).rejects.toThrow()
  expect(logger.error).toHaveBeenCalledWith(expect.anything(), 'A download failed after its headers were sent.')
})
