/** The types that every TanStack Query file starts with. They are text, so that Kingpost itself needs none of TanStack's. */
export const sharedTypes = `export interface QueriesOptions {
  /** What every key starts with. Give each API or user that shares a \`QueryClient\` its own. Default: \`kingpost\`. */
  key?: string
  /** Whether a query that is cancelled stops its call. With \`false\`, queries made in one tick share a request. Default: true. */
  abort?: boolean
}

/** How a call can fail: \`code\` narrows \`data\`. */
export type Failure<Declared extends client.CallError = never> = Extract<
  client.CallResult<unknown, Declared>,
  { ok: false }
>['error']

/** A part of an input. What JSON lacks, such as a date or a set, can only be given whole. */
export type Part<Value> = Value extends Date | URL | Blob | Uint8Array | Set<unknown> | Map<unknown, unknown> | unknown[]
  ? Value
  : Value extends object
    ? { [Name in keyof Value]?: Part<Value[Name]> }
    : Value

export interface Group {
  /** The start of the key of every query and mutation in here, for a filter. */
  $key(): QueryKey
  /** Marks every query in here as stale, and fetches those in use again. */
  $invalidate(queryClient: Invalidator): Promise<void>
}

/** These are never set. TanStack reads the type of \`error\` from them. */
export interface Failing<Failed> {
  retry?: (failureCount: number, error: Failed) => boolean
  throwOnError?: (error: Failed) => boolean
}

export interface QueryOptions<Data, Failed, Skip = never> extends Failing<Failed> {
  queryKey: DataTag<QueryKey, Data, Failed>
  queryFn: ((context: { signal: AbortSignal }) => Promise<Data>) | Skip
}

export interface Query<Input extends unknown[], Data, Failed> {
  /** The key of one call, for \`getQueryData\` and \`setQueryData\`. */
  queryKey(...input: Input): DataTag<QueryKey, Data, Failed>
  /** The key and the function of one call. */
  queryOptions(...input: Input): QueryOptions<Data, Failed>
  /** With \`skipToken\` in place of any argument, the query does not run. */
  queryOptions(...input: { [At in keyof Input]: Input[At] | SkipToken }): QueryOptions<Data, Failed, SkipToken>
  /** For a filter: a key that matches every call, or those whose input has these parts. */
  $key(...input: { [At in keyof Input]?: Part<Input[At]> }): QueryKey
  /** Marks the calls that \`$key\` matches as stale, and fetches those in use again. */
  $invalidate(
    queryClient: Invalidator,
    ...input: { [At in keyof Input]?: Part<Input[At]> }
  ): Promise<void>
}

export interface MutationOptions<Variables, Data, Failed> extends Failing<Failed> {
  mutationKey: QueryKey
  mutationFn: (variables: Variables, context: { client: Invalidator }) => Promise<Data>
}

export interface Mutation<Variables, Data, Failed> {
  mutationKey(): QueryKey
  /** After a success, it stays pending until the queries that \`invalidates\` matches have been fetched again. */
  mutationOptions(options?: { invalidates?: QueryKey[] }): MutationOptions<Variables, Data, Failed>
}`
