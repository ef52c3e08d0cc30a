// Tells whether a file has changed, without reading the file.
import { type Stats, statSync } from 'node:fs'

/**
 * Returns a text that changes when the file is saved. It is empty for a missing file. A pipe has a fixed stamp, because
 * reading an `.env` pipe changes its times.
 */
export function readStamp(file: string): string {
  const stats = readStats(file)
  if (!stats) return ''
  return stats.isFile() ? `${stats.mtimeMs} ${stats.size} ${stats.ino}` : 'not a file'
}

/** A file with a time in the future does not count, because it would seem to change again and again. */
export function hasChangedSince(time: number, file: string): boolean {
  const changed = readStats(file)?.mtimeMs ?? 0
  return changed > time + 1 && changed <= Date.now() + 1
}

export function readStats(file: string): Stats | undefined {
  try {
    return statSync(file, { throwIfNoEntry: false })
  } catch {
    // A file may have taken the place of a folder on the path.
    return undefined
  }
}
