import { EventEmitter, on, once } from 'node:events'
import { connect } from 'node:net'
import { PassThrough } from 'node:stream'
import { setTimeout as pause } from 'node:timers/promises'
import { EventSource } from 'eventsource'
import { fail, topic } from 'kingpost'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { launch } from '../support/command.ts'
import { eventually, gate, range, relayTo, serveStream, untilAborted } from './support.ts'

describe('the wire form', () => {
  test('reaches curl value by value, encoded by the contract', async () => {
    const { open, passed } = gate()
    const { url } = await serveStream(async function* () {
      yield { at: new Date(0), count: 2n ** 64n, secret: 'x' }
      await passed
    })
    const curl = launch('curl', ['-sN', '--noproxy', '*', `${url}/api/dated`])
    await curl.waitFor(/count/)
    open()
    expect((await curl.finished).stdout).toBe(
      'id: ~\ndata: {"at":"1970-01-01T00:00:00.000Z","count":"18446744073709551616"}\n\nid: ~done\nevent: done\ndata: null\n\n',
    )
  })

  test('has an HTTP error for a failure before the first value, and an event for one after', async () => {
    const { open } = await serveStream(async function* (ctx) {
      if (ctx.header('late')) yield 'a\r\nb'
      return fail('SOLD_OUT', { status: 409, data: { left: 0 } })
    })
    const failure = { code: 'SOLD_OUT', data: { left: 0 } }
    expect(await open()).toMatchObject({ status: 409, end: failure })
    expect(await (await open({ late: '1' })).ended()).toMatchObject({ status: 200, values: ['a\r\nb'], end: failure })
  })

  test('hides and logs an unexpected error, and a value that breaks its type', async () => {
    const { open, logger } = await serveStream(async function* (ctx) {
      yield { at: new Date(0), count: 1n }
      if (ctx.header('throw')) throw new Error('hunter2')
      yield { at: 'hunter2' }
    })
    for (const headers of [{}, { throw: '1' }]) {
      const { end, text } = await (await open(headers, 'dated')).ended()
      expect([end.code, text.includes('hunter2')]).toEqual(['INTERNAL', false])
    }
    expect(logger.error).toHaveBeenCalledTimes(2)
  })

  test('is POST only for a mutation, and is refused over JSON-RPC by HTTP', async () => {
    const { open, send, rpc } = await serveStream(async function* () {
      yield 1
    })
    expect((await send('/api/run')).status).toBe(405)
    expect((await rpc('run')).error.data.code).toBe('INVALID_REQUEST')
    expect((await (await open({}, 'run')).ended()).values).toEqual([1])
  })

  test('has heartbeats while there is no value', async () => {
    const { open } = await serveStream(() => new PassThrough(), { streams: { heartbeat: 20 } })
    const reader = await open()
    await reader.until(({ text }) => text.split(': heartbeat\n\n').length > 3)
    expect(reader.values).toEqual([])
  })
})

describe('an EventSource', () => {
  const endings = { done: () => {}, failure: () => fail('BROKEN') }

  test.for(['done', 'failure'])('does not run a stream again after its %s event', async (ending) => {
    let runs = 0
    const { url } = await serveStream(async function* () {
      yield ++runs
      return endings[ending]()
    })
    const source = new EventSource(`${url}/api/watch`)
    await once(source, ending)
    await eventually(() => expect(runs > 1 || source.readyState === EventSource.CLOSED).toBe(true))
    source.close()
    expect(runs).toBe(1)
  })
})

describe('an EventSource that loses its connection', () => {
  async function listen(port) {
    const relay = await relayTo(port)
    const source = new EventSource(`http://127.0.0.1:${relay.port}/api/watch`)
    const values = []
    source.onmessage = ({ data }) => values.push(JSON.parse(data))
    onTestFinished(() => source.close())
    await once(source, 'mark')
    return { relay, source, values }
  }

  test.for([0, 1])('is refused a stream that cannot resume, after %i values', async (count) => {
    const { open, passed } = gate()
    let runs = 0
    const { port } = await serveStream(async function* (ctx) {
      runs++
      await passed
      yield* range(count)
      await untilAborted(ctx)
    })
    const { relay, source, values } = await listen(port)
    open()
    await eventually(() => expect(values).toHaveLength(count))
    relay.cut()
    await eventually(() => expect(source.readyState).toBe(EventSource.CLOSED))
    expect(runs).toBe(1)
  })

  test('gets the events of a topic that it missed, though it had none before', async () => {
    const events = topic('missed')
    const { relay, values } = await listen((await serveStream((ctx) => events.subscribe(ctx))).port)
    relay.cut()
    await events.publish('meanwhile')
    await eventually(() => expect(values).toEqual(['meanwhile']))
  })
})

describe('a caller that leaves', () => {
  test('fires the signal of a blocked generator, whose finally runs, and leaves no timer', async () => {
    const [started, stopped, ended] = [
      vi.spyOn(globalThis, 'setInterval'),
      vi.spyOn(globalThis, 'clearInterval'),
      gate(),
    ]
    onTestFinished(() => vi.restoreAllMocks())
    const { open, logger } = await serveStream(
      async function* ({ signal }) {
        try {
          yield 1
          await pause(1e6, undefined, { signal })
        } finally {
          ended.open()
        }
      },
      { streams: { heartbeat: 54_321 } },
    )
    await (await open()).leave()
    await ended.passed

    const heartbeat = started.mock.results[started.mock.calls.findIndex(([, time]) => time === 54_321)].value
    expect(stopped.mock.calls.some(([timer]) => timer === heartbeat)).toBe(true)
    expect(logger.error).not.toHaveBeenCalled()
  })

  test('stops an iterator or a Node stream that knows nothing of the signal', async () => {
    const [emitter, readable] = [new EventEmitter(), new PassThrough()]
    const { open, logger } = await serveStream((ctx) => (ctx.header('node') ? readable : on(emitter, 'tick')), {
      streams: { heartbeat: 20 },
    })
    const readers = [await open(), await open({ node: '1' })]
    expect([emitter.listenerCount('tick'), readable.destroyed]).toEqual([1, false])

    for (const reader of readers) await reader.leave()
    await eventually(() => expect([emitter.listenerCount('tick'), readable.destroyed]).toEqual([0, true]))
    expect(logger.error).not.toHaveBeenCalled()
  })
})

describe('a fast producer', () => {
  test('has every value delivered, and then the end', async () => {
    const { open } = await serveStream(async function* () {
      yield* range(20_000)
    })
    const { values, end } = await (await open()).ended()
    expect([values, end]).toEqual([range(20_000), 'done'])
  })

  test('waits for a reader that stalls, and goes on when it does', async () => {
    let made = 0
    const { port } = await serveStream(async function* () {
      while (++made < 20_000) yield 'x'.repeat(10_000)
    })
    const socket = connect(port, '127.0.0.1').pause()
    onTestFinished(() => void socket.destroy())
    socket.write('GET /api/watch HTTP/1.1\r\nHost: localhost\r\n\r\n')

    let stalledAt = 0
    while (made === 0 || made !== stalledAt) {
      stalledAt = made
      await pause(200)
    }
    expect(stalledAt).toBeLessThan(10_000)

    socket.resume()
    await eventually(() => expect(made).toBeGreaterThan(stalledAt + 100))
  })
})
