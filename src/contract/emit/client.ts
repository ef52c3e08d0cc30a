import type { FunctionLeaf } from '../../client/options.ts'
import type { Contract } from '../contract.ts'
import { createApiTable, type FlatApiTable } from './api-table.ts'
import { createTypeWriter, groupByKey } from './api-types.ts'
import { detectFeatures } from './client-features.ts'
import { formatFeatures, readRuntime, runtimeExports } from './client-runtime.ts'
import { formatBlock } from './typescript-types.ts'

/** The first line of every generated file. A file without it is never overwritten. */
export const generatedMark = '// Written by `kingpost generate`. Changes here are lost.'

export const generatedHeader: string = [
  generatedMark,
  '/* eslint-disable */',
  '// biome-ignore-all lint: generated',
].join('\n')

/** Calls are checked all the same. Checking the file itself again would add a third to a caller's time in the compiler. */
const noCheck = '// @ts-nocheck'

/** The names that a client keeps for itself. A type of the API that has one gets a trailing `_`. */
export const reservedClientNames: string[] = [
  ...runtimeExports,
  'Api',
  'ResultApi',
  'createClient',
  'webSocket',
  'apiTable',
]

/** One self-contained TypeScript file: the API's types, and a client for it. */
export function emitClient(contract: Contract): string {
  const table = createApiTable(contract)
  const features = formatFeatures(detectFeatures(contract, table), 'ts')
  const runtime = readRuntime('ts')
  const used = `${features}\n${runtime}`.replace(/\/\*[\s\S]*?\*\/|\/\/.*|'.*?'|`.*?`/g, '').match(/\w+/g) ?? []
  const writer = createTypeWriter(contract, used, reservedClientNames)
  const declareWithMethod = (api: string): string[] => [
    '/** The same API, with other options for its calls. */',
    `$with(options: CallOptions): ${api}`,
  ]

  return joinSections([
    `${generatedHeader}\n${noCheck}`,
    features,
    ...writer.writeDeclarations(),
    `/** The API. A call that fails throws a \`CallError\`. */\nexport interface Api ${formatBlock([...writer.writeMethods('throwing'), ...declareWithMethod('Api')])}`,
    `/** The API under \`throws: false\`. */\nexport interface ResultApi ${formatBlock([...writer.writeMethods('results'), ...declareWithMethod('ResultApi')])}`,
    [
      '/** Makes a client. Calls made in one tick share a request. */',
      'export function createClient(options: ClientOptions & { throws: false }): ResultApi',
      'export function createClient(options?: ClientOptions & { throws?: true }): Api',
      'export function createClient(options?: ClientOptions): unknown {',
      '  return connect(apiTable, options)',
      '}',
    ].join('\n'),
    [
      '/** Makes a `transport` for `createClient`. A bundler leaves it out where it is not used. */',
      'export function webSocket(options?: SocketOptions): SocketTransport {',
      '  return createSocketTransport(apiTable, options)',
      '}',
    ].join('\n'),
    `const apiTable: ApiTable = ${formatTable(table)}`,
    runtime,
  ])
}

/** The API's types, with no code. */
export function emitTypes(contract: Contract): string {
  const writer = createTypeWriter(contract, [], ['Api'])
  return joinSections([
    generatedHeader,
    ...writer.writeDeclarations(),
    `export interface Api ${formatBlock(writer.writeMethods('throwing'))}`,
  ])
}

/** The same client as a JavaScript module. With `url`, as source, it knows where its server is. */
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

/** The client for a page with no bundler. It calls the server that it was loaded from. */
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
      // Written plainly, `__proto__` would set the prototype, and `toString` would be checked as the method of every object.
      return `${key in Object.prototype ? `[String(${JSON.stringify(key)})]` : JSON.stringify(key)}: ${value},`
    },
  )
  return formatBlock(['__proto__: null,', ...lines])
}

export function joinSections(texts: string[]): string {
  return `${texts.join('\n\n')}\n`
}
