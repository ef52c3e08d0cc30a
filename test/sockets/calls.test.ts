import { JSONRPCClient } from 'json-rpc-2.0'
import { fail, tracked } from 'kingpost'
import { describe, expect, test, vi } from 'vitest'
import { createGate } from '../guards/support.ts'
import { count, eventually, open, request, serveSockets, untilAborted } from './support.ts'

const openTo = async (options) => open(await serveSockets(options))

test('a third-party client makes calls, batches and notifications, and sees failures', async () => {
  const act = vi.fn((_, text) => (text === 'bad' ? fail('BAD', { data: 1 }) : text))
  const { ws, send } = await openTo({ act })
  const client = new JSONRPCClient(send)
  ws.on('message', (data) => client.receive(JSON.parse(data)))

  client.notify('act', ['quiet'])
  expect(await client.request('echo', { text: 'é😀' })).toBe('é😀')
  expect(act.mock.calls[0][1]).toBe('quiet')
  await expect(client.request('act', ['bad'])).rejects.toMatchObject({ code: -32004, data: { code: 'BAD', data: 1 } })
  await expect(client.request('echo', [1])).rejects.toMatchObject({ code: -32602 })
  await expect(client.request('constructor')).rejects.toMatchObject({ code: -32601 })

  const batch = [request('a', 'act', ['one']), request('b', 'echo', ['two'])]
  expect(await client.requestAdvanced(batch)).toMatchObject([{ result: 'one' }, { result: 'two' }])
})

test('a slow call holds up no other, and its id is taken until it ends', async () => {
  const slow = createGate()
  const { send, call, ask, answer } = await openTo({ act: () => slow.passed })

  send(request(1, 'act'))
  expect(await call('echo', ['a'])).toBe('a')
  expect((await ask(request(1, 'echo', ['a']))).error.code).toBe(-32600)
  slow.open('late')
  expect((await answer(1)).result).toBe('late')
  expect((await ask(request(1, 'echo', ['a']))).result).toBe('a')
})

test('rpc.cancel fires the signal of that call alone, even among 64-bit ids', async () => {
  const { ws, call, texts } = await openTo({ act: untilAborted })
  for (const id of ['9007199254740992', '9007199254740993']) ws.send(`{"jsonrpc":"2.0","id":${id},"method":"act"}`)
  ws.send('{"jsonrpc":"2.0","method":"rpc.cancel","params":{"id":9007199254740993}}')

  await eventually(() => expect(texts[0]).toMatch(/"id":9007199254740993,.*ABORTED/))
  await call('rpc.ping')
  expect(texts).toHaveLength(2)
})

test.each([
  ['rpc.ping', undefined, undefined, null],
  ['rpc.cancel', { id: 7 }, undefined, null],
  ['rpc.cancel', { id: {} }, undefined, 'INVALID_INPUT'],
  ['rpc.cancel', [7], undefined, 'INVALID_INPUT'],
  ['rpc.credit', { id: 7, count: 0 }, undefined, 'INVALID_INPUT'],
  ['watch', [], { credit: 1.5 }, 'INVALID_REQUEST'],
  ['watch', [], { lastEventId: 1 }, 'INVALID_REQUEST'],
  ['watch', [], { lastEventId: '~' }, 'NOT_RESUMABLE'],
])('%s with %j and %j gives %s', async (method, params, more, outcome) => {
  expect(await (await openTo()).call(method, params, more)).toBe(outcome)
})

test('an idempotency key of the upgrade is not taken for that of each call', async () => {
  const server = await serveSockets({ act: (ctx, text) => ctx.headers.get('idempotency-key') ?? text })
  const { call } = await open(server, { headers: { 'idempotency-key': 'one' } })
  expect([await call('act', ['a']), await call('act', ['b'])]).toEqual(['a', 'b'])
})

test.each([
  ['a cookie', (ctx) => ctx.setCookie('a', 'b')],
  ['a new session', (ctx) => ctx.session.set('a', 'b')],
])('a function that sets %s fails, and says to use HTTP', async (_, act) => {
  vi.stubEnv('KINGPOST_SECRET', 's'.repeat(32))
  const { error } = await (await openTo({ act })).ask(request(1, 'act'))
  expect(error).toMatchObject({ code: -32600, message: expect.stringContaining('over HTTP') })
})

describe('a stream', () => {
  test('sends every value, and then its response', async () => {
    const all = Array.from({ length: 2000 }, (_, index) => `${index}`.padEnd(1000))
    const { ask, values } = await openTo({
      async *watch() {
        yield* all
      },
    })
    expect((await ask(request('s', 'watch'))).result).toBe(null)
    expect(values('s')).toEqual(all)
  })

  test('gives its event ids, and a failure as its response', async () => {
    const { ask, messages } = await openTo({
      async *watch() {
        yield tracked(7, 'a')
        throw fail('GONE')
      },
    })
    expect((await ask(request(1, 'watch'))).error.data.code).toBe('GONE')
    expect(messages.at(-1)).toEqual({ jsonrpc: '2.0', method: 'rpc.next', params: { id: 1, value: 'a', eventId: '7' } })
  })

  test('sends only what it has credit for', async () => {
    const { send, call, values } = await openTo()
    send(request(1, 'watch', [], { credit: 2 }))
    await eventually(() => expect(values(1)).toEqual([0, 1]))

    await call('rpc.credit', { id: 1, count: 3 })
    await eventually(() => expect(values(1)).toHaveLength(5))
    await call('rpc.ping')
    expect(values(1)).toEqual([0, 1, 2, 3, 4])
  })

  test.each([
    ['rpc.cancel', ({ call }) => call('rpc.cancel', { id: 1 })],
    ['a close frame', ({ ws }) => ws.close()],
    ['a lost connection', ({ ws }) => ws.terminate()],
    ['a malformed frame from a caller that then stalls', ({ tcp }) => tcp.pause().write(Buffer.from([0xff, 0xff]))],
  ])('is ended by %s, even while it is blocked', async (_, leave) => {
    const ended = vi.fn()
    const socket = await openTo({
      async *watch(ctx) {
        yield 'first'
        await untilAborted(ctx).finally(ended)
      },
    })
    socket.send(request(1, 'watch'))
    await eventually(() => expect(socket.values(1)).toEqual(['first']))

    leave(socket)
    await eventually(() => expect(ended).toHaveBeenCalled())
  })

  test('that never waits leaves room for other calls, and can be cancelled', async () => {
    const { send, call, answer } = await openTo()
    send(request(1, 'watch'))
    expect(await call('echo', ['a'])).toBe('a')
    send(request(undefined, 'rpc.cancel', { id: 1 }))
    expect((await answer(1)).error.data.code).toBe('ABORTED')
  })

  test('does not run in a batch or as a notification', async () => {
    const watch = vi.fn(count)
    const { send, take } = await openTo({ watch })
    send(request(undefined, 'watch'))
    send([request(1, 'watch'), request(2, 'echo', ['a'])])

    expect(await take(Array.isArray)).toMatchObject([{ error: { code: -32600 } }, { result: 'a' }])
    expect(watch).not.toHaveBeenCalled()
  })
})
