import { loadApp } from 'kingpost/node'
import { describe, expect, test, vi } from 'vitest'
import { serve } from '../support/serve.ts'

const { send, post, rpc, url, project } = await serve(`
  import { createApp, fail, group, isFailure, mutation, query, type Context } from 'kingpost'
  import { setTimeout as pause } from 'node:timers/promises'

  const events: string[] = []
  const log = (fields: any, message: string) => { events.push(message + ' ' + fields.err?.message) }
  const wait = async (ctx: Context, name: string) => {
    events.push(name + ' began')
    ctx.signal.addEventListener('abort', () => events.push(name + ' ' + ctx.signal.reason.name))
    await pause(20_000, 0, { signal: ctx.signal })
  }
  const half = (number: number) => (number % 2 ? fail('ODD') : number / 2)

  export default createApp({
    logger: { info: log, warn: log, error: log },
    requestLog: false,
    api: {
      events: () => events.splice(0),
      seen: query((ctx: Context) => ({
        name: ctx.name, ip: ctx.ip, url: ctx.url, id: ctx.requestId, one: ctx.header('X-One'), all: ctx.headers.get('x-one'),
        cookie: ctx.cookie('c'), inherited: [ctx.header('constructor'), ctx.cookie('constructor')].map((each) => typeof each),
      })),
      answer(ctx: Context, status: number, value: string) {
        ctx.setStatus(status)
        ctx.setHeader('X-Note', value)
        ctx.setCookie('kept', value, { maxAge: 60, httpOnly: false })
        ctx.deleteCookie('old')
        return 'done'
      },
      noted: (ctx: Context, note: string, result: string) => (ctx.setHeader('X-Note', note), result),
      async isLive(ctx: Context) { await pause(50); return !ctx.signal.aborted },
      async late(ctx: Context) { events.push('late began'); await pause(200); events.push('late ' + ctx.signal.aborted) },
      wait,
      hurried: group({ wait, patient: mutation(() => pause(80, 'done'), { timeout: Infinity }) }, { timeout: 30 }),
      deep() { [1].map(() => { throw fail('NOT_FOUND', { data: { at: new Date(0), ids: new Set([1n]) } }) }) },
      quarter(number: number) { const once = half(number); return isFailure(once) ? once : half(once) },
      broken: {
        throws(): string { throw new Error('secret') },
        async rejects(): Promise<string> { throw new Error('secret') },
        throwsText(): string { throw 'secret' },
        throwsNothing(): string { throw undefined },
        wrongResult: () => ({ count: 'secret' }) as unknown as { count: number },
        notANumber: () => NaN,
        getter: () => ({ get name(): string { throw new Error('secret') } }),
        circular() { const self: { self?: unknown } = {}; self.self = self; return self },
        wrongData: () => fail('BAD', { data: 'secret' as unknown as number }),
        wrongStatus: () => fail('BAD', { status: 200 }),
      },
    },
  })
`)

const events = async () => (await rpc('events')).result

async function collect(wanted) {
  const seen = []
  await vi.waitFor(async () => {
    seen.push(...(await events()))
    expect(seen).toContain(wanted)
  }, 10_000)
  return seen
}

describe('Context', () => {
  test('gives the request, and ignores X-Forwarded-For', async () => {
    const { body } = await send('/api/seen?a=1', {
      headers: { 'x-one': '1', cookie: 'b=2; c=a%20b', 'x-forwarded-for': '203.0.113.9' },
    })

    expect(body).toEqual({
      name: 'seen',
      ip: '127.0.0.1',
      url: `${url}/api/seen?a=1`,
      id: expect.stringMatching(/^[\da-f-]{36}$/),
      one: '1',
      all: '1',
      cookie: 'a b',
      inherited: ['undefined', 'undefined'],
    })
    expect((await send('/api/seen')).body.id).not.toBe(body.id)
  })

  test.each(['done', 'déjà 日本'])('a header in Latin-1 arrives as it was set, beside the result %s', async (text) => {
    expect(await post('/api/noted', ['café', text]).then(({ headers, body }) => [headers.get('x-note'), body])).toEqual(
      ['café', text],
    )
  })

  test('sets the status, headers and cookies', async () => {
    const { status, headers } = await post('/api/answer', [201, 'a;b'])

    expect([status, headers.get('x-note')]).toEqual([201, 'a;b'])
    expect(headers.getSetCookie()).toEqual([
      'kept=a%3Bb; Max-Age=60; Path=/; SameSite=Lax',
      'old=; Max-Age=0; Path=/; HttpOnly; SameSite=Lax',
    ])
    expect(await post('/api/answer', [204, ''])).toMatchObject({ status: 204, text: '' })
    expect((await post('/rpc', { jsonrpc: '2.0', id: 1, method: 'answer', params: [204, ''] })).body.result).toBe(
      'done',
    )
  })

  test('text with a line break never becomes a header', async () => {
    const { status, headers } = await post('/api/answer', [200, 'a\r\nx-injected: 1'])

    expect([status, headers.get('x-injected')]).toEqual([500, null])
    expect(await events()).toEqual([expect.stringContaining('a header cannot hold')])
  })
})

describe('the signal', () => {
  async function leave(name, body, began) {
    const controller = new AbortController()
    send(`/api/${name}`, { method: 'POST', body, signal: controller.signal }).catch(() => {})
    await collect(began)
    controller.abort()
  }

  test('stays live after the body has been read', async () => {
    expect((await post('/api/isLive', [])).body).toBe(true)
  })

  test('fires when the caller leaves, and giving up is not logged as an error', async () => {
    await leave('wait', '["a"]', 'a began')
    expect([...(await collect('a AbortError')), ...(await events())]).toEqual(['a AbortError'])
  })

  test('has already fired when it is first read after the caller left', async () => {
    await leave('late', '[]', 'late began')
    await collect('late true')
  })

  test('fires on a timeout, and the nearest timeout holds', async () => {
    expect((await post('/api/hurried/wait', ['b'])).body).toMatchObject({ status: 504, code: 'TIMEOUT' })
    expect(await events()).toEqual(['b began', 'b TimeoutError'])
    expect((await post('/api/hurried/patient', [])).body).toBe('done')
  })

  test('fires after 30 seconds by default', async () => {
    const app = await loadApp(project.path('app.ts'))
    vi.useFakeTimers({ toFake: ['setTimeout'] })

    try {
      const failed = expect(app.call('wait', ['c'])).rejects.toMatchObject({
        code: 'TIMEOUT',
        message: expect.stringContaining('30000 ms'),
      })
      await vi.advanceTimersByTimeAsync(30_000)
      await failed
    } finally {
      vi.useRealTimers()
      await events()
    }
  })
})

describe('failures', () => {
  test('can be thrown from any depth', async () => {
    expect((await post('/api/deep', [])).body).toMatchObject({
      status: 404,
      data: { at: '1970-01-01T00:00:00.000Z', ids: ['1'] },
    })
  })

  test('can be passed on by another function', async () => {
    expect((await rpc('quarter', [8])).result).toBe(2)
    expect((await rpc('quarter', [7])).error.data.code).toBe('ODD')
  })

  test.each([
    'throws',
    'rejects',
    'throwsText',
    'throwsNothing',
    'wrongResult',
    'notANumber',
    'getter',
    'circular',
    'wrongData',
    'wrongStatus',
  ])('%s is logged, and the caller gets only the request id', async (name) => {
    const { body, text } = await post(`/api/broken/${name}`, [])

    expect(body).toMatchObject({ status: 500, code: 'INTERNAL' })
    expect(Object.keys(body.data)).toEqual(['requestId'])
    expect(text).not.toMatch(/secret|app\.ts|\.mjs/)
    expect(await events()).toEqual([expect.stringContaining(`broken.${name} failed (request ${body.data.requestId})`)])
  })

  test('in development the caller sees the cause', async () => {
    const app = await loadApp(project.path('app.ts'), { dev: true })

    await expect(app.call('broken.throws')).rejects.toMatchObject({
      message: 'secret',
      data: { stack: expect.stringContaining('throws') },
    })
    await expect(app.call('broken.wrongResult')).rejects.toThrow(
      'The result of broken.wrongResult breaks its declared type: count must be a number, not a string.',
    )
  })
})
