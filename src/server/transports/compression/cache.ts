import type { StaticFile } from '../../core/call/exchange.ts'
import { type Coding, compressInPool } from './codings.ts'

type Content = string | Uint8Array

interface Entry {
  /** For a body in memory, the content that was compressed. A file's key already changes with its content. */
  source: Content | undefined
  compressed: Promise<Uint8Array>
  bytes: number
}

/** The approximate overhead of one entry. Counting it also limits the number of entries. */
const entryBytes = 1024

/** Keeps the compressed forms of static content. When it is full, it evicts the least recently used. */
export class CompressionCache {
  /** A map keeps the order of insertion, so the first entry is the one that was used longest ago. */
  readonly #entries = new Map<string, Entry>()
  readonly #maxBytes: number
  #bytes = 0

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes
  }

  compressFile(file: StaticFile, coding: Coding): Promise<Uint8Array> {
    return this.#get(`${coding} file ${file.version}`, undefined, async () =>
      compressInPool(await file.read(), coding, 'kept'),
    )
  }

  /** The name only finds a candidate. The content is compared too, so a changed body never gets an old result. */
  compressContent(name: string, content: Content, coding: Coding): Promise<Uint8Array> {
    return this.#get(`${coding} ${content.length} ${name}`, content, () => compressInPool(content, coding, 'kept'))
  }

  #get(key: string, source: Content | undefined, compress: () => Promise<Uint8Array>): Promise<Uint8Array> {
    const found = this.#entries.get(key)
    this.#delete(key)
    if (found && isSameContent(found.source, source)) return this.#add(key, found).compressed

    // Bytes are copied, because their owner may change them later. The promise is stored at once, so that a burst of
    // first requests shares one compression.
    const entry: Entry = this.#add(key, {
      source: source instanceof Uint8Array ? new Uint8Array(source) : source,
      bytes: entryBytes + key.length + (source === undefined ? 0 : Buffer.byteLength(source)),
      compressed: compress().then(
        (output) => {
          // A small result is a view of a larger buffer, which would stay in memory with it.
          const compressed = Buffer.from(new Uint8Array(output).buffer)
          if (this.#entries.get(key) !== entry) return compressed

          this.#delete(key)
          entry.bytes += compressed.length
          this.#add(key, entry)
          return compressed
        },
        (error) => {
          if (this.#entries.get(key) === entry) this.#delete(key)
          throw error
        },
      ),
    })
    return entry.compressed
  }

  #add(key: string, entry: Entry): Entry {
    this.#entries.set(key, entry)
    this.#bytes += entry.bytes

    for (const oldest of this.#entries.keys()) {
      if (this.#bytes <= this.#maxBytes) break
      this.#delete(oldest)
    }
    return entry
  }

  #delete(key: string): void {
    this.#bytes -= this.#entries.get(key)?.bytes ?? 0
    this.#entries.delete(key)
  }
}

function isSameContent(one: Content | undefined, other: Content | undefined): boolean {
  return one instanceof Uint8Array && other instanceof Uint8Array ? Buffer.compare(one, other) === 0 : one === other
}
