const fileIds = new WeakMap<object, string>()

/**
 * Converts arguments to plain JSON for a query key. TanStack Query hashes a key with `JSON.stringify`, and matches a
 * partial key by its properties. Without this conversion it would throw for a bigint, and would treat all dates, all
 * sets or all maps as equal.
 */
export function toArgumentsKey(values: unknown[]): unknown[] {
  let length = values.length
  while (length > 0 && values[length - 1] === undefined) length--
  return Array.from(values.slice(0, length), (value) => toKeyPart(value, []))
}

function toKeyPart(value: unknown, ancestors: unknown[]): unknown {
  if (typeof value === 'bigint') return { $bigint: `${value}` }
  if (value === undefined || (typeof value === 'number' && !Number.isFinite(value))) return { $value: `${value}` }
  if (typeof value !== 'object' || value === null) return value
  if (ancestors.includes(value))
    throw new TypeError('An argument contains itself, so it cannot be part of a query key.')

  const convertChild = (each: unknown): unknown => toKeyPart(each, [...ancestors, value])
  // A set or a map becomes one sorted string, so that it matches only as a whole, and in any order.
  const serializeUnordered = (items: Iterable<unknown>): string =>
    `[${Array.from(items, (item) => JSON.stringify(convertChild(item))).sort()}]`

  if (value instanceof Date) return { $date: value.toJSON() }
  if (value instanceof Set) return { $set: serializeUnordered(value) }
  if (value instanceof Map) return { $map: serializeUnordered(value) }
  if (value instanceof URL) return { $url: value.href }
  if (value instanceof Uint8Array) return { $bytes: value.join() }
  if (value instanceof Blob) return { $file: getFileId(value) }
  if (Array.isArray(value)) return Array.from(value, convertChild)
  if ('toJSON' in value && typeof value.toJSON === 'function') return convertChild(value.toJSON())

  const entries = Object.entries(value)
    .filter(([, each]) => each !== undefined)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, each]) => [escapeName(name), convertChild(each)])
  return Object.fromEntries(entries)
}

/**
 * An extra `$` keeps the caller's property names distinct from tags such as `$date`. `__proto__` gets the prefix too,
 * because TanStack's hash would drop that key.
 */
export function escapeName(name: string): string {
  return /^\$|^__proto__$/.test(name) ? `$${name}` : name
}

/**
 * Identifies a file by object identity, because its content cannot be read synchronously. The id is random and not a
 * counter, because a persisted cache may outlive the page.
 */
function getFileId(file: object): string {
  const id = fileIds.get(file) ?? Math.random().toString(36).slice(2)
  fileIds.set(file, id)
  return id
}
