import { PassThrough, type Readable } from 'node:stream'
import { timers } from '../../contract/workerd.ts'
import { fail } from '../../server/core/call/failure.ts'
import { createImmediateQueue } from '../../server/core/call/immediate-queue.ts'
import type { Limits } from '../../server/core/options/limits.ts'

/**
 * The bytes that a client must send within each `limits.stall` period. If one byte were enough, a very slow client
 * could hold a connection for days.
 */
export const minProgressBytes = 8192

/** How many milliseconds a client may keep sending a body that has been rejected. */
export const lingerTime = 5000

/** Reads the whole body. Resolves with undefined as soon as the body exceeds `limits.body`. */
export function collectBody(message: Readable, limits: Limits): Promise<Uint8Array | undefined> {
  return new Promise((resolve, reject) => {
    if (message.readableEnded) return resolve(new Uint8Array())
    if (message.destroyed) return reject(createTruncatedBodyError())

    const chunks: Buffer[] = []
    const stallTimer = new StallTimer(limits.stall, reject)

    message.on('data', (chunk: Buffer) => {
      if (stallTimer.add(chunk.length) <= limits.body) chunks.push(chunk)
      else resolve(stallTimer.stop())
    })
    message.on('end', () => {
      stallTimer.stop()
      resolve(chunks.length === 1 ? chunks[0] : Buffer.concat(chunks))
    })
    message.on('error', () => {
      stallTimer.stop()
      reject(createTruncatedBodyError())
    })
    message.resume()
  })
}

const runAfterThisTurn = createImmediateQueue()

/** Waits for a body of at most `minProgressBytes` that is read in one piece, and rejects after `limits.stall`. */
export function readWithStallTimeout(body: Promise<ArrayBuffer>, limits: Limits): Promise<Uint8Array | undefined> {
  return new Promise((resolve, reject) => {
    let stallTimer: StallTimer | undefined

    // Most small bodies arrive together with their headers, and then no timer is needed.
    const timerStart = runAfterThisTurn(() => {
      stallTimer = new StallTimer(limits.stall, reject)
    })
    body.then(
      (bytes) => {
        timerStart.run = undefined
        stallTimer?.stop()
        resolve(bytes.byteLength > limits.body ? undefined : Buffer.from(bytes))
      },
      () => {
        timerStart.run = undefined
        stallTimer?.stop()
        reject(createTruncatedBodyError())
      },
    )
  })
}

/** Returns the body as a stream that can be destroyed without closing the connection. */
export function streamBody(message: Readable, limits: Limits): Readable {
  const body = new PassThrough()
  // The client may have disconnected while the guards were running.
  if (message.destroyed) return body.destroy(createTruncatedBodyError())

  const stallTimer = new StallTimer(limits.stall, (failure) => {
    // If a slow disk is causing backpressure, the stall is not the client's fault.
    if (body.writableNeedDrain) stallTimer.restart()
    else body.destroy(failure as Error)
  })
  const count = (chunk: Buffer): number => stallTimer.add(chunk.length)

  message.on('error', () => body.destroy(createTruncatedBodyError())).on('end', () => stallTimer.stop())
  message.pipe(body)
  message.on('data', count)

  return body.on('close', () => {
    stallTimer.stop()
    message.off('data', count).unpipe(body)
  })
}

export function createTruncatedBodyError(): Error {
  return fail('INVALID_REQUEST', {
    message: 'The connection closed before the whole request body arrived.',
  }) as unknown as Error
}

/** Calls `onStall` when fewer than `minProgressBytes` arrive within `stall` milliseconds. */
class StallTimer {
  #timer: NodeJS.Timeout | undefined
  #total = 0
  #totalAtRefresh = 0

  constructor(stall: number, onStall: (failure: unknown) => void) {
    this.#timer = stall === Infinity ? undefined : timers.setTimeout(reportStall, stall, stall, onStall)
  }

  /** Counts a chunk, and returns the total number of bytes so far. */
  add(bytes: number): number {
    this.#total += bytes
    if (this.#total - this.#totalAtRefresh >= minProgressBytes) this.restart()
    return this.#total
  }

  restart(): void {
    this.#totalAtRefresh = this.#total
    this.#timer?.refresh()
  }

  stop(): undefined {
    timers.clearTimeout(this.#timer)
    this.#timer = undefined
  }
}

function reportStall(stall: number, onStall: (failure: unknown) => void): void {
  onStall(
    fail('TIMEOUT', {
      status: 408,
      message: `The request body arrived too slowly: fewer than ${minProgressBytes} bytes in ${stall} ms.`,
    }),
  )
}
