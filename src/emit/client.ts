import { readFileSync } from 'node:fs'
import type { Contract } from '../contract/contract.ts'
import { createApiTable } from './api-table.ts'
import { createTypeWriter } from './api-types.ts'
import { block } from './typescript-types.ts'

/** The first line of every generated file. A file without it is never overwritten. */
export const generatedMark = '// Written by `kingpost generate`. Changes here are lost.'

const header = [generatedMark, '/* eslint-disable */', '// biome-ignore-all lint: generated'].join('\n')

/** The files of src/client that make up a client, each after those it imports. */
const runtimeFiles = ['values', 'call-error', 'options', 'request', 'batch', 'connect']
const runtimeExports = ['CallError', 'CallIssue', 'CallResult', 'CommonCode', 'CallOptions', 'ClientOptions']

/** One self-contained TypeScript file: the API's types, and a client for it. */
export function emitClient(contract: Contract): string {
  const runtime = readRuntime('../../src/client/', 'ts')
  const used = runtime.replace(/\/\*[\s\S]*?\*\/|\/\/.*|'.*?'|`.*?`/g, '').match(/\b[A-Z]\w*/g) ?? []
  const writer = createTypeWriter(contract, used, [...runtimeExports, 'Api', 'ResultApi'])
  const withOptions = (api: string): string[] => [
    '/** The same API, with other options for its calls. */',
    `$with(options: CallOptions): ${api}`,
  ]

  return sections([
    header,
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
    `const apiTable: ApiTable = ${tableText(contract)}`,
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
  return sections([
    header,
    `export function createClient(options) {\n  return connect(apiTable, { url: ${url}, ...options })\n}`,
    `const apiTable = ${tableText(contract)}`,
    readRuntime('../../dist/client/', 'js'),
  ])
}

/** The client for a page with no bundler. It calls the server that it was loaded from. */
export function emitBrowserClient(contract: Contract, ownPath: string): string {
  return emitJavaScriptClient(
    contract,
    `/^http/.test(import.meta.url) ? import.meta.url.split(${JSON.stringify(ownPath)})[0] : undefined`,
  )
}

function tableText(contract: Contract): string {
  const { functions, plans, ...rest } = createApiTable(contract)
  const list = (items: unknown[]): string => `[\n${items.map((item) => `  ${JSON.stringify(item)},\n`).join('')}]`

  const settings = Object.entries(rest).map(([key, value]) => `${key}: ${JSON.stringify(value)},`)
  return block([...settings, `functions: ${list(functions)},`, `plans: ${list(plans)},`])
}

/** Joins the client's own source into one module that exports only what a user needs. */
function readRuntime(folder: string, extension: string): string {
  const texts = runtimeFiles.map((name) =>
    readFileSync(new URL(`${folder}${name}.${extension}`, import.meta.url), 'utf8'),
  )

  return texts
    .join('\n')
    .replaceAll('\r\n', '\n')
    .replace(/^import [^;]*? from ['"].*\n+|^export \{\};\n/gm, '')
    .replace(/^export ((?:async )?\w+ ?\*? ?(\w+))/gm, (line, declaration, name) =>
      runtimeExports.includes(name) ? line : declaration,
    )
    .trim()
}

function sections(texts: string[]): string {
  return `${texts.join('\n\n')}\n`
}
