import type { Transform } from 'node:stream'
import zlib from 'node:zlib'

export type Coding = 'br' | 'zstd' | 'gzip'

/** How hard to try: for a body that the event loop waits for, for one in the thread pool, or for one that is kept. */
export type Effort = 'inline' | 'pooled' | 'kept'

interface Encoder {
  levels: Record<Effort, number>
  createOptions(level: number, size: number): object
  compressSync(body: string | Uint8Array, options: object): Uint8Array
  compress(body: string | Uint8Array, options: object, done: (error: Error | null, bytes: Uint8Array) => void): void
  createStream(options: object): Transform
}

/** Node has zstd from version 22.15 on, so the types of the oldest supported version do not declare it. */
interface Zstd {
  zstdCompressSync: Encoder['compressSync']
  zstdCompress: Encoder['compress']
  createZstdCompress: Encoder['createStream']
  constants: { ZSTD_c_compressionLevel: number }
}

const zstd = zlib as unknown as Zstd

const encoders: Record<Coding, Encoder> = {
  br: {
    // For a few kilobytes, quality 2 takes half the time of quality 4, and its output is about 3% larger.
    levels: { inline: 2, pooled: 4, kept: 6 },
    createOptions: (level, size) => ({
      params: {
        [zlib.constants.BROTLI_PARAM_QUALITY]: level,
        // The default window of 4 MiB makes the encoder allocate buffers that a smaller body never fills.
        [zlib.constants.BROTLI_PARAM_LGWIN]: Math.min(Math.ceil(Math.log2(size)) + 1, 22),
      },
    }),
    compressSync: zlib.brotliCompressSync,
    compress: zlib.brotliCompress,
    createStream: zlib.createBrotliCompress,
  },
  zstd: {
    levels: { inline: 3, pooled: 3, kept: 9 },
    createOptions: (level) => ({ params: { [zstd.constants.ZSTD_c_compressionLevel]: level } }),
    compressSync: zstd.zstdCompressSync,
    compress: zstd.zstdCompress,
    createStream: zstd.createZstdCompress,
  },
  gzip: {
    levels: { inline: 6, pooled: 6, kept: 9 },
    createOptions: (level) => ({ level }),
    compressSync: zlib.gzipSync,
    compress: zlib.gzip,
    createStream: zlib.createGzip,
  },
}

/** The codings that this runtime has, best first. For a small body, Brotli is about a tenth smaller than the others. */
const codings = (['br', 'zstd', 'gzip'] as const).filter((coding) => typeof encoders[coding].compress === 'function')

/** Returns the coding that an `Accept-Encoding` header gives the most weight (RFC 9110 section 12.5.3), if any. */
export function chooseCoding(acceptEncoding: string): Coding | undefined {
  const weights = new Map<string, number>()
  for (const item of acceptEncoding.toLowerCase().split(',')) {
    const end = item.indexOf(';')
    if (end < 0) weights.set(item.trim(), 1)
    else weights.set(item.slice(0, end).trim(), Number(/;\s*q\s*=([^;]*)/.exec(item)?.[1] ?? 1))
  }

  let chosen: Coding | undefined
  let highest = 0
  for (const coding of codings) {
    // Most clients that send `*` are older than zstd, so a client has to ask for zstd by name.
    const weight = weights.get(coding) ?? (coding === 'zstd' ? 0 : (weights.get('*') ?? 0))
    if (weight > highest) {
      chosen = coding
      highest = weight
    }
  }
  return (weights.get('identity') ?? 0) > highest ? undefined : chosen
}

export function compressInline(body: string | Uint8Array, coding: Coding): Uint8Array {
  const { levels, createOptions, compressSync } = encoders[coding]
  // An encoder's output buffer stays in memory until a full garbage collection, and by default it has 16 KiB.
  const chunkSize = Math.max(body.length >> 2, 64)
  return compressSync(body, { chunkSize, ...createOptions(levels.inline, body.length) })
}

/** Each encoder holds megabytes until its body is done, so in a burst the other bodies wait without an encoder. */
const maxPooled = 16
let pooledCount = 0
const waiting: (() => void)[] = []

export async function compressInPool(body: string | Uint8Array, coding: Coding, effort: Effort): Promise<Uint8Array> {
  const { levels, createOptions, compress } = encoders[coding]
  if (pooledCount < maxPooled) pooledCount++
  else await new Promise<void>((resolve) => waiting.push(resolve))

  try {
    return await new Promise((resolve, reject) =>
      compress(body, createOptions(levels[effort], body.length), (error, bytes) =>
        error ? reject(error) : resolve(bytes),
      ),
    )
  } finally {
    const next = waiting.shift()
    if (next) next()
    else pooledCount--
  }
}

export function createCompressionStream(size: number, coding: Coding): Transform {
  const { levels, createOptions, createStream } = encoders[coding]
  return createStream(createOptions(levels.pooled, size))
}
