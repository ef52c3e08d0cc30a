import { pbkdf2 } from 'node:crypto'
import { setTimeout as pause } from 'node:timers/promises'
import { promisify } from 'node:util'
import type { Int, Max, MaxLength, Min } from 'kingpost'
import { type Child, toast } from 'kingpost/html'
import { ownUrl } from './collector.ts'

const loadTime = 20_000
const callers = 6
let isRunning = false

/** Stretches a text into a key: real work, whose cost the caller chooses. */
export async function stretch(text: string & MaxLength<100>, rounds: Int & Min<1> & Max<20_000>): Promise<string> {
  return (await promisify(pbkdf2)(text, 'dashboard', rounds, 16, 'sha256')).toString('hex')
}

/** Has a few callers call `stretch` over HTTP for a while. */
export function sendLoad(): Child {
  if (isRunning) return toast('The last load is still running.', 'error')

  isRunning = true
  const end = Date.now() + loadTime
  Promise.allSettled(Array.from({ length: callers }, () => keepCalling(end))).then(() => {
    isRunning = false
  })
  return toast(`Calling this server for ${loadTime / 1000} seconds.`)
}

/** Most calls are cheap. A few ask for more rounds than are allowed, and really fail. */
async function keepCalling(end: number): Promise<void> {
  while (Date.now() < end) {
    const rounds = Math.ceil(20_400 * Math.random() ** 4) || 1
    await (await fetch(new URL(`/api/stretch?text=load&rounds=${rounds}`, ownUrl))).arrayBuffer()
    await pause(Math.random() * 80)
  }
}
