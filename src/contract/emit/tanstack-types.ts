/**
 * The types that every generated TanStack Query file contains. They are a string, so that Kingpost itself does not
 * depend on TanStack's types.
 */
export const sharedTypes = `/** The options of \`createQueries\`. */
export interface QueriesOptions {
  /**
   * The first element of every key. Use a different key for each API or user that shares a \`QueryClient\`. Default:
   * \`kingpost\`.
   */
  key?: string
  /**
   * Whether cancelling a query aborts its call, and fires \`ctx.signal\` on the server. Each query then has its own
   * request, and its signal replaces the client's. With \`false\`, queries made in one tick share a request. Default:
   * true.
   */
  abort?: boolean
}

/** The errors that a call can fail with. Checking \`code\` narrows \`data\`. */
export type Failure<Declared extends client.CallError = never> = Extract<
  client.CallResult<unknown, Declared>,
  { ok: false }
>['error']

/** A deeply partial input. A value that JSON lacks, such as a date or a set, cannot be partial. */
export type Part<Value> = Value extends Date | URL | Blob | Uint8Array | Set<unknown> | Map<unknown, unknown> | unknown[]
  ? Value
  : Value extends object
    ? { [Name in keyof Value]?: Part<Value[Name]> }
    : Value

/** The members of a group of functions, and of the whole API. */
export interface Group {
  /** Returns the key prefix of every query and mutation in this group, for use in a filter. */
  $key(): QueryKey
  /** Marks every query in this group as stale, and refetches the active queries. */
  $invalidate(queryClient: Invalidator): Promise<void>
}

/** These members are never set. TanStack infers the type of \`error\` from them. */
export interface Failing<Failed> {
  retry?: (failureCount: number, error: Failed) => boolean
  throwOnError?: (error: Failed) => boolean
}

/** The options for \`useQuery\` and \`prefetchQuery\`. */
export interface QueryOptions<Data, Failed, Skip = never> extends Failing<Failed> {
  queryKey: DataTag<QueryKey, Data, Failed>
  queryFn: ((context: { signal: AbortSignal }) => Promise<Data>) | Skip
}

/** An input without its cursor. */
export type Uncursored<Fields, Cursor extends PropertyKey> = Fields extends unknown ? Omit<Fields, Cursor> : never

/** Names the cursor, and gives its first value. Each is required only where the default would not fit the input. */
export type CursorOptions<Fields, Cursor extends keyof Fields> = {
  /** The parameter, or the field of the only parameter, that selects a page. Default: \`cursor\`. */
  cursor?: Cursor
  /** The cursor of the first page. Default: \`undefined\`. */
  initialPageParam?: Fields[Cursor]
} & ('cursor' extends keyof Fields ? unknown : { cursor: unknown }) &
  (undefined extends Fields[Cursor] ? unknown : { initialPageParam: unknown })

/** Finds the cursors of the neighbouring pages, as in TanStack Query. */
export interface Paging<Data, Param> {
  /** Returns the cursor of the page after the last, or nothing at the end. */
  getNextPageParam: (lastPage: Data, pages: Data[], lastPageParam: Param, pageParams: Param[]) => Param | null | undefined
  /** Returns the cursor of the page before the first, or nothing at the start. Default: none. */
  getPreviousPageParam?: (firstPage: Data, pages: Data[], firstPageParam: Param, pageParams: Param[]) => Param | null | undefined
}

/** The options for \`useInfiniteQuery\` and \`prefetchInfiniteQuery\`. */
export interface InfiniteQueryOptions<Data, Failed, Param, Skip = never> extends Failing<Failed>, Paging<Data, Param> {
  queryKey: DataTag<QueryKey, InfiniteData<Data, Param>, Failed>
  queryFn: ((context: { signal: AbortSignal; pageParam: Param }) => Promise<Data>) | Skip
  initialPageParam: Param
}

/**
 * The members of a function that the server declares with \`query()\`. A result of \`undefined\` becomes \`null\`, because
 * TanStack Query cannot cache \`undefined\`.
 *
 * A key is plain JSON, such as \`['kingpost', 'todos', 'search', [{ list: 'home' }]]\`. Dates, bigints, sets, maps, URLs
 * and bytes are compared by content, and a file by identity. The order within an object, a set or a map is ignored.
 */
export interface Query<Input extends unknown[], Data, Failed, Fields = NonNullable<Input[0]>> {
  /** Returns the options for \`useInfiniteQuery\`. \`input\` holds the arguments by name, or the only argument's fields. */
  infiniteQueryOptions<Cursor extends keyof Fields = 'cursor' & keyof Fields>(
    input: Uncursored<Fields, Cursor>,
    options: CursorOptions<Fields, Cursor> & Paging<Data, Fields[Cursor]>,
  ): InfiniteQueryOptions<Data, Failed, Fields[Cursor]>
  /** With \`skipToken\` in place of the input, the query does not run. */
  infiniteQueryOptions<Cursor extends keyof Fields = 'cursor' & keyof Fields>(
    input: Uncursored<Fields, Cursor> | SkipToken,
    options: CursorOptions<Fields, Cursor> & Paging<Data, Fields[Cursor]>,
  ): InfiniteQueryOptions<Data, Failed, Fields[Cursor], SkipToken>
  /** Returns the key of an infinite query with the same input, \`cursor\` and \`initialPageParam\`. */
  infiniteQueryKey<Cursor extends keyof Fields = 'cursor' & keyof Fields>(
    input: Uncursored<Fields, Cursor>,
    ...options: {} extends CursorOptions<Fields, Cursor>
      ? [options?: CursorOptions<Fields, Cursor>]
      : [options: CursorOptions<Fields, Cursor>]
  ): DataTag<QueryKey, InfiniteData<Data, Fields[Cursor]>, Failed>
  /** Returns the key of one call, for \`getQueryData\` and \`setQueryData\`. */
  queryKey(...input: Input): DataTag<QueryKey, Data, Failed>
  /** Returns the query key and the query function of one call. */
  queryOptions(...input: Input): QueryOptions<Data, Failed>
  /** With \`skipToken\` in place of any argument, the query does not run. */
  queryOptions(...input: { [At in keyof Input]: Input[At] | SkipToken }): QueryOptions<Data, Failed, SkipToken>
  /**
   * Returns a key for a filter. It matches every call, or only the calls whose input contains the given values. An
   * object matches by the given properties, an array by its start, and any other value as a whole. Infinite queries
   * match too.
   */
  $key(...input: { [At in keyof Input]?: Part<Input[At]> }): QueryKey
  /** Marks the queries that \`$key\` matches as stale, and refetches the active queries. */
  $invalidate(
    queryClient: Invalidator,
    ...input: { [At in keyof Input]?: Part<Input[At]> }
  ): Promise<void>
}

/** The options for \`useMutation\`. */
export interface MutationOptions<Variables, Data, Failed> extends Failing<Failed> {
  mutationKey: QueryKey
  mutationFn: (variables: Variables, context: { client: Invalidator }) => Promise<Data>
}

/**
 * The members of a function that is not a query. Its variables are its only argument, or a list of its arguments if it
 * has several parameters or a rest parameter.
 */
export interface Mutation<Variables, Data, Failed> {
  /** Returns the mutation's key, for \`useIsMutating\` and \`useMutationState\`. */
  mutationKey(): QueryKey
  /** After a success, the mutation stays pending until the queries that \`invalidates\` matches have been refetched. */
  mutationOptions(options?: { invalidates?: QueryKey[] }): MutationOptions<Variables, Data, Failed>
}`
