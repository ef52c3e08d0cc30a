import { readFileSync, statSync } from 'node:fs'
import { join, relative, resolve, sep } from 'node:path'
import { deflateRawSync } from 'node:zlib'
import { filesToEmbed, listOnDisk } from '../../contract/embedded.ts'
import { packageRoot } from '../../contract/package.ts'
import type { Settings } from '../../server/core/options/settings.ts'
import { resolveTailwindFiles } from '../../web/css/source.ts'

export interface StaticReport {
  /** From the entry's folder. */
  path: string
  count: number
  bytes: number
  isEmbedded: boolean
}

/** What is embedded stays in memory. */
const maxStaticBytes = 32 * 2 ** 20

/** Kingpost reads these only when a request needs them, so loading the app does not tell of them. */
const ownFiles = /^(assets\/|icons\/|client\/[\w-]+\.js$|web\/explorer\/classes\.json$)/

/** The files that a loaded app needs, as `useEmbedded` takes them. */
export function gatherFiles(settings: Settings): { files: Record<string, string>; folders: StaticReport[] } {
  const dist = join(packageRoot, 'dist')
  const own = listOnDisk(dist).flatMap((name) => (ownFiles.test(name) ? join(dist, name) : []))
  const paths = new Set([...filesToEmbed, ...own, join(dist, 'assets'), ...Object.values(resolveTailwindFiles())])
  const keyOf = (path: string): string => relative(settings.folder, path).replaceAll(sep, '/')
  const files: Record<string, string> = {}

  const folders = Object.values(settings.static ?? {}).map((given): StaticReport => {
    const folder = resolve(settings.folder, typeof given === 'string' ? given : given.folder)
    const inside = listOnDisk(folder).map((name) => join(folder, name))
    const bytes = inside.reduce((sum, path) => sum + statSync(path).size, 0)
    const isEmbedded = bytes <= maxStaticBytes

    if (isEmbedded) for (const path of [folder, ...inside]) paths.add(path)
    return { path: keyOf(folder) || '.', count: inside.length, bytes, isEmbedded }
  })

  for (const path of [...paths].sort())
    files[keyOf(path)] = statSync(path).isDirectory() ? '' : deflateRawSync(readFileSync(path)).toString('base64')
  return { files, folders }
}
