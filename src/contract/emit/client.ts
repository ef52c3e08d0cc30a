import type { Leaf } from '../../client/options.ts'
import type { Contract } from '../contract.ts'
import { createApiTable, type FlatTable } from './api-table.ts'
import { createTypeWriter, groupByKey } from './api-types.ts'
import { featuresOf } from './client-features.ts'
import { featuresText, readRuntime, runtimeExports } from './client-runtime.ts'
import { block } from './typescript-types.ts'

/** The first line of every generated file. A file without it is never overwritten. */
export const generatedMark = '// Written by `kingpost generate`. Changes here are lost.'

export const header: string = [generatedMark, '/* eslint-disable */', '// biome-ignore-all lint: generated'].join('\n')

/** Calls are checked all the same. Checking the file itself again would add a third to a caller's time in the compiler. */
const noCheck = '// @ts-nocheck'

/** The names that a client keeps for itself. A type of the API that has one gets a trailing `_`. */
export const clientNames: string[] = [...runtimeExports, 'Api', 'ResultApi', 'createClient', 'webSocket', 'apiTable']

/** One self-contained TypeScript file: the API's types, and a client for it. */
export function emitClient(contract: Contract): string {
  const table = createApiTable(contract)
  const features = featuresText(featuresOf(contract, table), 'ts')
  const runtime = readRuntime('ts')
  const used = `${features}\n${runtime}`.replace(/\/\*[\s\S]*?\*\/|\/\/.*|'.*?'|`.*?`/g, '').match(/\w+/g) ?? []
  const writer = createTypeWriter(contract, used, clientNames)
  const withOptions = (api: string): string[] => [
    '/** The same API, with other options for its calls. */',
    `$with(options: CallOptions): ${api}`,
  ]

  return sections([
    `${header}\n${noCheck}`,
    features,
    ...writer.declarations(),
    `/** The API. A call that fails throws a \`CallError\`. */\nexport interface Api ${block([...writer.methods('throwing'), ...withOptions('Api')])}`,
    `/** The API under \`throws: false\`. */\nexport interface ResultApi ${block([...writer.methods('results'), ...withOptions('ResultApi')])}`,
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
    `const apiTable: ApiTable = ${tableText(table)}`,
    runtime,
  ])
}

/** The API's types, with no code. */
export function emitTypes(contract: Contract): string {
  const writer = createTypeWriter(contract, [], ['Api'])
  return sections([header, ...writer.declarations(), `export interface Api ${block(writer.methods('throwing'))}`])
}

/** The same client as a JavaScript module. With `url`, as source, it knows where its server is. */
export function emitJavaScriptClient(contract: Contract, url = 'undefined'): string {
  const table = createApiTable(contract)
  return sections([
    header,
    featuresText(featuresOf(contract, table), 'js'),
    `export function createClient(options) {\n  return connect(apiTable, { url: ${url}, ...options })\n}`,
    'export function webSocket(options) {\n  return createSocketTransport(apiTable, options)\n}',
    `const apiTable = ${tableText(table)}`,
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

function tableText({ functions, plans, ...rest }: FlatTable): string {
  const list = (items: unknown[]): string => `[\n${items.map((item) => `  ${JSON.stringify(item)},\n`).join('')}]`

  const settings = Object.entries(rest).map(([key, value]) => `${key}: ${JSON.stringify(value)},`)
  return block([...settings, `functions: ${branchText(functions, 0)},`, `plans: ${list(plans)},`])
}

function branchText(leaves: Leaf[], depth: number): string {
  const lines = Array.from(
    groupByKey(leaves, ([name]) => name, depth),
    ([key, below]) => {
      const [first] = below as [Leaf]
      const value = first[0].split('.').length > depth + 1 ? branchText(below, depth + 1) : JSON.stringify(first)
      // Written plainly, `__proto__` would set the prototype, and `toString` would be checked as the method of every object.
      return `${key in Object.prototype ? `[String(${JSON.stringify(key)})]` : JSON.stringify(key)}: ${value},`
    },
  )
  return block(['__proto__: null,', ...lines])
}

export function sections(texts: string[]): string {
  return `${texts.join('\n\n')}\n`
}
