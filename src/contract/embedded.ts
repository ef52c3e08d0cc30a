// A built server and a generated server module carry the app's files with them. The functions here read such a file from
// memory there, and from disk everywhere else.
import { readdirSync, readFileSync } from 'node:fs'
import { join, resolve, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { inflateRawSync } from 'node:zlib'
import { findMovedPath } from './moved-paths.ts'
import { share } from './shared-state.ts'

/**
 * The embedded files, by the path that each would have on disk. A string is a file that has not been read yet, in base64.
 * It is deflated unless it starts with `plainMark`. A folder that is embedded completely has an empty string.
 */
const embedded = share('embedded files', () => new Map<string, string | Buffer>())

/** Two versions of zlib may deflate a file differently, so a module that is committed holds its files as they are. */
export const plainMark = '='

/** The files that the app has read so far. */
export const filesToEmbed: Set<string> = share('files to embed', () => new Set())

/** A call of `embedFolder`. */
export interface FolderUse {
  pattern: string
  /** Finds the folder and its files. Throws if there is no such folder. */
  locate(): { path: string; names: string[] }
  wasRead: boolean
}

export const foldersToEmbed: Set<FolderUse> = share('folders to embed', () => new Set())

/** The paths of the folders that generated modules hold for `embedFolder`, by the pattern that each was listed with. */
const movedFolders = share('moved folders', () => new Map<string, string[]>())

/** A folder of files that are available both in development and in a built server. */
export interface EmbeddedFolder {
  /** The sorted paths of the files inside the folder, with forward slashes. */
  readonly names: string[]
  /** Returns the content of a file. Throws if `name` is not in `names`. */
  read(name: string): Buffer
}

/**
 * Returns the files in a folder and its subfolders, and makes `kingpost build` and `kingpost generate --server` embed
 * them. Call it while the module loads. Dotfiles and symbolic links are skipped.
 *
 * @param folder The folder's URL.
 * @param pattern Only files whose paths match are included. Default: every file.
 * @example
 * ```ts
 * import { embedFolder } from 'kingpost'
 *
 * const templates = embedFolder(new URL('./templates', import.meta.url), /\.txt$/)
 *
 * export const readWelcome = () => templates.read('welcome.txt').toString()
 * ```
 */
export function embedFolder(folder: URL, pattern: RegExp = /./): EmbeddedFolder {
  if (!(folder instanceof URL))
    throw new TypeError("embedFolder() takes a URL, as in new URL('./folder', import.meta.url).")

  // The folder is located at its first use, because a generated module runs after the entry that it imports.
  let found: ReturnType<FolderUse['locate']> | undefined
  const use: FolderUse = {
    pattern: String(pattern),
    locate: () => (found ??= locateFolder(folder, pattern)),
    wasRead: false,
  }
  foldersToEmbed.add(use)

  return {
    get names() {
      use.wasRead = true
      return use.locate().names
    },

    read(name) {
      use.wasRead = true
      const { path, names } = use.locate()
      if (!names.includes(name)) throw new RangeError(`${JSON.stringify(name)} is not one of the files of ${path}.`)
      return readFromMemory(join(path, name)) ?? readFileSync(join(path, name))
    },
  }
}

/** Another bundler changes `import.meta.url`, so a folder with no files may be one that a generated module holds. */
function locateFolder(url: URL, pattern: RegExp): ReturnType<FolderUse['locate']> {
  const candidates = movedFolders.get(String(pattern)) ?? []
  const moved = findMovedPath(url, candidates) ?? candidates.at(-1)
  const list = (path: string): ReturnType<FolderUse['locate']> => ({
    path,
    names: (listEmbedded(path) ?? listOnDisk(path)).filter((name) => name.search(pattern) >= 0).sort(),
  })

  try {
    const found = list(resolve(fileURLToPath(url)))
    return found.names.length === 0 && moved ? list(moved) : found
  } catch (error) {
    if (!moved) throw error
    return list(moved)
  }
}

/** Reads an embedded file, or else reads the file from disk. */
export function readEmbedded(path: string): Buffer {
  const stored = readFromMemory(path)
  if (stored) return stored

  const bytes = readFileSync(path)
  filesToEmbed.add(path)
  return bytes
}

function readFromMemory(path: string): Buffer | undefined {
  const stored = embedded.get(path)
  if (typeof stored !== 'string') return stored

  const isPlain = stored.startsWith(plainMark)
  const bytes = isPlain ? Buffer.from(stored.slice(1), 'base64') : inflateRawSync(Buffer.from(stored, 'base64'))
  embedded.set(path, bytes)
  return bytes
}

/** Lists the embedded files below a folder. Returns undefined if the folder is not embedded. */
export function listEmbedded(folder: string): string[] | undefined {
  if (!embedded.has(folder)) return undefined

  const start = folder + sep
  const inside = [...embedded].filter(([path, stored]) => stored !== '' && path.startsWith(start))
  return inside.map(([path]) => path.slice(start.length).replaceAll(sep, '/'))
}

/** Registers embedded files, by their paths from `home`. */
export function useEmbedded(home: string, files: Record<string, string>): void {
  for (const [path, packed] of Object.entries(files)) embedded.set(resolve(home, path), packed)
}

/** Registers an embedded folder as the one to use for a call of `embedFolder` whose own folder is gone. */
export function useMovedFolder(pattern: string, path: string): void {
  movedFolders.set(pattern, [...(movedFolders.get(pattern) ?? []).filter((each) => each !== path), path])
}

/** Lists the files below a folder. It skips dotfiles, and follows no symbolic links. */
export function listOnDisk(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    if (entry.name.startsWith('.')) return []
    if (entry.isDirectory()) return listOnDisk(join(folder, entry.name)).map((name) => `${entry.name}/${name}`)
    return entry.isFile() ? [entry.name] : []
  })
}
