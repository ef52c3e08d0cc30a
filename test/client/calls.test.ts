import { once } from 'node:events'
import { createServer } from 'node:http'
import { expect, test, vi } from 'vitest'
import { atEnd } from '../support/project.ts'
import { serveWithClient } from './generated.ts'

const { connect, CallError, url } = await serveWithClient(`
  import { type Context, createApp, fail } from 'kingpost'

  interface Rich { at: Date; text: string; id: bigint; days: Set<Date>; totals: Map<bigint, Date[]>; data: Uint8Array; link: URL; loose: unknown }
  type Entry = { kind: 'real'; at: Date } | { kind: 'text'; at: string } | { since: bigint } | Date | null
  const states = new Map<string, string>()

  export default createApp({
    logger: { info() {}, warn() {}, error() {} },
    limits: { batch: 5, body: 4000 },
    api: {
      echo: {
        rich: (value: Rich) => value,
        entries: (value: Entry[]) => value,
        plain: (value: string | number | boolean | null) => value,
        maybe: (value?: Date) => value,
      },
      nothing() {},
      book: (at: Date) => (at.getTime() === 0 ? fail('TAKEN', { status: 409, data: { at, by: 7n } }) : 'booked'),
      crash(): string { throw new Error('secret') },
      skip: (a = 'default', b?: number) => [a, b ?? 0],
      nullable: (a?: string | null, b?: number) => [String(a), b ?? 0],
      nullableRest: (a?: string | null, ...others: number[]) => [String(a), others],
      header: (ctx: Context, name: string) => ctx.header(name) ?? null,
      state: (id: string) => states.get(id) ?? null,
      hang: (ctx: Context, id: string) => new Promise<void>((resolve) => {
        states.set(id, 'running')
        ctx.signal.addEventListener('abort', () => { states.set(id, 'aborted'); resolve() })
      }),
    },
  })
`)
const api = connect()
const at = new Date('2026-12-25T09:30:00.123Z')
const failureOf = (call) =>
  call.then(
    () => expect.unreachable(),
    (error) => error,
  )
const reaches = (id, state) => vi.waitFor(async () => expect(await api.state(id)).toBe(state), { timeout: 10_000 })

function watched(options) {
  const sizes = []
  const send = (target, init) => {
    sizes.push([JSON.parse(init.body)].flat().length)
    return fetch(target, init)
  }
  return { sizes, client: connect({ fetch: send, ...options }) }
}

test('values are restored by declared type only', async () => {
  const text = at.toISOString()
  const rich = {
    at,
    text,
    id: 2n ** 70n,
    days: new Set([at]),
    totals: new Map([[1n, [at]]]),
    data: new Uint8Array([0, 255]),
    link: new URL('https://example.com/a'),
    loose: { at: text },
  }
  expect(await api.echo.rich(rich)).toStrictEqual(rich)
})

test('each member of a union is restored as itself', async () => {
  const entries = [{ kind: 'real', at }, { kind: 'text', at: at.toISOString() }, { since: 5n }, at, null]
  expect(await api.echo.entries(entries)).toStrictEqual(entries)
})

test('false, 0, empty text and null are kept, and undefined comes back as undefined', async () => {
  for (const value of [false, 0, '', null]) expect(await api.echo.plain(value)).toBe(value)
  expect(await Promise.all([api.nothing(), api.echo.maybe(), api.echo.maybe(at)])).toStrictEqual([
    undefined,
    undefined,
    at,
  ])
})

test('a failure throws a CallError with its data restored', async () => {
  const error = await failureOf(api.book(new Date(0)))
  expect(error).toBeInstanceOf(CallError)
  expect(error).toMatchObject({ code: 'TAKEN', message: 'Taken.', data: { at: new Date(0), by: 7n } })
})

test('with throws: false, a call gives a result either way', async () => {
  const client = connect({ throws: false })
  expect(await client.book(at)).toEqual({ ok: true, data: 'booked' })
  expect(await client.$with({}).book('soon')).toMatchObject({
    ok: false,
    error: { code: 'INVALID_INPUT', issues: [{ path: ['at'] }] },
  })
})

test('a value with no JSON form is refused before it can become null', async () => {
  const { client, sizes } = watched()
  expect((await failureOf(client.echo.plain(Number.NaN))).code).toBe('INVALID_INPUT')
  expect((await failureOf(client.echo.maybe(new Date(Number.NaN)))).code).toBe('INVALID_INPUT')
  expect(sizes).toEqual([])
})

test('a skipped argument arrives as undefined, even where null is allowed', async () => {
  expect(await api.skip(undefined, 2)).toEqual(['default', 2])
  expect(await api.nullable(undefined, 2)).toEqual(['undefined', 2])
  expect(await api.nullable(null, 2)).toEqual(['null', 2])
  expect(await api.nullableRest(undefined, 1, 2)).toEqual(['undefined', [1, 2]])
  expect(await api.nullableRest()).toEqual(['undefined', []])
})

test('calls in one tick share requests, split at the batch limit', async () => {
  const { client, sizes } = watched()
  const numbers = [...Array(12).keys()]
  expect(await Promise.all(numbers.map((each) => client.echo.plain(each)))).toEqual(numbers)
  expect(sizes).toEqual([5, 5, 2])
})

test('a batch is split at the body limit, and a call over it fails alone', async () => {
  const texts = ['中'.repeat(900), '中'.repeat(900), 'a'.repeat(5000), 'b']
  const results = await Promise.all(texts.map((text) => api.echo.plain(text).catch(({ code }) => code)))
  expect(results).toEqual(texts.with(2, 'TOO_LARGE'))
})

test('with batch: false, each call has its own request', async () => {
  const { client, sizes } = watched({ batch: false })
  await Promise.all([client.nothing(), client.nothing()])
  expect(sizes).toEqual([1, 1])
})

test('one call of a batch fails alone', async () => {
  const { client, sizes } = watched()
  const results = await Promise.all([client.book(at), failureOf(client.crash()), client.book(at)])
  expect(results).toMatchObject(['booked', { code: 'INTERNAL' }, 'booked'])
  expect(sizes).toEqual([3])
})

async function proxy(status, text) {
  const server = createServer((_, response) => response.writeHead(status).end(text)).listen(0, '127.0.0.1')
  await once(server, 'listening')
  atEnd(() => server.close())
  return connect({ url: `http://127.0.0.1:${server.address().port}` })
}

test.each([
  [502, '<h1>Bad Gateway</h1>'],
  [200, 'null'],
  [200, '[null]'],
  [200, '{}'],
])('a proxy that answers %i %s fails each call clearly', async (status, text) => {
  const client = await proxy(status, text)
  for (const error of await Promise.all([client.nothing(), client.book(at)].map(failureOf))) {
    expect(error).toMatchObject({ code: 'BAD_RESPONSE', data: { status } })
    expect(error.message).toContain(text)
  }
})

test('a result that cannot be restored fails alone', async () => {
  const client = await proxy(200, '[{"id":0,"result":{"id":"not digits"}},{"id":1,"result":"booked"}]')
  expect(await Promise.all([failureOf(client.echo.rich({})), client.book(at)])).toMatchObject([
    { code: 'BAD_RESPONSE' },
    'booked',
  ])
})

test('a failed fetch is a NETWORK_ERROR with its cause, and is not sent again', async () => {
  const cause = new Error('offline')
  const send = vi.fn().mockRejectedValue(cause)
  expect(await failureOf(connect({ fetch: send }).nothing())).toMatchObject({ code: 'NETWORK_ERROR', cause })
  expect(send).toHaveBeenCalledOnce()
})

test('fetchOptions reach fetch, merged by $with', async () => {
  const send = vi.fn(fetch)
  const client = connect({ url: `${url}/`, fetch: send, fetchOptions: { credentials: 'include' } })
  await client.$with({ fetchOptions: { keepalive: true } }).nothing()
  expect(send).toHaveBeenCalledWith(`${url}/rpc`, expect.objectContaining({ credentials: 'include', keepalive: true }))
})

test('async headers are computed again for each request', async () => {
  let count = 0
  const client = connect({ headers: async () => ({ 'x-token': String(++count) }) })
  expect([await client.header('x-token'), await client.header('x-token')]).toEqual(['1', '2'])
})

test('$with adds, replaces and removes headers in any case, and leaves its parent alone', async () => {
  const parent = connect({ headers: { A: '1', B: '1', C: '1' } })
  const child = parent.$with({ headers: { b: '2', c: undefined, d: '2' } })
  const headersOf = (client) => Promise.all([...'abcd'].map((name) => client.header(name)))
  expect(await headersOf(child)).toEqual(['1', '2', null, '2'])
  expect(await headersOf(parent)).toEqual(['1', '1', '1', null])
})

test('a timeout fails the call', async () => {
  expect((await failureOf(api.$with({ timeout: 50 }).hang('slow'))).message).toBe('No reply within 50 ms.')
})

test('a timeout holds while the headers hang, and leaves no listener behind', async () => {
  const { signal } = new AbortController()
  const remove = vi.spyOn(signal, 'removeEventListener')
  const client = connect({ timeout: 10, signal, headers: () => new Promise(() => {}) })
  expect((await failureOf(client.nothing())).code).toBe('TIMEOUT')
  expect(remove).toHaveBeenCalledOnce()
})

test("an abort fails the call and fires the server's signal", async () => {
  const controller = new AbortController()
  const failure = failureOf(api.$with({ signal: controller.signal }).hang('left'))
  await reaches('left', 'running')
  controller.abort('bored')
  expect(await failure).toMatchObject({ code: 'ABORTED', cause: 'bored' })
  await reaches('left', 'aborted')
})

test('a signal that has already fired sends nothing', async () => {
  const { client, sizes } = watched({ signal: AbortSignal.abort() })
  expect((await failureOf(client.nothing())).code).toBe('ABORTED')
  expect(sizes).toEqual([])
})

test('the client that the server serves calls the server it was loaded from', async () => {
  const address = `${url}/_kingpost/client.js`
  // Node imports nothing over HTTP, so the module is told the address that a browser would give it.
  const source = `import.meta.url = '${address}';${await (await fetch(address)).text()}`
  const { createClient } = await import(`data:text/javascript;base64,${Buffer.from(source).toString('base64')}`)
  expect(await createClient().echo.entries([at])).toEqual([at])
})
