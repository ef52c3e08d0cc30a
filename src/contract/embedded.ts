// `kingpost build` embeds files in the built server. The functions here read such a file from memory in a built server,
// and from disk everywhere else.
import { readdirSync, readFileSync } from 'node:fs'
import { join, resolve, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { inflateRawSync } from 'node:zlib'
import { share } from './shared-state.ts'

/**
 * The files of a built server, by the path that each would have on disk. A string is a file that has not been read yet,
 * and is still deflated and in base64.
 */
const embedded = new Map<string, string | Buffer>()

/** The files of the built server that was loaded last. A copy of Kingpost inside one of its libraries reads them too. */
const latestServer = share('built server', () => ({ embedded }))

/** The files and folders that the app has used so far. `kingpost build` embeds them. */
export const filesToEmbed: Set<string> = share('files to embed', () => new Set())

/** A folder of files that are available both in development and in a built server. */
export interface EmbeddedFolder {
  /** The sorted paths of the files inside the folder, with forward slashes. */
  readonly names: string[]
  /** Returns the content of a file. Throws if `name` is not in `names`. */
  read(name: string): Buffer
}

/**
 * Returns the files in a folder and its subfolders, and makes `kingpost build` embed them in the server. Call it while
 * the module loads.
 *
 * @example const templates = embedFolder(new URL('./templates', import.meta.url), /\.txt$/)
 */
export function embedFolder(folder: URL, pattern: RegExp = /./): EmbeddedFolder {
  if (!(folder instanceof URL))
    throw new TypeError("embedFolder() takes a URL, as in new URL('./folder', import.meta.url).")

  if (embedded.size === 0) for (const [path, stored] of latestServer.embedded) embedded.set(path, stored)

  const path = resolve(fileURLToPath(folder))
  const names = (listEmbedded(path) ?? listOnDisk(path)).filter((name) => name.search(pattern) >= 0).sort()
  for (const name of ['', ...names]) filesToEmbed.add(join(path, name))

  return {
    names,
    read(name) {
      if (!names.includes(name)) throw new RangeError(`${JSON.stringify(name)} is not one of the files of ${path}.`)
      return readEmbedded(join(path, name))
    },
  }
}

/** Reads a file that is embedded in the built server, or else reads it from disk. */
export function readEmbedded(path: string): Buffer {
  const stored = embedded.get(path)
  if (stored instanceof Buffer) return stored

  const bytes = stored === undefined ? readFileSync(path) : inflateRawSync(Buffer.from(stored as string, 'base64'))
  if (stored === undefined) filesToEmbed.add(path)
  else embedded.set(path, bytes)
  return bytes
}

/** Lists the embedded files below a folder. Returns undefined if the folder is not embedded. */
export function listEmbedded(folder: string): string[] | undefined {
  if (!embedded.has(folder)) return undefined

  const start = folder + sep
  const inside = [...embedded].filter(([path, stored]) => stored !== '' && path.startsWith(start))
  return inside.map(([path]) => path.slice(start.length).replaceAll(sep, '/'))
}

/**
 * Registers the embedded files. A built server calls this first. Paths are relative to `home`, the server's own folder.
 * A folder that is embedded completely has an entry with an empty string.
 */
export function useEmbedded(home: string, files: Record<string, string>): void {
  for (const [path, packed] of Object.entries(files)) embedded.set(resolve(home, path), packed)
  latestServer.embedded = embedded
}

/** Lists the files below a folder. It skips dotfiles, and follows no symbolic links. */
export function listOnDisk(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    if (entry.name.startsWith('.')) return []
    if (entry.isDirectory()) return listOnDisk(join(folder, entry.name)).map((name) => `${entry.name}/${name}`)
    return entry.isFile() ? [entry.name] : []
  })
}
