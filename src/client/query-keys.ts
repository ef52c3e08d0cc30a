const fileIds = new WeakMap<object, string>()

/**
 * Arguments as plain JSON. TanStack Query hashes a key with `JSON.stringify`, and matches a part of one by its
 * properties, so it would throw for a bigint, and take all dates, sets or maps for the same.
 */
export function keyOfArguments(values: unknown[]): unknown[] {
  let length = values.length
  while (length > 0 && values[length - 1] === undefined) length--
  return Array.from(values.slice(0, length), (value) => keyOf(value, []))
}

function keyOf(value: unknown, outer: unknown[]): unknown {
  if (typeof value === 'bigint') return { $bigint: `${value}` }
  if (value === undefined || (typeof value === 'number' && !Number.isFinite(value))) return { $value: `${value}` }
  if (typeof value !== 'object' || value === null) return value
  if (outer.includes(value)) throw new TypeError('An argument contains itself, so it can have no query key.')

  const inner = (each: unknown): unknown => keyOf(each, [...outer, value])
  // As one text, so that a set or a map matches only as a whole, and in any order.
  const whole = (items: Iterable<unknown>): string =>
    `[${Array.from(items, (item) => JSON.stringify(inner(item))).sort()}]`

  if (value instanceof Date) return { $date: value.toJSON() }
  if (value instanceof Set) return { $set: whole(value) }
  if (value instanceof Map) return { $map: whole(value) }
  if (value instanceof URL) return { $url: value.href }
  if (value instanceof Uint8Array) return { $bytes: value.join() }
  if (value instanceof Blob) return { $file: idOfFile(value) }
  if (Array.isArray(value)) return Array.from(value, inner)
  if ('toJSON' in value && typeof value.toJSON === 'function') return inner(value.toJSON())

  // One more `$` keeps a caller's names apart from those above. TanStack's hash would lose `__proto__`.
  const entries = Object.entries(value)
    .filter(([, each]) => each !== undefined)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, each]) => [/^\$|^__proto__$/.test(name) ? `$${name}` : name, inner(each)])
  return Object.fromEntries(entries)
}

/** A file's content cannot be read at once, so it is known by its identity. By chance, as a cache may outlive the page. */
function idOfFile(file: object): string {
  const id = fileIds.get(file) ?? Math.random().toString(36).slice(2)
  fileIds.set(file, id)
  return id
}
