import { toArgumentsKey } from './query-keys.ts'

/**
 * The parameter names of each overload that does not take a lone object. The name of a rest parameter starts with
 * `...`.
 */
export type ParameterLists = string[][]

type NamedInput = Record<string, unknown>

interface PagingSettings {
  cursor?: string
  initialPageParam?: unknown
}

/** Creates the members of a query that serve `useInfiniteQuery`. `fetchPage` sends one call. */
export function createInfiniteMembers(
  prefix: readonly unknown[],
  lists: ParameterLists,
  fetchPage: (values: unknown[], context: { signal: AbortSignal }) => Promise<unknown>,
): Record<string, unknown> {
  // The key starts like that of a plain query, so that the same filters match both. The last part keeps their data
  // apart, because the data has another form.
  function infiniteQueryKey(
    input: NamedInput,
    { cursor = 'cursor', initialPageParam }: PagingSettings = {},
  ): unknown[] {
    const values = toPositionalArguments({ ...input, [cursor]: undefined }, lists)
    return [...prefix, toArgumentsKey(values), { infinite: toArgumentsKey([cursor, initialPageParam]) }]
  }

  return {
    infiniteQueryKey,

    infiniteQueryOptions(input: NamedInput | symbol, settings: PagingSettings): Record<string, unknown> {
      const { cursor = 'cursor', initialPageParam, ...others } = settings
      if (typeof input === 'symbol')
        return { ...others, initialPageParam, queryKey: [...prefix, 'skipped', 'infinite'], queryFn: input }

      return {
        ...others,
        initialPageParam,
        queryKey: infiniteQueryKey(input, settings),
        // Only the first page can have no cursor. A cache that was stored as JSON has `null` in place of `undefined`.
        queryFn: (context: { signal: AbortSignal; pageParam: unknown }): Promise<unknown> => {
          const pageParam = context.pageParam ?? (initialPageParam === null ? null : undefined)
          return fetchPage(toPositionalArguments({ ...input, [cursor]: pageParam }, lists), context)
        },
      }
    },
  }
}

/** Orders named arguments for the shortest overload that has all their names. With none, they are a lone object. */
function toPositionalArguments(input: NamedInput, lists: ParameterLists): unknown[] {
  const [names] = lists
    .filter((list) => Object.keys(input).every((name) => list.includes(name) || list.includes(`...${name}`)))
    .sort((one, other) => one.length - other.length)
  if (!names) return [input]

  const given = new Map(Object.entries(input))
  return names.flatMap((name) => (name.startsWith('...') ? (given.get(name.slice(3)) ?? []) : [given.get(name)]))
}
