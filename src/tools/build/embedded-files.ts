import { readFileSync, statSync } from 'node:fs'
import { join, relative, resolve, sep } from 'node:path'
import { deflateRawSync } from 'node:zlib'
import { filesToEmbed, listOnDisk } from '../../contract/embedded.ts'
import { packageRoot } from '../../contract/package.ts'
import type { Settings } from '../../server/core/options/settings.ts'
import { resolveTailwindFiles } from '../../web/css/source.ts'

export interface StaticFolderReport {
  /** The folder's path, relative to the entry's folder. */
  path: string
  count: number
  bytes: number
  isEmbedded: boolean
}

/** The size limit for embedding a static folder, because embedded files stay in memory. */
const maxStaticBytes = 32 * 2 ** 20

/** Kingpost reads these files only when a request needs them, so loading the app does not reveal them. */
const lazyKingpostFiles = /^(assets\/|icons\/|client\/[\w-]+\.js$|web\/explorer\/classes\.json$)/

/** Returns the files that a loaded app needs, in the form that `useEmbedded` takes. */
export function collectEmbeddedFiles(settings: Settings): {
  files: Record<string, string>
  folders: StaticFolderReport[]
} {
  const dist = join(packageRoot, 'dist')
  const own = listOnDisk(dist).flatMap((name) => (lazyKingpostFiles.test(name) ? join(dist, name) : []))
  const paths = new Set([...filesToEmbed, ...own, join(dist, 'assets'), ...Object.values(resolveTailwindFiles())])
  const toKey = (path: string): string => relative(settings.folder, path).replaceAll(sep, '/')
  const files: Record<string, string> = {}

  const folders = Object.values(settings.static ?? {}).map((given): StaticFolderReport => {
    const folder = resolve(settings.folder, typeof given === 'string' ? given : given.folder)
    const inside = listOnDisk(folder).map((name) => join(folder, name))
    const bytes = inside.reduce((sum, path) => sum + statSync(path).size, 0)
    const isEmbedded = bytes <= maxStaticBytes

    if (isEmbedded) for (const path of [folder, ...inside]) paths.add(path)
    return { path: toKey(folder) || '.', count: inside.length, bytes, isEmbedded }
  })

  for (const path of [...paths].sort())
    files[toKey(path)] = statSync(path).isDirectory() ? '' : deflateRawSync(readFileSync(path)).toString('base64')
  return { files, folders }
}
