import { readdirSync, readFileSync } from 'node:fs'
import { join, resolve, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { inflateRawSync } from 'node:zlib'

/** In a built server: its files, by the path that each would have on disk. Text is still deflated and in base64. */
const embedded = new Map<string, string | Buffer>()

/** Every file and folder that a built server of this app would need, as far as the app has run. */
export const filesToEmbed: Set<string> = new Set()

/** Some files that go wherever the app does. */
export interface EmbeddedFolder {
  /** Paths inside the folder, with forward slashes, sorted. */
  readonly names: string[]
  /** It throws for a name that is not one of them. */
  read(name: string): Buffer
}

/**
 * The files in and below a folder, which `kingpost build` puts into the server. Call it as the module loads.
 *
 * @example const templates = embedFolder(new URL('./templates', import.meta.url), /\.txt$/)
 */
export function embedFolder(folder: URL, pattern: RegExp = /./): EmbeddedFolder {
  if (!(folder instanceof URL))
    throw new TypeError("embedFolder() takes a URL, as in new URL('./folder', import.meta.url).")

  const path = resolve(fileURLToPath(folder))
  const names = (embeddedIn(path) ?? listOnDisk(path)).filter((name) => name.search(pattern) >= 0).sort()
  for (const name of ['', ...names]) filesToEmbed.add(join(path, name))

  return {
    names,
    read(name) {
      if (!names.includes(name)) throw new RangeError(`${JSON.stringify(name)} is not one of the files of ${path}.`)
      return readEmbedded(join(path, name))
    },
  }
}

/** Reads from the built server, or else from disk. */
export function readEmbedded(path: string): Buffer {
  const stored = embedded.get(path)
  if (stored instanceof Buffer) return stored

  const bytes = stored === undefined ? readFileSync(path) : inflateRawSync(Buffer.from(stored as string, 'base64'))
  if (stored === undefined) filesToEmbed.add(path)
  else embedded.set(path, bytes)
  return bytes
}

/** The names below a folder, if the built server has it. */
export function embeddedIn(folder: string): string[] | undefined {
  if (!embedded.has(folder)) return undefined

  const start = folder + sep
  const inside = [...embedded].filter(([path, stored]) => stored !== '' && path.startsWith(start))
  return inside.map(([path]) => path.slice(start.length).replaceAll(sep, '/'))
}

/** The first thing that a built server does. Paths start at its own folder. A folder that is there in full has an empty entry. */
export function useEmbedded(home: string, files: Record<string, string>): void {
  for (const [path, packed] of Object.entries(files)) embedded.set(resolve(home, path), packed)
}

/** With no dotfile, and following no link. */
export function listOnDisk(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    if (entry.name.startsWith('.')) return []
    if (entry.isDirectory()) return listOnDisk(join(folder, entry.name)).map((name) => `${entry.name}/${name}`)
    return entry.isFile() ? [entry.name] : []
  })
}
