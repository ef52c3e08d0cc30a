import { getOwn, isObject } from '../../contract/codec/checks.ts'
import { Invalid } from '../../contract/codec/invalid.ts'
import { formatPropertyKey } from '../../contract/emit/typescript-types.ts'
import type { Endpoint, Overload } from '../../server/core/app/endpoint.ts'
import type { Input } from '../../server/core/input/input.ts'
import { mapArguments } from '../../server/core/input/map-arguments.ts'
import { type ExplorerCall, tryParseJson } from './request-plan.ts'
import { invisibleCharacters } from './snippet-request.ts'

/** Formats a call as a TypeScript program that uses the generated client. */
export function formatTypeScriptCall(
  endpoint: Endpoint,
  { json, headers, files }: ExplorerCall,
  origin: string,
): string {
  const overload = endpoint.overloads[0] as Overload
  const input = insertFiles(tryParseJson(json), files, { left: endpoint.settings.limits.files })
  if (typeof input !== 'object' || input === null) return '// The arguments must be a JSON array or object.'

  // Decoding reveals which strings stand for a Date or a bigint. Input that fails to decode is written unchanged.
  const sent = mapArguments(endpoint, overload, { json: input as Input['json'] }, [])
  const decoded = overload.codec.decode(sent)
  const spread = overload.signature.parameters.at(-1)?.rest
    ? [...sent.slice(0, -1), ...[sent.at(-1) ?? []].flat()]
    : sent
  const values = spread.slice(0, spread.findLastIndex((value) => value !== undefined) + 1)
  const texts = values.map((value, index) => formatLiteral(value, decoded instanceof Invalid ? value : decoded[index]))

  const path = endpoint.name
    .split('.')
    .map((key) => (formatPropertyKey(key) === key ? `.${key}` : `[${quoteString(key)}]`))
  const call = `api${path.join('')}(${texts.join(', ')})`
  const options = { url: origin, ...(headers.length > 0 && { headers: Object.fromEntries(headers) }) }

  return [
    "import { createClient } from './client.ts'",
    '',
    `const api = createClient(${formatLiteral(options, options)})`,
    overload.signature.stream ? `for await (const value of ${call}) console.log(value)` : `console.log(await ${call})`,
  ].join('\n')
}

/**
 * Replaces each `{"_file": index}` reference with an empty `File` that has the chosen file's name. The client uploads a
 * file for each reference, so references beyond the limit on files stay as they are.
 */
function insertFiles(json: unknown, files: string[], budget: { left: number }): unknown {
  if (Array.isArray(json)) return json.map((item) => insertFiles(item, files, budget))
  if (!isObject(json)) return json

  const name = typeof json._file === 'string' ? files[Number(json._file)] : undefined
  if (name !== undefined && budget.left-- > 0) return new File([], name)
  return Object.fromEntries(Object.entries(json).map(([key, value]) => [key, insertFiles(value, files, budget)]))
}

/**
 * Formats a value as a TypeScript expression. `decoded` is the result of decoding `json` on the server. An instance of
 * one of the app's classes is written in its JSON form, because the client uses that form.
 */
export function formatLiteral(json: unknown, decoded: unknown): string {
  if (json instanceof File) return `new File([/* its content */], ${quoteString(json.name)})`
  if (decoded instanceof Date) return `new Date(${quoteString(decoded.toISOString())})`
  if (decoded instanceof URL) return `new URL(${quoteString(decoded.href)})`
  if (decoded instanceof Uint8Array) return `new Uint8Array([${decoded.join(', ')}])`
  if (typeof decoded === 'bigint') return `${decoded}n`
  if (json === null && decoded === undefined) return 'undefined'

  if (Array.isArray(json)) {
    const kind = getCollectionName(decoded)
    const items = kind || Array.isArray(decoded) ? [...(decoded as Iterable<unknown>)] : json
    // A set drops duplicates, so its items may no longer line up with the items of the JSON array.
    const list = `[${items.map((item, index) => formatLiteral(items.length === json.length ? json[index] : item, item)).join(', ')}]`
    return kind ? `new ${kind}(${list})` : list
  }
  if (!isObject(json)) return typeof json === 'string' ? quoteString(json) : String(json)

  const isPlain = isObject(decoded) && [Object.prototype, null].includes(Object.getPrototypeOf(decoded))
  const fields = Object.entries(json).map(
    ([key, value]) => `${formatKey(key)}: ${formatLiteral(value, isPlain ? getOwn(decoded, key) : value)}`,
  )
  return fields.length > 0 ? `{ ${fields.join(', ')} }` : '{}'
}

function getCollectionName(value: unknown): 'Set' | 'Map' | undefined {
  if (value instanceof Set) return 'Set'
  return value instanceof Map ? 'Map' : undefined
}

function formatKey(key: string): string {
  // In an object literal, a plain `__proto__` key would set the prototype.
  if (key === '__proto__') return "['__proto__']"
  return formatPropertyKey(key) === key ? key : quoteString(key)
}

function quoteString(text: string): string {
  const escaped = JSON.stringify(text)
    .slice(1, -1)
    .replace(invisibleCharacters, (each) => `\\u{${each.codePointAt(0)?.toString(16)}}`)
  return `'${escaped.replace(/\\.|'/g, (each) => ({ "'": "\\'", '\\"': '"' })[each] ?? each)}'`
}
