import { sendsBytes, sendsCollections, usesFiles } from './features.ts'

/**
 * Serializes a value that may contain types that JSON lacks: bigints, sets, maps and bytes. Each file is appended to
 * `files`, and a reference takes its position in the JSON.
 */
export function stringify(value: unknown, files?: Blob[]): string | undefined {
  return JSON.stringify(value, function (this: Record<string, unknown>, key: string, json: unknown): unknown {
    // `json` is the result of `toJSON`, which turns a Buffer into an object and an invalid date into null.
    const original = this[key]

    if (usesFiles && files && original instanceof Blob) return { _file: String(files.push(original) - 1) }
    if (sendsBytes && original instanceof Uint8Array)
      return btoa(Array.from(original, (byte) => String.fromCharCode(byte)).join(''))
    if (sendsCollections && (original instanceof Set || original instanceof Map))
      return Array.from(original as Iterable<unknown>)
    if ((typeof original === 'number' || original instanceof Date) && !Number.isFinite(+original)) {
      throw new TypeError(`${original} has no JSON form`)
    }
    return typeof json === 'bigint' ? `${json}` : json
  })
}
