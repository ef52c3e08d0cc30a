import { once } from 'node:events'
import { setTimeout as pause } from 'node:timers/promises'
import { expect, test, vi } from 'vitest'
import { createGate } from '../guards/support.ts'
import { eventually, open, request, serveSockets } from './support.ts'

const server = await serveSockets({ limits: { body: 1000, batch: 2, nesting: 5 } })
const megabyte = 'x'.repeat(2 ** 20)

test.each([
  ['', 'PARSE_ERROR'],
  ['{"jsonrpc"', 'PARSE_ERROR'],
  ['null', 'INVALID_REQUEST'],
  ['[]', 'INVALID_REQUEST'],
  ['{"method":"echo"}', 'INVALID_REQUEST'],
  ['[1,2,3]', 'TOO_LARGE'],
  ['[[[[[[[1]]]]]]]', 'TOO_LARGE'],
])('the message %j is answered with %s, and the socket goes on', async (text, code) => {
  const { ws, answer, call } = await open(server)
  ws.send(text)
  expect([(await answer(null)).error.data.code, await call('echo', ['a'])]).toEqual([code, 'a'])
})

test.each([
  ['a message over the limit', 1009, ({ ws }) => ws.send('x'.repeat(1001))],
  ['fragments over the limit', 1009, ({ ws }) => [1, 2].map(() => ws.send('x'.repeat(600), { fin: false }))],
  ['text that is not UTF-8', 1007, ({ ws }) => ws.send(Buffer.from([0x22, 0xff, 0x22]), { binary: false })],
  ['bytes that are not UTF-8', 1007, ({ ws }) => ws.send(Buffer.from([0x22, 0xff, 0x22]))],
  ['a frame with no mask', 1002, ({ ws }) => ws.send('1', { mask: false })],
])('%s closes that socket alone, with %i', async (_, code, send) => {
  const [bad, good] = [await open(server), await open(server)]
  send(bad)
  expect([await bad.closed, await good.call('echo', ['a'])]).toEqual([code, 'a'])
})

test('JSON in a binary frame, with a byte-order mark, is read', async () => {
  const { ws, answer } = await open(server)
  ws.send(Buffer.from(`\ufeff${JSON.stringify(request(1, 'echo', ['é']))}`))
  expect((await answer(1)).result).toBe('é')
})

test.each([
  ['calls', [request(1, 'act'), request(2, 'act')]],
  ['notifications', [request(undefined, 'act'), request(undefined, 'act')]],
  ['results that a batch holds', [[request(1, 'act'), request(2, 'echo', ['a'])]]],
])('%s count towards the limit in flight, and control messages pass it', async (_, messages) => {
  const slow = createGate()
  const { send, call } = await open(await serveSockets({ act: () => slow.passed, limits: { inFlight: 2 } }))

  for (const message of messages) send(message)
  expect([await call('echo', ['a']), await call('rpc.ping')]).toEqual(['TOO_LARGE', null])
  slow.open(null)
  expect(await call('echo', ['a'])).toBe('a')
})

test('the calls of a caller that does not read wait, and are all answered once it does', async () => {
  const act = vi.fn(() => megabyte)
  const { ws, tcp, send, answer, messages } = await open(await serveSockets({ act }))

  ws.pause()
  tcp.cork()
  for (let id = 0; id < 60; id++) send(request(id, 'act'))
  tcp.uncork()
  await eventually(() => expect(act).toHaveBeenCalled())
  await pause(100)
  expect(act.mock.calls.length).toBeLessThan(60)

  ws.resume()
  await answer(59)
  expect(messages.map(({ id }) => id)).toEqual([...Array(59).keys()])
})

test('a stream waits for a caller that does not read, which is dropped in the end', async () => {
  const ended = createGate()
  let made = 0
  async function* watch() {
    try {
      while (++made < 200) yield megabyte
    } finally {
      ended.open()
    }
  }
  const { ws, send } = await open(await serveSockets({ watch, streams: { heartbeat: 200 } }))

  ws.pause()
  send(request(1, 'watch'))
  await ended.passed
  expect(made).toBeLessThan(200)
})

test('pings are answered, but only the latest of those that came while the caller was behind', async () => {
  const { ws, tcp, send } = await open(await serveSockets({ act: () => megabyte }))
  const pongs = []
  ws.on('pong', (data) => pongs.push(String(data)))

  // In one packet, so that the reply has filled the buffer when the later pings are read.
  tcp.cork()
  ws.ping('first')
  send(request(1, 'act'))
  for (const text of ['second', 'third']) ws.ping(text)
  tcp.uncork()
  await eventually(() => expect(pongs).toEqual(['first', 'third']))
})

test('a socket that answers no pings is dropped, and one that does is kept', async () => {
  const pinging = await serveSockets({ streams: { heartbeat: 100 } })
  const [alive, dead] = [await open(pinging), await open(pinging, { autoPong: false })]

  expect(await dead.closed).toBe(1006)
  await once(alive.ws, 'ping')
  expect(await alive.call('echo', ['a'])).toBe('a')
})

test('a socket is kept while a long message is still arriving', async () => {
  const { ws, answer } = await open(await serveSockets({ streams: { heartbeat: 100 } }), { autoPong: false })
  for (let pings = 0; pings < 5; pings++) {
    ws.send(' ', { fin: false })
    await once(ws, 'ping')
  }
  ws.send(JSON.stringify(request(1, 'echo', ['a'])))
  expect((await answer(1)).result).toBe('a')
})
