import { createBatcher } from './batch.ts'
import { CallError } from './call-error.ts'
import { bodyOf, callWithFiles } from './files.ts'
import { type ApiTable, type CallOptions, type ClientOptions, type FunctionEntry, resolveHeaders } from './options.ts'
import { readStream } from './streams.ts'
import { stringify } from './stringify.ts'

interface Branch {
  [key: string]: Branch | ApiTable['functions'][number]
}

/** Makes the object of nested methods for an API. */
export function connect(table: ApiTable, options: ClientOptions = {}): unknown {
  const root: Branch = Object.create(null)

  for (const leaf of table.functions) {
    const keys = leaf[0].split('.')
    const last = keys.pop() as string
    let branch = root
    for (const key of keys) {
      branch[key] ??= Object.create(null)
      branch = branch[key] as Branch
    }
    branch[last] = leaf
  }
  return bind(root, table, options)
}

function bind(root: Branch, table: ApiTable, options: ClientOptions): unknown {
  const enqueue = createBatcher(table, options)

  function method([name, entry = {}]: ApiTable['functions'][number]): unknown {
    const path = `${table.rpcPath.replace(/\/$/, '')}/${encodeURIComponent(name)}`

    function send(values: unknown[]): unknown {
      const files: Blob[] = []
      const json = writeArguments(entry, values, entry.files && files)
      const sendAlone = entry.stream ? readStream : entry.files && callWithFiles
      return sendAlone ? sendAlone(table, options, path, entry, bodyOf(json, files)) : enqueue(name, json, entry)
    }

    return (...values: unknown[]) => {
      if (entry.stream) return send(values)

      const result = (async () => send(values))()
      if (options.throws !== false) return result
      return result.then(
        (data) => ({ ok: true, data }),
        (error: unknown) => ({ ok: false, error }),
      )
    }
  }

  function $with(more: CallOptions): unknown {
    const headers: CallOptions['headers'] = async () => ({
      ...(await resolveHeaders(options)),
      ...(await resolveHeaders(more)),
    })
    return bind(root, table, {
      ...options,
      ...more,
      headers,
      fetchOptions: { ...options.fetchOptions, ...more.fetchOptions },
    })
  }

  // Methods are made when first read, so that `$with` costs the same for ten functions as for ten thousand.
  function view(branch: Branch): unknown {
    const made: Record<string, unknown> = Object.create(null)
    if (branch === root) Object.assign(made, { $with })

    return new Proxy(branch, {
      get(_, key: string): unknown {
        const child = branch[key]
        made[key] ??= child && (Array.isArray(child) ? method(child) : view(child))
        return made[key]
      },
    })
  }
  return view(root)
}

function writeArguments({ names, rest }: FunctionEntry, values: unknown[], files?: Blob[]): string {
  if (names && rest) values[names.length - 1] = values.splice(names.length - 1)
  while (values.length > 0 && values[values.length - 1] === undefined) values.pop()

  try {
    return stringify(
      names ? Object.fromEntries(names.map((name, index) => [name, values[index]])) : values,
      files,
    ) as string
  } catch (cause) {
    throw new CallError('INVALID_INPUT', `The arguments cannot be sent: ${(cause as Error).message}`, { cause })
  }
}
