import { readFileSync, statSync } from 'node:fs'
import { join, relative, resolve, sep } from 'node:path'
import { deflateRawSync } from 'node:zlib'
import { filesToEmbed, foldersToEmbed, listOnDisk } from '../../contract/embedded.ts'
import type { Settings } from '../../server/core/options/settings.ts'

export interface StaticFolderReport {
  /** The folder's path, relative to the entry's folder. */
  path: string
  count: number
  bytes: number
  isEmbedded: boolean
}

/** The size limit for embedding a static folder, because embedded files stay in memory. */
const maxStaticBytes = 32 * 2 ** 20

/** Returns the files that a loaded app needs, in the form that `useEmbedded` takes. */
export function collectEmbeddedFiles(settings: Settings): {
  files: Record<string, string>
  folders: StaticFolderReport[]
} {
  const folders = listStaticFolders(settings)
  const paths = [
    ...filesToEmbed,
    ...[...foldersToEmbed].flatMap((use) => listFolderPaths(use.locate())),
    ...folders.filter(({ report }) => report.isEmbedded).flatMap(listFolderPaths),
  ]

  const entries = [...new Set(paths)].sort().map((path) => {
    const packed = statSync(path).isDirectory() ? '' : deflateRawSync(readFileSync(path)).toString('base64')
    return [toFileKey(settings.folder, path), packed]
  })
  return { files: Object.fromEntries(entries), folders: folders.map(({ report }) => report) }
}

export function listStaticFolders(settings: Settings): { path: string; names: string[]; report: StaticFolderReport }[] {
  return Object.values(settings.static ?? {}).map((given) => {
    const path = resolve(settings.folder, typeof given === 'string' ? given : given.folder)
    const names = listOnDisk(path)
    const bytes = names.reduce((sum, name) => sum + statSync(join(path, name)).size, 0)
    const report = { path: toFileKey(settings.folder, path) || '.', count: names.length, bytes }
    return { path, names, report: { ...report, isEmbedded: bytes <= maxStaticBytes } }
  })
}

/** Lists a folder and its files. */
export function listFolderPaths({ path, names }: { path: string; names: string[] }): string[] {
  return [path, ...names.map((name) => join(path, name))]
}

export function toFileKey(folder: string, path: string): string {
  return relative(folder, path).replaceAll(sep, '/')
}
