import type { IncomingMessage } from 'node:http'
import { PassThrough, type Readable } from 'node:stream'
import type { Limits } from '../core/app-options.ts'
import { fail } from '../core/failure.ts'

/** What a sender must deliver within each `limits.stall`. Were it a single byte, a trickle could hold a connection for days. */
const leastProgress = 8192

export function collectBody(message: IncomingMessage, limits: Limits): Promise<Uint8Array | undefined> {
  return new Promise((resolve, reject) => {
    if (message.readableEnded) return resolve(new Uint8Array())
    if (message.destroyed) return reject(cutShort())

    const chunks: Buffer[] = []
    const pace = new Pace(limits.stall, reject)

    message.on('data', (chunk: Buffer) => {
      if (pace.add(chunk.length) <= limits.body) chunks.push(chunk)
      else resolve(pace.stop())
    })
    message.on('end', () => {
      pace.stop()
      resolve(chunks.length === 1 ? chunks[0] : Buffer.concat(chunks))
    })
    message.on('error', () => {
      pace.stop()
      reject(cutShort())
    })
    message.resume()
  })
}

export function streamBody(message: IncomingMessage, limits: Limits): Readable {
  const body = new PassThrough()
  const pace = new Pace(limits.stall, (failure) => body.destroy(failure as Error))
  const count = (chunk: Buffer): number => pace.add(chunk.length)

  // The caller may have left while the guards were at work.
  if (message.destroyed) return body.on('close', () => pace.stop()).destroy(cutShort())

  message.on('error', () => body.destroy(cutShort())).on('end', () => pace.stop())
  message.pipe(body)
  message.on('data', count)

  return body.on('close', () => {
    pace.stop()
    message.off('data', count).unpipe(body)
  })
}

function cutShort(): Error {
  return fail('INVALID_REQUEST', { message: 'The body was cut short.' }) as unknown as Error
}

/** Watches how fast a body comes in. */
class Pace {
  #timer: NodeJS.Timeout | undefined
  #total = 0
  #totalAtRefresh = 0

  constructor(stall: number, onStall: (failure: unknown) => void) {
    this.#timer = stall === Infinity ? undefined : setTimeout(reportStall, stall, stall, onStall)
  }

  /** Gives the bytes so far. */
  add(bytes: number): number {
    this.#total += bytes
    if (this.#total - this.#totalAtRefresh >= leastProgress) {
      this.#totalAtRefresh = this.#total
      this.#timer?.refresh()
    }
    return this.#total
  }

  stop(): undefined {
    clearTimeout(this.#timer)
    this.#timer = undefined
  }
}

function reportStall(stall: number, onStall: (failure: unknown) => void): void {
  onStall(
    fail('TIMEOUT', { status: 408, message: `The body came too slowly: under ${leastProgress} bytes in ${stall} ms.` }),
  )
}
