import type { Stats } from 'node:fs'
import { readFile, stat } from 'node:fs/promises'
import type { StaticFile } from '../../core/call/exchange.ts'

/**
 * Describes a file so that its compressed form can be kept. Returns undefined for a file that has only just changed,
 * because a second change within the same tick of the file system's clock would leave its times as they are.
 */
export function describeStaticFile(path: string, stats: Stats): StaticFile | undefined {
  // Some file systems count in steps of one or two seconds.
  const tick = stats.ctimeMs % 1000 === 0 ? 2000 : 20
  if (Math.abs(Date.now() - stats.ctimeMs) <= tick) return undefined

  const version = formatVersion(path, stats)
  return {
    version,

    async read() {
      const bytes = await readFile(path)
      if (formatVersion(path, await stat(path)) !== version) throw new Error(`${path} changed while it was read.`)
      return bytes
    },
  }
}

/** A deployment may give every file the same `mtime`, but it cannot choose `ctime`. */
function formatVersion(path: string, { ino, size, mtimeMs, ctimeMs }: Stats): string {
  return `${ino} ${size} ${mtimeMs} ${ctimeMs} ${path}`
}
