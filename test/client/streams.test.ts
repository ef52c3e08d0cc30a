import { getEventListeners } from 'node:events'
import { setTimeout as pause } from 'node:timers/promises'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { eventually, follow, serveStreams, startProxy } from './streaming.ts'

const steady = await serveStreams()
const beating = await serveStreams('streams: { heartbeat: 600 },')
const { direct, reaches, CallError } = steady
const range = (from, to) => Array.from({ length: to - from + 1 }, (_, index) => from + index)

describe.each(['fetch', 'a socket'])('over %s', (way) => {
  const connect = (options, server = steady) =>
    server.connect({ ...(way !== 'fetch' && { transport: server.socket() }), ...options })
  const keyOf = (name) => `${name} ${way}`

  /** Follows a topic through a proxy, until its first event has arrived. */
  async function watch(name, options, server = steady) {
    const key = keyOf(name)
    const proxy = await startProxy(server.port)
    const controller = new AbortController()
    onTestFinished(() => controller.abort())

    const reading = follow(connect({ url: proxy.url, signal: controller.signal, ...options }, server).watch(key))
    const has = (last) => eventually(() => expect(reading.values).toEqual(range(1, last)))
    await server.reaches(key, 1)
    await server.direct.publish(key, 1, 1)
    await has(1)
    return { ...reading, key, proxy, controller, has }
  }

  test('values are restored, and falsy ones kept', async () => {
    const [rich, falsy] = [follow(connect().rich()), follow(connect().falsy())]
    expect([await rich.ended, await falsy.ended]).toEqual([undefined, undefined])
    expect(rich.values).toStrictEqual([{ at: new Date(5), id: 2n ** 70n, tags: new Set(['é\n😀']) }])
    expect(falsy.values).toEqual([0, '', false, null])
  })

  test.each([0, 2])('a typed failure after %i values is thrown, even under throws: false', async (first) => {
    const { values, ended } = follow(connect({ throws: false }).refuse(first))
    expect(await ended).toBeInstanceOf(CallError)
    expect(await ended).toMatchObject({ code: 'SOLD_OUT', message: 'Sold out.', data: { since: new Date(7) } })
    expect(values).toHaveLength(first)
  })

  test('a fast producer gives every value, then the end', async () => {
    const { values, ended } = follow(connect().numbers(keyOf('fast'), 5000))
    expect(await ended).toBeUndefined()
    expect(values).toEqual(range(0, 4999))
  })

  test('break ends the function, and leaves no listener', async () => {
    const { signal } = new AbortController()
    for await (const _ of connect({ signal }).idle(keyOf('break'))) break
    await reaches(`${keyOf('break')} ended`, 1)
    expect(getEventListeners(signal, 'abort')).toEqual([])
  })

  test('an abort ends the function while nobody reads, and fails the next read', async () => {
    const controller = new AbortController()
    const stream = connect({ signal: controller.signal }).idle(keyOf('abort'))
    await stream.next()
    controller.abort('bored')
    await reaches(`${keyOf('abort')} ended`, 1)
    await expect(stream.next()).rejects.toMatchObject({ code: 'ABORTED', cause: 'bored' })
  })

  test('a timeout fails a stream that does not open', async () => {
    const proxy = await startProxy(steady.port)
    proxy.mode = 'swallow'
    expect(await follow(connect({ url: proxy.url, timeout: 50 }).rich()).ended).toMatchObject({ code: 'TIMEOUT' })
  })

  test('an open stream outlives the timeout, and heartbeats keep a quiet one', async () => {
    const { values, ended } = follow(connect({ timeout: 2000 }, beating).gated(keyOf('quiet')))
    await eventually(() => expect(values).toEqual([1]))
    await pause(2400)
    await beating.direct.release(keyOf('quiet'))
    expect([await ended, values]).toEqual([undefined, [1, 2]])
  })

  test('each event comes once and in order, however often the connection is cut', async () => {
    const { key, proxy, has } = await watch('cuts')
    for (let from = 2; from < 400; from += 100) {
      const publishing = direct.publish(key, from, from + 49)
      proxy.cut()
      await publishing
      await direct.publish(key, from + 50, from + 99)
      await has(from + 99)
    }
  })

  test('a frozen connection is given up, and so is an attempt that gets no answer', async () => {
    const { key, proxy, has } = await watch('frozen', {}, beating)
    proxy.mode = 'swallow'
    proxy.freeze()
    await beating.direct.publish(key, 2, 9)
    await eventually(() => expect(proxy.turnedAway).toBeGreaterThan(0))
    proxy.mode = 'pass'
    await has(9)
  })

  test('a backlog that has moved on fails with GAP', async () => {
    const { key, proxy, values, ended } = await watch('short')
    proxy.mode = 'refuse'
    proxy.cut()
    await direct.publish(key, 2, 500)
    proxy.mode = 'pass'
    expect([await ended, values]).toMatchObject([{ code: 'GAP' }, [1]])
  })

  test('it fails once the attempts are used up', async () => {
    const headers = vi.fn(() => ({}))
    const { proxy, ended } = await watch('down', { reconnect: 2, headers })
    proxy.mode = 'refuse'
    proxy.cut()
    expect(await ended).toMatchObject({ code: 'NETWORK_ERROR' })
    expect(headers).toHaveBeenCalledTimes(3)
  })

  test('a stream that cannot resume fails, and is not run again even with retry', async () => {
    const proxy = await startProxy(steady.port)
    const stream = connect({ url: proxy.url, retry: 3 }).idle(keyOf('once'))
    await stream.next()
    proxy.cut()
    await expect(stream.next()).rejects.toMatchObject({ code: 'NETWORK_ERROR' })
    expect(await direct.count(keyOf('once'))).toBe(1)
  })

  test('a tracked stream goes on after UNAVAILABLE, with headers computed again', async () => {
    let count = 0
    const api = connect({ headers: () => ({ 'x-token': `token ${++count}` }) })
    const { values, ended } = follow(api.stumble(keyOf('again'), 'UNAVAILABLE'))
    expect([await ended, values]).toEqual([undefined, ['token 1', 'token 2']])
  })

  test.each(['TIMEOUT', 'RATE_LIMITED'])(
    'a tracked stream that itself fails with %s is not run again',
    async (code) => {
      expect(await follow(connect().stumble(keyOf(code), code)).ended).toMatchObject({ code })
      expect(await direct.count(keyOf(code))).toBe(1)
    },
  )
})

describe('with a stand-in for the server', () => {
  const events = (body) => new Response(body, { headers: { 'content-type': 'text/event-stream' } })

  function useFakeClock() {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] })
    onTestFinished(() => vi.useRealTimers())
  }

  function failAfterOneEvent(options) {
    const times = []
    const fetch = async () =>
      times.push(Date.now()) === 1 ? events('id: a\ndata: 1\n\n') : new Response('', { status: 502 })
    return { times, ...follow(steady.connect({ fetch, ...options }).falsy()) }
  }

  test('the wait doubles up to a limit, and differs between callers', async () => {
    useFakeClock()
    const callers = [failAfterOneEvent({ reconnect: 9 }), failAfterOneEvent({ reconnect: 9 })]
    while (callers.some(({ times }) => times.length < 10)) await vi.advanceTimersByTimeAsync(100)

    const [one, other] = callers.map(({ times }) => times.slice(2).map((time, index) => time - times[index + 1]))
    for (const [index, least] of [200, 400, 800, 1600, 3200, 5000, 5000, 5000].entries()) {
      expect(one[index]).toBeGreaterThanOrEqual(least)
      expect(one[index]).toBeLessThanOrEqual(least * 2 + 200)
    }
    expect(one).not.toEqual(other)
    expect(await callers[0].ended).toMatchObject({ code: 'BAD_RESPONSE', data: { status: 502 } })
  })

  test('an abort ends the wait for the next attempt, and leaves no timer', async () => {
    useFakeClock()
    const controller = new AbortController()
    const { times, ended } = failAfterOneEvent({ signal: controller.signal })
    while (times.length < 5) await vi.advanceTimersByTimeAsync(100)
    await pause(20)

    controller.abort()
    expect(await ended).toMatchObject({ code: 'ABORTED' })
    expect([times.length, vi.getTimerCount()]).toEqual([5, 0])
  })

  test('an event that cannot be read fails the stream, and is not skipped', async () => {
    const fetch = vi.fn(async () => events('id: a\ndata: 1\n\nid: b\ndata: {\n\n'))
    const { values, ended } = follow(steady.connect({ fetch }).falsy())
    expect([await ended, values]).toMatchObject([{ code: 'BAD_RESPONSE' }, [1]])
    expect(fetch).toHaveBeenCalledOnce()
  })
})
