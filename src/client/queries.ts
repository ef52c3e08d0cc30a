import { toArgumentsKey } from './query-keys.ts'
import { createInfiniteMembers, type ParameterLists } from './query-pages.ts'

/**
 * A function's name and kind. For a mutation, the kind says what TanStack's `variables` holds: nothing, the only
 * argument, or the list of arguments.
 */
export type QueryEntry = [name: string, kind: 'query' | 'none' | 'one' | 'list', parameters?: ParameterLists]

type QueryKeyParts = readonly unknown[]
type QueryTreeNode = Record<string, unknown>
type SendCall = (values: unknown[], signal?: AbortSignal) => Promise<unknown>

/**
 * The part of `QueryClient` that this file uses. The class itself cannot be the type: each TanStack adapter pins its
 * own copy of the core package, and the classes of two copies are not assignable to each other.
 */
interface Invalidator {
  invalidateQueries(filters: { queryKey: QueryKeyParts }): Promise<void>
}

/** Creates the tree of query keys and options, which has the same nesting as the API. */
export function connectQueries(
  entries: QueryEntry[],
  api: unknown,
  { key = 'kingpost', abort = true }: { key?: string; abort?: boolean } = {},
): unknown {
  const apiClient = api as { $with(options: { signal: AbortSignal }): unknown } | undefined
  if (typeof apiClient?.$with !== 'function')
    throw new TypeError('createQueries takes a client: createQueries(createClient()).')

  const root = createGroupMembers([key])

  for (const [name, kind, parameters = []] of entries) {
    const path = name.split('.')
    const send: SendCall = (values, signal) => {
      const method = path.reduce(
        (node, part) => (node as QueryTreeNode)?.[part],
        signal ? apiClient.$with({ signal }) : api,
      )
      if (typeof method === 'function') return method(...values)
      throw new TypeError(`The client has no function ${name}. Generate the client and this file with one command.`)
    }

    let parent = root
    for (const [depth, part] of path.slice(0, -1).entries()) {
      parent[part] ??= createGroupMembers([key, ...path.slice(0, depth + 1)])
      parent = parent[part] as QueryTreeNode
    }
    parent[path[path.length - 1] as string] =
      kind === 'query'
        ? createQueryMembers([key, ...path], parameters, send, abort)
        : createMutationMembers([key, ...path], send, kind)
  }
  return root
}

/** The returned object has no prototype, because a function of the API may be named `toString`. */
function createGroupMembers(prefix: QueryKeyParts): QueryTreeNode {
  return Object.assign(Object.create(null), {
    $key: (): QueryKeyParts => [...prefix],
    $invalidate: (queryClient: Invalidator): Promise<void> => queryClient.invalidateQueries({ queryKey: prefix }),
  })
}

function createQueryMembers(
  prefix: QueryKeyParts,
  parameters: ParameterLists,
  send: SendCall,
  abort: boolean,
): QueryTreeNode {
  const queryKey = (...values: unknown[]): QueryKeyParts => [...prefix, toArgumentsKey(values)]
  // TanStack cancels a query only if `context.signal` has been read. It also treats `undefined` data as an error.
  const fetchData = async (values: unknown[], context: { signal: AbortSignal }): Promise<unknown> =>
    (await send(values, abort ? context.signal : undefined)) ?? null

  return {
    ...createInfiniteMembers(prefix, parameters, fetchData),
    queryKey,
    // With no arguments, the key ends in an empty list. An empty list is a prefix of every list, so it matches all
    // calls.
    $key: queryKey,
    $invalidate: (queryClient: Invalidator, ...values: unknown[]): Promise<void> =>
      queryClient.invalidateQueries({ queryKey: queryKey(...values) }),

    queryOptions(...values: unknown[]): QueryTreeNode {
      // An API function never takes a symbol, so a symbol must be TanStack's `skipToken`.
      const skipToken = values.find((value) => typeof value === 'symbol')
      if (skipToken) return { queryKey: [...prefix, 'skipped'], queryFn: skipToken }

      return {
        queryKey: queryKey(...values),
        queryFn: (context: { signal: AbortSignal }): Promise<unknown> => fetchData(values, context),
      }
    },
  }
}

function createMutationMembers(prefix: QueryKeyParts, send: SendCall, kind: QueryEntry[1]): QueryTreeNode {
  return {
    mutationKey: (): QueryKeyParts => [...prefix],

    mutationOptions: ({ invalidates = [] }: { invalidates?: QueryKeyParts[] } = {}): QueryTreeNode => ({
      mutationKey: [...prefix],

      // Queries are invalidated here, so that `onSuccess` stays free for the caller to set.
      async mutationFn(variables: unknown, context: { client: Invalidator }): Promise<unknown> {
        const result = await send(toArgumentList(variables, kind))
        await Promise.all(invalidates.map((queryKey) => context.client.invalidateQueries({ queryKey })))
        return result
      },
    }),
  }
}

function toArgumentList(variables: unknown, kind: QueryEntry[1]): unknown[] {
  if (kind === 'list') return variables as unknown[]
  return kind === 'one' ? [variables] : []
}
