import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test, vi } from 'vitest'
import { WebSocket } from 'ws'
import { atEnd, root } from '../support/project.ts'
import { checkStrictly, serveWithClient } from './generated.ts'

const { app, project, url, connect, createClientWithHook, webSocket } = await serveWithClient(`
  import { type Context, createApp, fail, query, tracked } from 'kingpost'

  const added: string[] = []
  const token = (ctx: Context) => ctx.header('authorization')?.slice('Bearer '.length)

  export default createApp({
    authenticate: (ctx) => (token(ctx) === 'expired' ? fail('UNAUTHORIZED') : { id: 'ada' }),
    api: {
      token: query((ctx: Context) => token(ctx)),
      count: query((title: string) => added.filter((each) => each === title).length),
      todos: { add: (title: string) => added.push(title) && title, refuse: () => fail('NO', { data: new Date(0) }) },
      upload: (file: File) => file.text(),
      download: query(() => new File(['a,b'], 'a.csv')),
      numbers: query(async function* (ctx: Context) {
        for (let number = Number(ctx.lastEventId ?? 0) + 1; number <= 3; number++) {
          if (number === 3 && token(ctx) === 'expiring') throw fail('UNAUTHORIZED')
          yield tracked(String(number), number)
        }
      }),
      letters: query(async function* () {
        yield 'a'
        throw fail('UNAUTHORIZED')
      }),
    },
  })
`)

function openSocket() {
  const transport = webSocket({ open: (address, protocols, headers) => new WebSocket(address, protocols, { headers }) })
  atEnd(() => transport.close())
  return transport
}

async function collect(stream, values = []) {
  for await (const value of stream) values.push(value)
  return values
}

/** Creates a client that starts with `first` as its token, and retries once with a good one. */
function connectRetrying(first, options) {
  let token = first
  const headers = () => ({ authorization: `Bearer ${token}` })

  return createClientWithHook({ url, headers, ...options }, (_, next) =>
    next().catch(() => {
      token = 'fresh'
      return next()
    }),
  )
}

describe.each([
  ['HTTP', () => undefined],
  ['the socket', openSocket],
])('over %s', (_, createTransport) => {
  test.each([
    ['a call', (api) => api.token(), 'fresh'],
    ['a call from $with', (api) => api.$with({ timeout: 30_000 }).token(), 'fresh'],
    ['an upload', (api) => api.upload(new File(['Hello'], 'a.txt')), 'Hello'],
    ['a download', async (api) => (await api.download()).text(), 'a,b'],
    ['a stream', (api) => collect(api.numbers()), [1, 2, 3]],
  ])('%s is sent again with fresh headers', async (_, call, result) => {
    expect(await call(connectRetrying('expired', { transport: createTransport() }))).toEqual(result)
  })

  test('a stream that fails midway resumes, and one that cannot resume repeats no value', async () => {
    const api = connectRetrying('expiring', { transport: createTransport() })
    expect(await collect(api.numbers())).toEqual([1, 2, 3])

    const letters = []
    await expect(collect(api.letters(), letters)).rejects.toMatchObject({ code: 'UNAUTHORIZED' })
    expect(letters).toEqual(['a'])
  })
})

test('the hook sees each call of a batch and its outcome, also under throws: false', async () => {
  const seen = []
  const send = vi.fn(fetch)
  const api = createClientWithHook({ url, fetch: send, throws: false }, (call, next) => {
    const pending = next()
    pending.then(
      (result) => seen.push({ ...call, result }),
      ({ code, data }) => seen.push({ ...call, code, data }),
    )
    return pending
  })

  const results = await Promise.all([api.todos.add('Tea'), api.todos.refuse()])
  expect(results).toMatchObject([
    { ok: true, data: 'Tea' },
    { ok: false, error: { code: 'NO' } },
  ])
  expect(send).toHaveBeenCalledOnce()

  for await (const _ of api.numbers()) break
  expect(seen).toEqual([
    { name: 'todos.add', args: ['Tea'], kind: 'mutation', stream: false, result: 'Tea' },
    { name: 'todos.refuse', args: [], kind: 'mutation', stream: false, code: 'NO', data: new Date(0) },
    { name: 'numbers', args: [], kind: 'query', stream: true, result: undefined },
  ])
})

test("the hook's own error reaches the caller, and nothing is sent", async () => {
  const send = vi.fn(fetch)
  const api = createClientWithHook({ url, fetch: send }, () => {
    throw new Error('Offline.')
  })

  await expect(api.token()).rejects.toThrow('Offline.')
  await expect(collect(api.numbers())).rejects.toThrow('Offline.')
  expect(send).not.toHaveBeenCalled()
  expect(() => createClientWithHook({ url })).toThrow('takes options, and then a function')
})

test('a mutation whose reply is lost, and whose retry is refused, runs once when the hook sends it again', async () => {
  let token = 'good'
  const losingReplies = async (target, init) => {
    const response = await fetch(target, init)
    if (init.headers.get('authorization') !== 'Bearer good') return response
    if (token === 'good') token = 'expired'
    throw new Error('lost')
  }
  const options = { url, fetch: losingReplies, headers: () => ({ authorization: `Bearer ${token}` }) }
  const api = createClientWithHook(options, (_, next) =>
    next().catch(() => {
      token = 'fresh'
      return next()
    }),
  ).$with({ retry: 1 })

  const titles = ['Rye', 'Oats', 'Oats']
  expect(await Promise.all(titles.map((title) => api.todos.add(title)))).toEqual(titles)
  expect([token, await api.count('Rye'), await api.count('Oats')]).toEqual(['fresh', 1, 2])
})

test("with retry, different calls still share a request, later calls get new keys, and the caller's key wins", async () => {
  const send = vi.fn(fetch)
  const api = connectRetrying('good', { fetch: send, retry: 1 })

  await Promise.all([api.count('a'), api.count('b'), api.todos.add('Figs')])
  await api.todos.add('Figs')
  await api.$with({ headers: { 'Idempotency-Key': 'mine' } }).todos.add('Figs')

  expect(send.mock.calls.map(([, { headers }]) => headers.get('idempotency-key'))).toEqual([
    expect.any(String),
    expect.any(String),
    'mine',
  ])
  expect(await connect().count('Figs')).toBe(3)
})

test("in the docs' example, calls that fail together share one refresh", async () => {
  const [example] = /import \{ CallError, createClientWithHook.*?(?=```)/s.exec(
    readFileSync(join(root, 'docs/client.md'), 'utf8'),
  )
  project.write({
    'example.ts': example
      .replace('const api', "const api: import('./client.ts').Api")
      .replace('{ headers:', `{ url: '${url}', headers:`),
    'forgetful.ts': `import { createClientWithHook } from './client.ts'
      // @ts-expect-error: a hook must return the result
      createClientWithHook({}, async (_, next) => { await next() })`,
  })
  const fetchToken = vi.fn(async () => 'fresh')
  vi.stubGlobal('fetchToken', fetchToken)
  const { api } = await import(project.path('example.ts'))

  const calls = [api.token(), api.token(), api.upload(new File(['Hi'], 'a.txt')), collect(api.numbers())]
  expect(await Promise.all(calls)).toEqual(['fresh', 'fresh', 'Hi', [1, 2, 3]])
  expect(fetchToken).toHaveBeenCalledOnce()
  expect(await checkStrictly(project, ['example.ts', 'forgetful.ts'])).toBe('')
})

test('on a server, a client needs no url when it is given app.fetch', async () => {
  const api = createClientWithHook({ fetch: app.fetch }, (_, next) => next())
  expect([await api.todos.add('Plums'), await collect(api.numbers())]).toEqual(['Plums', [1, 2, 3]])
})
