import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { loadApp } from 'kingpost/node'
import { describe, expect, test } from 'vitest'
import { eventually } from '../sockets/support.ts'
import { run } from '../support/command.ts'
import { atEnd, createProject, root } from '../support/project.ts'
import { checkStrictly } from './generated.ts'

const project = createProject(
  {
    'app.ts': `
    import { type Context, createApp, fail, query } from 'kingpost'

    export interface Todo { id: number; due: Date }
    /** Clashes with a name of the client's. */
    interface Api { version: number }
    interface Filter { done?: boolean; owner: { name: string; since?: Date }; tags?: Set<string> }

    const todos: Todo[] = []
    const events: string[] = []

    function find(id: number): Todo
    function find(ids: number[]): Todo[]
    function find(given: number | number[]) { return Array.isArray(given) ? todos : todos[0] }

    function count(after = 0n, size = 2) {
      const ids = Array.from({ length: size }, (_, index) => after + BigInt(index + 1))
      return { ids, next: after < 2n ? after + BigInt(size) : null }
    }

    async function wait(ctx: Context) {
      events.push('began')
      await new Promise((resolve) => ctx.signal.addEventListener('abort', resolve))
      events.push('stopped')
    }

    export default createApp({
      api: {
        todos: {
          all: query(() => todos),
          search: query((filter: Filter, page?: number) => [filter.owner.name, page ?? 0]),
          get: query((id: number) => todos.find((todo) => todo.id === id) ?? fail('MISSING', { data: { at: new Date(0) } })),
          find: query(find),
          add: (todo: Todo) => (todo.id < 0 ? fail('NEGATIVE', { data: { id: todo.id } }) : todos.push(todo)),
          move: (id: number, due: Date) => ({ id, due }),
          tag: (ids: number[]) => ids,
          clear: () => void todos.splice(0),
          watch: query(async function* () { yield 1 }),
        },
        todosArchive: { toString: query((): Api => ({ version: 1 })) },
        echo: query((day: Date, big: bigint, set: Set<number>, map: Map<string, Date>) => ({ day, big, set, map })),
        maybe: query((): string | undefined => undefined),
        anything: query((value: unknown) => 1),
        pages: {
          byName: query((owner: string, after?: bigint, size?: number) => (owner ? count(after, size) : fail('NO_OWNER'))),
          byField: query((input: { size: number; cursor?: bigint }) => count(input.cursor, input.size)),
          byNumber: query((page: number, ...tags: string[]) => ({ page, tags })),
          byNull: query((input: { cursor: string | null }) => input),
        },
        wait: query(wait),
        events: query(() => events),
      },
    })`,
  },
  { packages: false },
)
mkdirSync(project.path('node_modules'))
for (const scope of ['@tanstack', '@types'])
  symlinkSync(join(root, 'examples/react/node_modules', scope), project.path(`node_modules/${scope}`), 'junction')

const generate = (...flags) => run(project, ['generate', 'app.ts', ...flags])
const outputs = ['--client', 'api/client.ts', '--tanstack', 'queries.ts']
const generated = await generate(...outputs, '--tanstack', 'plain.mjs')
expect(generated.code, generated.stderr).toBe(0)

const { hashKey, InfiniteQueryObserver, MutationObserver, partialMatchKey, QueryClient, QueryObserver, skipToken } =
  await import(project.path('node_modules/@tanstack/query-core/build/modern/index.js'))
const { createClient, CallError } = await import(project.path('api/client.ts'))
const { createQueries, deserializeData, serializeData } = await import(project.path('queries.ts'))

const app = await loadApp(project.path('app.ts'))
const { url } = await app.listen({ port: 0 })
atEnd(() => app.close())

const api = createClient({ url })
const queries = createQueries(api)
const mutate = (client, options, variables) => new MutationObserver(client, options).mutate(variables)

describe('queries', () => {
  test('fetch through the client, and keep a result for each input', async () => {
    const client = new QueryClient()
    const input = (number) => [new Date(number), BigInt(number), new Set([number]), new Map([['a', new Date(number)]])]

    for (const number of [1, 2]) await client.fetchQuery(queries.echo.queryOptions(...input(number)))
    for (const number of [1, 2]) {
      expect(Object.values(client.getQueryData(queries.echo.queryKey(...input(number))))).toEqual(input(number))
    }
  })

  test('give null for undefined, which TanStack refuses', async () => {
    expect(await new QueryClient().fetchQuery(queries.maybe.queryOptions())).toBe(null)
  })

  test('fail with the CallError', async () => {
    const error = await new QueryClient().fetchQuery(queries.todos.get.queryOptions(404)).catch((thrown) => thrown)
    expect(error).toBeInstanceOf(CallError)
    expect(error).toMatchObject({ code: 'MISSING', data: { at: new Date(0) } })
  })

  test('stop the function on the server when their last observer leaves', async () => {
    const leave = new QueryObserver(new QueryClient(), queries.wait.queryOptions()).subscribe(() => {})
    await eventually(async () => expect(await api.events()).toEqual(['began']))
    leave()
    await eventually(async () => expect(await api.events()).toEqual(['began', 'stopped']))
  })

  test.each([
    [true, 2],
    [false, 1],
  ])('with abort: %s, two in one tick take %i requests', async (abort, expected) => {
    let requests = 0
    const counting = createClient({ url, fetch: (...values) => ++requests && fetch(...values) })
    const own = createQueries(counting, { abort })
    const client = new QueryClient()

    await Promise.all([own.maybe, own.todos.all].map((each) => client.fetchQuery(each.queryOptions())))
    expect(requests).toBe(expected)
  })

  test('do not run with skipToken for an argument', () => {
    const observer = new QueryObserver(new QueryClient(), queries.todos.get.queryOptions(skipToken))
    observer.subscribe(() => {})
    expect(observer.getCurrentResult()).toMatchObject({ status: 'pending', fetchStatus: 'idle' })
  })

  test('are the same in JavaScript', async () => {
    const plain = (await import(project.path('plain.mjs'))).createQueries(api, { key: 'other' })
    const options = plain.todosArchive.toString.queryOptions()

    expect(options.queryKey).toEqual(['other', 'todosArchive', 'toString', []])
    expect(await new QueryClient().fetchQuery(options)).toEqual({ version: 1 })
  })
})

describe('infinite queries', () => {
  const { byName, byField, byNumber, byNull } = queries.pages
  const getNextPageParam = (page) => page.next
  const named = byName.infiniteQueryOptions({ owner: 'Ada', size: 2 }, { cursor: 'after', getNextPageParam })

  test.each([
    ['a parameter', named],
    ['a field', byField.infiniteQueryOptions({ size: 2 }, { getNextPageParam })],
  ])('follow a cursor that is %s to the last page', async (_, options) => {
    const observer = new InfiniteQueryObserver(new QueryClient(), options)
    await observer.refetch()
    const { data, hasNextPage } = await observer.fetchNextPage()

    expect(data.pages.flatMap(({ ids }) => ids)).toEqual([1n, 2n, 3n, 4n])
    expect([data.pageParams, hasNextPage]).toEqual([[undefined, 2n], false])
  })

  test('start at initialPageParam, which is a part of the key, and go back', async () => {
    const paging = { cursor: 'page', getNextPageParam, getPreviousPageParam: ({ page }) => page - 1 }
    const startAt = (initialPageParam) =>
      byNumber.infiniteQueryOptions({ tags: ['a', 'b'] }, { ...paging, initialPageParam })
    const observer = new InfiniteQueryObserver(new QueryClient(), startAt(1))
    await observer.refetch()

    expect((await observer.fetchPreviousPage()).data.pages).toEqual([0, 1].map((page) => ({ page, tags: ['a', 'b'] })))
    expect(hashKey(startAt(1).queryKey)).not.toBe(hashKey(startAt(2).queryKey))

    const fromNull = byNull.infiniteQueryOptions({}, { initialPageParam: null, getNextPageParam })
    expect((await new QueryClient().fetchInfiniteQuery(fromNull)).pages).toEqual([{ cursor: null }])
  })

  test('keep their data apart from a plain query, and are invalidated with it', async () => {
    const client = new QueryClient()
    await client.fetchInfiniteQuery(named)
    await client.fetchQuery(byName.queryOptions('Ada', undefined, 2))
    const listStale = () =>
      client
        .getQueryCache()
        .getAll()
        .map(({ state }) => state.isInvalidated)

    expect(
      client.getQueryData(byName.infiniteQueryKey({ size: 2, owner: 'Ada' }, { cursor: 'after' })).pages,
    ).toHaveLength(1)
    await byName.$invalidate(client, 'Bo')
    expect(listStale()).toEqual([false, false])
    await byName.$invalidate(client, 'Ada')
    expect(listStale()).toEqual([true, true])
  })

  test('do not run with skipToken', () => {
    const observer = new InfiniteQueryObserver(
      new QueryClient(),
      byField.infiniteQueryOptions(skipToken, { getNextPageParam }),
    )
    observer.subscribe(() => {})
    expect(observer.getCurrentResult()).toMatchObject({ status: 'pending', fetchStatus: 'idle' })
  })
})

describe('dehydrated data', () => {
  const roundTrip = (value) => deserializeData(JSON.parse(JSON.stringify(serializeData(value))))

  test('comes back from JSON text as it was', () => {
    const value = fc.anything({
      withBigInt: true,
      withDate: true,
      withMap: true,
      withSet: true,
      key: fc.constantFrom('a', '$date', '$$map', '$', '$undefined', '__proto__', 'toJSON'),
      values: [
        fc.string(),
        fc.integer(),
        fc.uint8Array(),
        fc.constantFrom(null, undefined, Number.NaN, new URL('http://a.test')),
      ],
    })
    fc.assert(
      fc.property(value, (input) => void expect(roundTrip(input)).toEqual(input)),
      { seed: 8, numRuns: 300 },
    )
  })

  test('cannot hold a file, and says what to do', () => {
    expect(() => roundTrip({ scan: new File([], 'a') })).toThrow('shouldDehydrateQuery')
  })
})

describe('keys', () => {
  const hashOf = (...values) => hashKey(queries.anything.queryKey(...values))

  test('differ for values that JSON would confuse', () => {
    const date = new Date(0)
    const values = [
      ...[date, new Date(1), date.toJSON(), { $date: date.toJSON() }, 1n, 2n, 1, '1', { $bigint: '1' }],
      ...[new Set(), new Set([1]), new Set([1n]), new Set([['a', 1]]), new Map(), new Map([['a', 1]]), {}, [], [1]],
      ...[null, Number.NaN, [null], [undefined], new Uint8Array([1]), new URL('http://a.test'), 'http://a.test/'],
      ...[new File(['a'], 'a'), new File(['b'], 'a'), JSON.parse('{"__proto__":1}')],
    ]
    expect(new Set(values.map((value) => hashOf(value))).size).toBe(values.length)
  })

  test('are equal whatever the order of properties, sets and maps, and with or without a last undefined', () => {
    const pairs = Object.entries({ a: 1, b: 2 })
    expect(hashOf(new Set([{ a: 1, b: 2 }, 3n]), new Map(pairs), { c: undefined }, undefined)).toBe(
      hashOf(new Set([3n, { b: 2, a: 1 }]), new Map(pairs.reverse()), {}),
    )
  })

  test('survive being stored as JSON, and hold for a copy of the input', () => {
    const value = fc.anything({ withBigInt: true, withDate: true, withMap: true, withSet: true })

    fc.assert(
      fc.property(value, (input) => {
        const stored = JSON.parse(JSON.stringify(queries.anything.queryKey(input)))
        expect(hashKey(stored)).toBe(hashOf(structuredClone(input)))
        expect(partialMatchKey(stored, queries.anything.$key(input))).toBe(true)
      }),
      { seed: 8, numRuns: 300 },
    )
  })

  test('refuse an input that contains itself', () => {
    const input = []
    input.push(input)
    expect(() => hashOf(input)).toThrow('contains itself')
  })
})

describe('invalidation', () => {
  const { all, search } = queries.todos
  const keys = {
    all: all.queryKey(),
    ada: search.queryKey({ done: true, owner: { name: 'Ada', since: new Date(1) }, tags: new Set(['a']) }),
    adaPage2: search.queryKey({ owner: { name: 'Ada', since: new Date(2) }, tags: new Set(['a', 'b']) }, 2),
    bo: search.queryKey({ done: true, owner: { name: 'Bo' } }),
    archive: queries.todosArchive.toString.queryKey(),
    foreign: ['todos'],
  }

  test.each([
    ['the whole API', queries, [], ['all', 'ada', 'adaPage2', 'bo', 'archive']],
    ['a group', queries.todos, [], ['all', 'ada', 'adaPage2', 'bo']],
    ['a function', search, [], ['ada', 'adaPage2', 'bo']],
    ['a part of the input', search, [{ owner: { name: 'Ada' } }], ['ada', 'adaPage2']],
    ['a date in the input', search, [{ owner: { since: new Date(2) } }], ['adaPage2']],
    ['a whole set in the input', search, [{ tags: new Set(['a']) }], ['ada']],
    ['a second argument', search, [{}, 2], ['adaPage2']],
  ])('by %s', async (_, target, input, expected) => {
    const client = new QueryClient()
    for (const key of Object.values(keys)) client.setQueryData(key, 'kept')

    await target.$invalidate(client, ...input)
    expect(Object.keys(keys).filter((name) => client.getQueryState(keys[name]).isInvalidated)).toEqual(expected)
    expect(client.getQueriesData({ queryKey: target.$key(...input) })).toHaveLength(expected.length)
  })
})

describe('mutations', () => {
  test('take nothing, their one argument, or a list of several', async () => {
    const client = new QueryClient()
    const { clear, tag, move } = queries.todos

    expect(await mutate(client, clear.mutationOptions())).toBe(undefined)
    expect(await mutate(client, tag.mutationOptions(), [1, 2])).toEqual([1, 2])
    expect(await mutate(client, move.mutationOptions(), [1, new Date(5)])).toEqual({ id: 1, due: new Date(5) })
    expect(client.getMutationCache().findAll({ mutationKey: tag.mutationKey() })).toHaveLength(1)
  })

  test('end once the queries that they invalidate are fresh, and invalidate none when they fail', async () => {
    const client = new QueryClient()
    const observer = new QueryObserver(client, queries.todos.all.queryOptions())
    const options = queries.todos.add.mutationOptions({ invalidates: [queries.todos.$key()] })
    observer.subscribe(() => {})
    await observer.refetch()

    await expect(mutate(client, options, { id: -1, due: new Date(0) })).rejects.toMatchObject({ code: 'NEGATIVE' })
    expect(client.getQueryState(queries.todos.all.queryKey())).toMatchObject({
      dataUpdateCount: 1,
      fetchStatus: 'idle',
    })

    await mutate(client, options, { id: 1, due: new Date(0) })
    expect(observer.getCurrentResult().data).toEqual([{ id: 1, due: new Date(0) }])
  })
})

test('the types follow the API, under the strictest settings', async () => {
  project.write({
    'use.ts': `
    import { QueryClient, QueryObserver, skipToken } from '@tanstack/query-core'
    import { useInfiniteQuery, useMutation, useQueries, useQuery, useSuspenseInfiniteQuery, useSuspenseQueries, useSuspenseQuery } from '@tanstack/react-query'
    import { createClient, type Todo } from './api/client.ts'
    import { createQueries, deserializeData, serializeData } from './queries.ts'

    type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false
    const is = <Expected>() => <Actual>(_: Actual, ..._same: Same<Expected, Actual> extends true ? [] : [never]) => {}

    const queries = createQueries(createClient())
    const { todos } = queries
    const client = new QueryClient({ defaultOptions: { dehydrate: { serializeData }, hydrate: { deserializeData } } })
    declare const id: number | undefined

    const { data, error } = useQuery({ ...todos.get.queryOptions(1), staleTime: 5, retry: false })
    is<Todo | undefined>()(data)
    if (error?.code === 'MISSING') is<Date>()(error.data.at)
    // @ts-expect-error: it is a failure of another function
    error?.code === 'NEGATIVE'

    const observed = new QueryObserver(client, todos.get.queryOptions(1)).getCurrentResult()
    if (observed.error?.code === 'MISSING') is<Date>()(observed.error.data.at)

    is<Todo | undefined>()(useQuery(todos.get.queryOptions(id ?? skipToken)).data)
    is<number | undefined>()(useQuery({ ...todos.all.queryOptions(), select: (all) => all.length }).data)
    is<Todo[]>()(useSuspenseQuery(todos.find.queryOptions([1])).data)
    is<Todo>()(useSuspenseQuery(todos.find.queryOptions(1)).data)
    is<string | null>()(useSuspenseQuery(queries.maybe.queryOptions()).data)
    is<number>()(useSuspenseQuery(queries.todosArchive.toString.queryOptions()).data.version)
    is<Todo | undefined>()(useQueries({ queries: [todos.get.queryOptions(1)] })[0].data)
    is<Todo>()(useSuspenseQueries({ queries: [todos.get.queryOptions(1)] })[0].data)
    is<Todo[] | undefined>()(client.getQueryData(todos.all.queryKey()))

    const adding = useMutation({ ...todos.add.mutationOptions(), onSuccess: (count) => is<number>()(count) })
    if (adding.error?.code === 'NEGATIVE') is<number>()(adding.error.data.id)
    useMutation(todos.clear.mutationOptions()).mutate()
    useMutation(todos.move.mutationOptions()).mutate([1, new Date()])
    todos.search.$invalidate(client, { owner: { name: 'Ada' } })

    const { byName, byField, byNumber } = queries.pages
    const paged = byName.infiniteQueryOptions({ owner: 'Ada' }, { cursor: 'after', getNextPageParam: (page) => page.next })
    const infinite = useInfiniteQuery({ ...paged, maxPages: 3 })
    is<bigint[] | undefined>()(infinite.data?.pages[0]?.ids)
    if (infinite.error?.code === 'NO_OWNER') is<undefined>()(infinite.error.data)
    is<(bigint | undefined)[] | undefined>()(client.getQueryData(paged.queryKey)?.pageParams)
    is<bigint[] | undefined>()(client.getQueryData(byField.infiniteQueryKey({ size: 1 }))?.pages[0]?.ids)
    is<number[] | undefined>()(client.getQueryData(byNumber.infiniteQueryKey({}, { cursor: 'page', initialPageParam: 1 }))?.pageParams)
    is<bigint[] | undefined>()(useSuspenseInfiniteQuery(byField.infiniteQueryOptions({ size: 1 }, { getNextPageParam: (page) => page.next })).data.pages[0]?.ids)
    useInfiniteQuery(byField.infiniteQueryOptions(id ? { size: id } : skipToken, { getNextPageParam: (page) => page.next }))
    client.prefetchInfiniteQuery(byNumber.infiniteQueryOptions({}, { cursor: 'page', initialPageParam: 1, getNextPageParam: (_, __, last) => last + 1 }))

    // @ts-expect-error: the next cursor has the wrong type
    byField.infiniteQueryOptions({ size: 1 }, { getNextPageParam: () => 'next' })
    // @ts-expect-error: the input has no such field
    byField.infiniteQueryOptions({ size: 1 }, { cursor: 'after', getNextPageParam: () => null })
    // @ts-expect-error: no parameter is named cursor, so the cursor must be named
    byName.infiniteQueryOptions({ owner: 'Ada' }, { getNextPageParam: () => null })
    // @ts-expect-error: the cursor is not a part of the input
    byField.infiniteQueryOptions({ size: 1, cursor: 1n }, { getNextPageParam: () => null })
    // @ts-expect-error: a required cursor needs a first value
    byNumber.infiniteQueryOptions({}, { cursor: 'page', getNextPageParam: () => null })
    // @ts-expect-error: a query with no input has no cursor
    todos.all.infiniteQueryOptions({}, { getNextPageParam: () => null })
    // @ts-expect-error: a mutation has no query options
    todos.add.queryOptions
    // @ts-expect-error: nor has a query mutation options
    todos.all.mutationOptions
    // @ts-expect-error: streams are left out
    todos.watch
    // @ts-expect-error: the wrong input
    todos.get.queryOptions('1')
    // @ts-expect-error: a query that may be skipped cannot suspend
    useSuspenseQuery(todos.get.queryOptions(id ?? skipToken))
    // @ts-expect-error: the wrong variables
    adding.mutate({ id: 1 })
    // @ts-expect-error: no part of the input
    todos.search.$key({ owner: { age: 1 } })
    // @ts-expect-error: the wrong data
    client.setQueryData(todos.all.queryKey(), 'text')
    // @ts-expect-error: TanStack needs a client that throws
    createQueries(createClient({ throws: false }))`,
  })
  expect(await checkStrictly(project, ['use.ts'], { client: 'api/client.ts' })).toBe('')
})

describe('the command', () => {
  test('writes the same client with --tanstack as without', async () => {
    await generate('--client', 'alone.ts')
    expect(project.read('alone.ts')).toBe(project.read('api/client.ts'))
    expect(project.read('alone.ts')).not.toMatch(/tanstack|queryKey/i)
  })

  test('needs a client, and says how to renew a stale file', async () => {
    expect((await generate('--tanstack', 'more.ts')).stderr).toContain('as with --client client.ts')
    expect(await generate(...outputs, '--tanstack', 'more.ts', '--check')).toMatchObject({
      code: 1,
      stderr: 'more.ts is stale or missing. Run: kingpost generate app.ts --client api/client.ts --tanstack more.ts\n',
    })
  })

  test('refuses a function with a name that the file needs', async () => {
    project.write({ 'clash.ts': 'export const $key = () => 1' })
    const { stderr } = await run(project, ['generate', 'clash.ts', '--client', 'a.ts', '--tanstack', 'b.ts'])
    expect(stderr).toContain('Rename $key.')
  })
})
