import { setTimeout as sleep } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'

setFlagsFromString('--expose-gc')
const collect = runInNewContext('gc')

/** Bytes in use after garbage collection. Freed pages go back to the system a moment later, hence the pauses. */
export async function settledMemory() {
  for (let pass = 0; pass < 3; pass++) {
    collect()
    await sleep(200)
  }
  const { rss, heapUsed } = process.memoryUsage()
  return { rss, heap: heapUsed }
}

/** Milliseconds of processor time that this process has used. */
export function processorTime() {
  const { user, system } = process.cpuUsage()
  return (user + system) / 1000
}
