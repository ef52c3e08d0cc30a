// This folder turns a contract into files for callers: the typed client (this file), TanStack Query options, and
// OpenAPI and OpenRPC documents. An emitter takes the contract's plain data and returns text or JSON. A client consists
// of the API's types, a table of its functions, and a copy of the runtime in src/client. Both documents get their
// schemas from json-schema.ts.
import type { FunctionLeaf } from '../../client/options.ts'
import type { Contract } from '../contract.ts'
import { createApiTable, type FlatApiTable } from './api-table.ts'
import { createTypeWriter, groupByKey } from './api-types.ts'
import { detectFeatures } from './client-features.ts'
import { formatFeatures, readRuntime, runtimeExports } from './client-runtime.ts'
import { formatBlock } from './typescript-types.ts'

/** The first line of every generated file. A file without it is never overwritten. */
export const generatedMarker = '// Written by `kingpost generate`. Changes here are lost.'

export const generatedHeader: string = [
  generatedMarker,
  '/* eslint-disable */',
  '// biome-ignore-all lint: generated',
].join('\n')

/** The user's calls are still type-checked. Checking the generated file too would add a third to their compile time. */
const noCheck = '// @ts-nocheck'

/** The names that a generated client reserves. An API type with one of these names gets a trailing `_`. */
export const reservedClientNames: string[] = [
  ...runtimeExports,
  'Api',
  'ResultApi',
  'createClient',
  'webSocket',
  'apiTable',
]

/** Returns one self-contained TypeScript file, with the API's types and a client. */
export function emitClient(contract: Contract): string {
  const table = createApiTable(contract)
  const features = formatFeatures(detectFeatures(contract, table), 'ts')
  const runtime = readRuntime('ts')
  const used = `${features}\n${runtime}`.replace(/\/\*[\s\S]*?\*\/|\/\/.*|'.*?'|`.*?`/g, '').match(/\w+/g) ?? []
  const writer = createTypeWriter(contract, used, reservedClientNames)
  const declareWithMethod = (api: string): string[] => [
    '/** Returns a client for the same API, whose calls use these options. */',
    `$with(options: CallOptions): ${api}`,
  ]

  return joinSections([
    `${generatedHeader}\n${noCheck}`,
    features,
    ...writer.writeDeclarations(),
    `/** The API. A call that fails throws a \`CallError\`. */\nexport interface Api ${formatBlock([...writer.writeMethods('throwing'), ...declareWithMethod('Api')])}`,
    `/** The API of a client with \`throws: false\`. A call returns its result or its error. */\nexport interface ResultApi ${formatBlock([...writer.writeMethods('results'), ...declareWithMethod('ResultApi')])}`,
    [
      '/** Creates a client. Calls made in one tick share a request. */',
      'export function createClient(options: ClientOptions & { throws: false }): ResultApi',
      'export function createClient(options?: ClientOptions & { throws?: true }): Api',
      'export function createClient(options?: ClientOptions): unknown {',
      '  return connect(apiTable, options)',
      '}',
    ].join('\n'),
    [
      '/** Creates a WebSocket `transport` for `createClient`. A bundler removes this code if it is not used. */',
      'export function webSocket(options?: SocketOptions): SocketTransport {',
      '  return createSocketTransport(apiTable, options)',
      '}',
    ].join('\n'),
    `const apiTable: ApiTable = ${formatTable(table)}`,
    runtime,
  ])
}

/** Returns a TypeScript file with only the API's types. */
export function emitTypes(contract: Contract): string {
  const writer = createTypeWriter(contract, [], ['Api'])
  return joinSections([
    generatedHeader,
    ...writer.writeDeclarations(),
    `export interface Api ${formatBlock(writer.writeMethods('throwing'))}`,
  ])
}

/** Returns the client as a JavaScript module. `url` is a JavaScript expression for the default server URL. */
export function emitJavaScriptClient(contract: Contract, url = 'undefined'): string {
  const table = createApiTable(contract)
  return joinSections([
    generatedHeader,
    formatFeatures(detectFeatures(contract, table), 'js'),
    `export function createClient(options) {\n  return connect(apiTable, { url: ${url}, ...options })\n}`,
    'export function webSocket(options) {\n  return createSocketTransport(apiTable, options)\n}',
    `const apiTable = ${formatTable(table)}`,
    readRuntime('js'),
  ])
}

/** Returns the client for a page with no bundler. That client calls the server that it was loaded from. */
export function emitBrowserClient(contract: Contract, ownPath: string): string {
  return emitJavaScriptClient(
    contract,
    `/^http/.test(import.meta.url) ? import.meta.url.split(${JSON.stringify(ownPath)})[0] : undefined`,
  )
}

function formatTable({ functions, plans, ...rest }: FlatApiTable): string {
  const formatList = (items: unknown[]): string => `[\n${items.map((item) => `  ${JSON.stringify(item)},\n`).join('')}]`

  const settings = Object.entries(rest).map(([key, value]) => `${key}: ${JSON.stringify(value)},`)
  return formatBlock([...settings, `functions: ${formatFunctionTree(functions, 0)},`, `plans: ${formatList(plans)},`])
}

function formatFunctionTree(leaves: FunctionLeaf[], depth: number): string {
  const lines = Array.from(
    groupByKey(leaves, ([name]) => name, depth),
    ([key, members]) => {
      const [first] = members as [FunctionLeaf]
      const value =
        first[0].split('.').length > depth + 1 ? formatFunctionTree(members, depth + 1) : JSON.stringify(first)
      // Keys of `Object.prototype` are written as computed keys. A literal `__proto__` would set the prototype, and
      // TypeScript would check a literal `toString` against the method that every object has.
      return `${key in Object.prototype ? `[String(${JSON.stringify(key)})]` : JSON.stringify(key)}: ${value},`
    },
  )
  return formatBlock(['__proto__: null,', ...lines])
}

export function joinSections(texts: string[]): string {
  return `${texts.join('\n\n')}\n`
}
