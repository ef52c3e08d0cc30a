import { AsyncLocalStorage } from 'node:async_hooks'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { expect, onTestFinished, test } from 'vitest'
import { appsTypedBy, sendRaw } from '../support/serve.ts'

const start = appsTypedBy(`
  import { createApp } from 'kingpost'
  export default createApp({ api: { tag: async (text: string) => text } })`)

test("each request of a burst keeps its own body and the host's async context", async () => {
  const current = new AsyncLocalStorage()
  const { app } = await start({ api: { tag: async (text) => `${text} ${current.getStore()}` } })
  const host = createServer((request, response) =>
    current.run(request.headers['x-id'], app.listener, request, response),
  )
  await once(host.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => host.close())

  // One write makes all the requests arrive in the same turn of the event loop.
  const ids = Array.from({ length: 50 }, (_, index) => 10 + index)
  const requests = ids.map(
    (id) =>
      `POST /api/tag HTTP/1.1\r\nHost: localhost\r\nX-Id: ${id}\r\nConnection: ${id === ids.at(-1) ? 'close' : 'keep-alive'}\r\n` +
      `Content-Length: 6\r\n\r\n["${id}"]`,
  )
  const replies = await sendRaw(host.address().port, requests.join(''))
  expect(replies.match(/"\d+ \w+"/g)).toEqual(ids.map((id) => `"${id} ${id}"`))
})
