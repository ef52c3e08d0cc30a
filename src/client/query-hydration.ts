import { escapeName } from './query-keys.ts'

/**
 * Converts a query's data to plain JSON, in which dates, bigints, maps, sets, URLs, bytes and `undefined` are tagged.
 * Give it to a `QueryClient` as `defaultOptions.dehydrate.serializeData`.
 *
 * It throws for a file or a `Response`, so leave such a query out with `shouldDehydrateQuery`.
 */
export function serializeData(value: unknown): unknown {
  if (value === undefined) return { $undefined: true }
  if (typeof value === 'bigint') return { $bigint: `${value}` }
  if (typeof value === 'number' && !Number.isFinite(value)) return { $number: `${value}` }
  if (typeof value !== 'object' || value === null) return value

  if (Array.isArray(value)) return Array.from(value, serializeData)
  if (value instanceof Date) return { $date: serializeData(value.getTime()) }
  if (value instanceof Set) return { $set: Array.from(value, serializeData) }
  if (value instanceof Map) return { $map: Array.from(value, serializeData) }
  if (value instanceof URL) return { $url: value.href }
  if (value instanceof Uint8Array)
    return { $bytes: btoa(Array.from(value, (byte) => String.fromCharCode(byte)).join('')) }
  if (value instanceof Blob || value instanceof Response)
    throw new TypeError(
      'A query whose data is a file or a Response cannot be dehydrated. Leave it out with shouldDehydrateQuery.',
    )
  if ('toJSON' in value && typeof value.toJSON === 'function') return serializeData(value.toJSON())

  return Object.fromEntries(Object.entries(value).map(([name, each]) => [escapeName(name), serializeData(each)]))
}

/** Reverses `serializeData`. Give it to a `QueryClient` as `defaultOptions.hydrate.deserializeData`. */
export function deserializeData(json: unknown): unknown {
  if (Array.isArray(json)) return json.map(deserializeData)
  if (Object.prototype.toString.call(json) !== '[object Object]') return json

  const entries = Object.entries(json as object).map(([name, each]) => [name, deserializeData(each)] as const)
  const [tag, content] = entries[0] ?? []

  switch (tag) {
    case '$undefined':
      return undefined
    case '$bigint':
      return BigInt(content as string)
    case '$number':
      return Number(content)
    case '$date':
      return new Date(content as number)
    case '$set':
      return new Set(content as unknown[])
    case '$map':
      return new Map(content as [unknown, unknown][])
    case '$url':
      return new URL(content as string)
    case '$bytes':
      return Uint8Array.from(atob(content as string), (character) => character.charCodeAt(0))
    default:
      return Object.fromEntries(entries.map(([name, each]) => [name.replace(/^\$/, ''), each]))
  }
}
