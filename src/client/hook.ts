// A client with a hook wraps plain clients, so that an app with no hook bundles none of this code.
import { connect } from './connect.ts'
import { hookStream } from './hook-streams.ts'
import {
  type ApiTable,
  type ClientOptions,
  type FunctionLeaf,
  type FunctionTree,
  type RequestOptions,
  resolveHeaders,
} from './options.ts'

/**
 * Runs around each call, including a call in a batch, over a WebSocket or from a `$with` client. `next()` sends the
 * call with the current headers. It resolves to the result, or rejects with a `CallError`, even with `throws: false`.
 * Call it again to retry.
 *
 * - Each `next()` has its own `timeout` and `retry`.
 * - With `retry`, all attempts of a call have the same idempotency key, so a mutation still runs once. Calls of one
 *   mutation in one tick then get a request each.
 * - For a stream, `next()` settles when the stream ends or the reader leaves. Another `next()` resumes after the last
 *   event. If the stream has sent values and cannot resume, it rejects with the same error again.
 */
export type ClientHook = <Result>(
  call: {
    /** The function's name, such as `todos.add`. */
    readonly name: string
    /** The arguments of the call. */
    readonly args: readonly unknown[]
    /** Whether the server declares the function with `query()`. */
    readonly kind: 'query' | 'mutation'
    /** Whether the function returns a stream. */
    readonly stream: boolean
  },
  next: () => Promise<Result>,
) => Promise<Result>

interface PlainClient {
  $with(options: RequestOptions): PlainClient
}

/** Creates a client whose calls pass through `hook`. `layers` holds the options of each `$with` that led to it. */
export function connectWithHook(
  table: ApiTable,
  queryNames: string[],
  options: ClientOptions,
  hook: ClientHook,
  layers: ClientOptions[] = [],
): unknown {
  if (typeof hook !== 'function') throw new TypeError('createClientWithHook takes options, and then a function.')

  function connectPlain(defaultHeaders: Record<string, string>): PlainClient {
    const headers: ClientOptions['headers'] = async () => ({ ...defaultHeaders, ...(await resolveHeaders(options)) })
    const base = connect(table, { ...options, headers, throws: true }) as PlainClient
    return layers.reduce((client, layer) => client.$with(layer), base)
  }

  const plain = connectPlain({})
  const { retry }: ClientOptions = Object.assign({}, options, ...layers)
  const chooseClient = retry ? createKeyedClients(connectPlain) : () => plain

  function createHookedMethod([name, entry]: FunctionLeaf): unknown {
    const kind = queryNames.includes(name) ? 'query' : 'mutation'

    return (...args: unknown[]) => {
      const call = { name, args, kind, stream: Boolean(entry?.stream) } as const
      if (call.stream) {
        return hookStream(
          (next) => hook(call, next),
          (resumption) => callByName(plain.$with(resumption), name, args) as AsyncIterable<unknown>,
        )
      }

      const client = chooseClient(name, kind)
      const result = (async () => hook(call, () => callByName(client, name, args) as Promise<unknown>))()
      if (options.throws !== false) return result
      return result.then(
        (data) => ({ ok: true, data }),
        (error: unknown) => ({ ok: false, error }),
      )
    }
  }

  function createHookedGroup(branch: FunctionTree, cache: Record<string, unknown>): unknown {
    return new Proxy(branch, {
      get(_, key: string): unknown {
        const child = branch[key]
        if (child)
          cache[key] ??= Array.isArray(child)
            ? createHookedMethod(child)
            : createHookedGroup(child, { __proto__: null })
        return cache[key]
      },
    })
  }

  const $with = (layer: ClientOptions): unknown => connectWithHook(table, queryNames, options, hook, [...layers, layer])
  return createHookedGroup(table.functions, { __proto__: null, $with })
}

/**
 * Returns a function that gives each call a client with a fixed idempotency key, so that the hook's retry repeats the
 * key. Calls of one tick share a client, and so a request. The server tells the calls of one mutation in a batch apart
 * by their order, which a retry would change, so a repeated mutation gets another key.
 */
function createKeyedClients(
  connectPlain: (headers: Record<string, string>) => PlainClient,
): (name: string, kind: string) => PlainClient {
  const clients: PlainClient[] = []
  const counts = new Map<string, number>()

  return (name, kind) => {
    if (clients.length === 0) {
      queueMicrotask(() => {
        clients.length = 0
        counts.clear()
      })
    }
    const index = counts.get(name) ?? 0
    if (kind === 'mutation') counts.set(name, index + 1)

    clients[index] ??= connectPlain({ 'idempotency-key': crypto.getRandomValues(new Uint32Array(4)).join('-') })
    return clients[index]
  }
}

function callByName(client: unknown, name: string, args: unknown[]): unknown {
  const method = name.split('.').reduce((group, key) => (group as Record<string, unknown>)[key], client)
  return (method as (...args: unknown[]) => unknown)(...args)
}
