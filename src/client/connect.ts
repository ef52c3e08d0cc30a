// The client's runtime, which runs in the caller. `connect` turns an `ApiTable` into nested methods. A method
// serializes its arguments, and sends them in a JSON-RPC batch, as a file request or as a stream request. All three use
// `request`, which adds headers, timeouts and retries. `restore` then converts the JSON result to its declared type.
// The WebSocket transport only replaces `fetch`, so the other steps are the same over a socket.
import { createBatcher } from './batch.ts'
import { CallError } from './call-error.ts'
import { usesFiles, usesNamedArguments, usesStreams } from './features.ts'
import { callWithFiles, createRequestBody } from './files.ts'
import {
  type ApiTable,
  type CallOptions,
  type ClientOptions,
  type FunctionEntry,
  type FunctionLeaf,
  type FunctionTree,
  resolveHeaders,
} from './options.ts'
import { readStream } from './streams.ts'
import { stringify } from './stringify.ts'

/** Creates the client of an API: an object with a method for each function, nested by group. */
export function connect(table: ApiTable, options: ClientOptions = {}): unknown {
  const enqueue = createBatcher(table)

  function createMethod([name, entry = {}]: FunctionLeaf): unknown {
    const path = `${table.rpcPath.replace(/\/$/, '')}/${encodeURIComponent(name)}`

    function send(values: unknown[]): unknown {
      const files = usesFiles && entry.files ? [] : undefined
      const json = writeArguments(entry, values, files)
      const body = usesFiles && files ? createRequestBody(json, files) : json
      const prepared = options.transport?.prepare(options) ?? options

      if (usesStreams && entry.stream) return readStream(table, prepared, path, entry, body)
      if (usesFiles && entry.files) return callWithFiles(table, prepared, path, entry, body)
      return enqueue(prepared, name, json, entry)
    }

    return (...values: unknown[]) => {
      if (usesStreams && entry.stream) return send(values)

      const result = (async () => send(values))()
      if (options.throws !== false) return result
      return result.then(
        (data) => ({ ok: true, data }),
        (error: unknown) => ({ ok: false, error }),
      )
    }
  }

  function $with(overrides: CallOptions): unknown {
    const headers: CallOptions['headers'] = async () => ({
      ...(await resolveHeaders(options)),
      ...(await resolveHeaders(overrides)),
    })
    return connect(table, {
      ...options,
      ...overrides,
      headers,
      fetchOptions: { ...options.fetchOptions, ...overrides.fetchOptions },
    })
  }

  // Each method is created on first access, so that `$with` costs the same for ten functions as for ten thousand.
  function createProxy(branch: FunctionTree, cache: Record<string, unknown>): unknown {
    return new Proxy(branch, {
      get(_, key: string): unknown {
        const child = branch[key]
        cache[key] ??= child && (Array.isArray(child) ? createMethod(child) : createProxy(child, { __proto__: null }))
        return cache[key]
      },
    })
  }
  return createProxy(table.functions, { __proto__: null, $with })
}

function writeArguments({ names, rest }: FunctionEntry, values: unknown[], files?: Blob[]): string {
  if (usesNamedArguments && names && rest) values[names.length - 1] = values.splice(names.length - 1)
  while (values.length && values[values.length - 1] === undefined) values.pop()

  try {
    return stringify(
      usesNamedArguments && names ? Object.fromEntries(names.map((name, index) => [name, values[index]])) : values,
      files,
    ) as string
  } catch (cause) {
    throw new CallError('INVALID_INPUT', `The arguments cannot be sent: ${(cause as Error).message}`, { cause })
  }
}
