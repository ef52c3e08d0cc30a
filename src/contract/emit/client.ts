// This folder turns a contract into files for callers: the typed client (this file), TanStack Query options, and
// OpenAPI and OpenRPC documents. An emitter takes the contract's plain data and returns text or JSON. A client consists
// of the API's types, a table of its functions, and a copy of the runtime in src/client. Both documents get their
// schemas from json-schema.ts.
import type { FunctionLeaf } from '../../client/options.ts'
import type { Contract } from '../contract.ts'
import { generatedMarker } from '../generated-marker.ts'
import type { NamedTypes } from '../shape.ts'
import { createApiTable, type FlatApiTable } from './api-table.ts'
import { createTypeWriter, groupByKey, writeMethodLines } from './api-types.ts'
import { detectFeatures } from './client-features.ts'
import { formatFeatures, readRuntime, runtimeExports } from './client-runtime.ts'
import type { MemberFormatter } from './declaration-map.ts'
import { formatBlock, type TypeRenamer } from './typescript-types.ts'

export const generatedHeader: string = [
  generatedMarker,
  '/* eslint-disable */',
  '// biome-ignore-all lint: generated',
].join('\n')

/** The user's calls are still type-checked. Checking the generated file too would add a third to their compile time. */
export const noCheck = '// @ts-nocheck'

/** The names that a generated client reserves. An API type with one of these names gets a trailing `_`. */
export const reservedClientNames: string[] = [
  ...runtimeExports,
  'Api',
  'ResultApi',
  'createClient',
  'createClientWithHook',
  'webSocket',
  'apiTable',
]

const createClientComment = `/**
 * Creates a client. A call that fails throws a \`CallError\`.
 *
 * Dates, bigints, sets, maps, bytes, URLs and \`undefined\` are restored wherever the declared type has them, in results
 * and in failure data. Nothing under \`unknown\` is restored, and a class arrives in its wire form. Where the members of
 * a union look the same in JSON, one of them wins, so use objects with a tag to keep them apart:
 *
 * | Union | Arrives as |
 * |---|---|
 * | \`string\` and \`Date\` | A string. In a result, text in the exact form of \`toISOString\` is a \`Date\`. |
 * | \`string\` and \`bigint\`, \`URL\` or \`Uint8Array\` | A string |
 * | \`null\` and \`undefined\`, in an array | \`null\` |
 *
 * This file needs the ES2020 library, and the types of the DOM or of Node. It exports your API's named types. A type
 * whose name the client uses, such as \`Api\`, gets a trailing \`_\`.
 */`

/**
 * Returns a TypeScript file with the API's types and a client. The file is self-contained, unless `declarationsPath`
 * names the output of `emitClientDeclarations` to import the methods from.
 */
export function emitClient(contract: Contract, declarationsPath?: string): string {
  const table = createApiTable(contract)
  const features = formatFeatures(detectFeatures(contract, table), 'ts')
  const runtime = readRuntime('ts')
  const used = `${features}\n${runtime}`.replace(/\/\*[\s\S]*?\*\/|\/\/.*|'.*?'|`.*?`/g, '').match(/\w+/g) ?? []
  const writer = createTypeWriter(contract, declarationsPath ? [...used, 'mapped'] : used, reservedClientNames)
  function declareApi(name: string, style: 'throwing' | 'results'): string {
    const withMethod = [
      '/** Returns a client for the same API, whose calls use these options. */',
      `$with(options: CallOptions): ${name}`,
    ]
    if (declarationsPath) return `export interface ${name} extends mapped.${name} ${formatBlock(withMethod)}`
    return `export interface ${name} ${formatBlock([...writer.writeMethods(style), ...withMethod])}`
  }

  return joinSections([
    `${generatedHeader}\n${noCheck}`,
    ...(declarationsPath ? [`import type * as mapped from ${JSON.stringify(declarationsPath)}`] : []),
    features,
    ...writer.writeDeclarations(),
    `/** The API. A call that fails throws a \`CallError\`. */\n${declareApi('Api', 'throwing')}`,
    `/** The API of a client with \`throws: false\`. A call returns its result or its error. */\n${declareApi('ResultApi', 'results')}`,
    [
      '/** Creates a client whose calls return `{ ok, data }` or `{ ok, error }`. */',
      'export function createClient(options: ClientOptions & { throws: false }): ResultApi',
      createClientComment,
      'export function createClient(options?: ClientOptions & { throws?: true }): Api',
      'export function createClient(options?: ClientOptions): unknown {',
      '  return connect(apiTable, options)',
      '}',
    ].join('\n'),
    [
      '/** Creates a client whose calls pass through `hook`, and return `{ ok, data }` or `{ ok, error }`. */',
      'export function createClientWithHook(options: ClientOptions & { throws: false }, hook: ClientHook): ResultApi',
      '/** Creates a client whose calls all pass through `hook`. A bundler removes this code if it is not used. */',
      'export function createClientWithHook(options: ClientOptions & { throws?: true }, hook: ClientHook): Api',
      'export function createClientWithHook(options: ClientOptions, hook: ClientHook): unknown {',
      `  return connectWithHook(apiTable, ${formatQueryNames(contract)}, options, hook)`,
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

/**
 * Returns a declaration file with only the API's methods. The named types stay in the client at `clientPath`, because an
 * editor would map their positions to a function too.
 */
export function emitClientDeclarations(contract: Contract, clientPath: string, formatMember: MemberFormatter): string {
  const rename = createClientRenamer(contract.types)
  const formatMethods = (style: 'throwing' | 'results'): string =>
    formatBlock(writeMethodLines(contract.functions, 0, { style, types: contract.types, rename, formatMember }))

  return joinSections([
    `${generatedHeader}\n${noCheck}`,
    [
      `import type * as client from ${JSON.stringify(clientPath)}`,
      `import type { CallError, CallResult } from ${JSON.stringify(clientPath)}`,
    ].join('\n'),
    `export interface Api ${formatMethods('throwing')}`,
    `export interface ResultApi ${formatMethods('results')}`,
  ])
}

/** Returns a function that maps a type's name to its export from the generated client, such as `client.Todo`. */
export function createClientRenamer(types: NamedTypes): TypeRenamer {
  return (name) => {
    let exported = name
    while (reservedClientNames.includes(exported) || (exported !== name && Object.hasOwn(types, exported)))
      exported += '_'
    return `client.${exported}`
  }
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
    `export function createClientWithHook(options, hook) {\n  return connectWithHook(apiTable, ${formatQueryNames(contract)}, { url: ${url}, ...options }, hook)\n}`,
    'export function webSocket(options) {\n  return createSocketTransport(apiTable, options)\n}',
    `const apiTable = ${formatTable(table)}`,
    readRuntime('js'),
  ])
}

/** Only a hook needs to know which functions are queries, so the list is not in the table that every client bundles. */
function formatQueryNames({ functions }: Contract): string {
  return JSON.stringify(functions.filter(({ kind }) => kind === 'query').map(({ name }) => name))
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
