import { setImmediate } from 'node:timers'
import { isWorkerd } from '../../contract/workerd.ts'

/**
 * A larger batch is no faster. Its requests stay in memory together, and V8 grows its young generation when many
 * objects survive a garbage collection.
 */
const maxBatchSize = 16

let batch: Promise<void> | undefined
let batchSize = 0
let releaseBatch: (() => void) | undefined
let isScheduled = false

/**
 * Resolves once Node has read every ready socket, or else a full batch of requests. Replying after the reads, and not
 * between them, serves a fifth more calls under load.
 *
 * The requests share a promise and not a list of callbacks, so that each keeps its own async context.
 */
export function waitForReads(): Promise<void> {
  // On Workers, nothing that waits may be shared between requests.
  if (isWorkerd) return new Promise((resolve) => setImmediate(resolve))

  // The caller's own body has not been parsed yet, so the caller always joins the next batch.
  if (batchSize === maxBatchSize) endBatch()
  if (!isScheduled) setImmediate(endTurn)
  isScheduled = true
  batchSize++

  batch ??= new Promise((resolve) => {
    releaseBatch = resolve
  })
  return batch
}

function endTurn(): void {
  isScheduled = false
  endBatch()
}

function endBatch(): void {
  releaseBatch?.()
  batch = releaseBatch = undefined
  batchSize = 0
}
