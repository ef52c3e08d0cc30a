import { createHash } from 'node:crypto'
import { basename, extname } from 'node:path'
import { readEmbedded } from '../../contract/embedded.ts'

export interface StyleFile {
  type: string
  bytes: Uint8Array
}

const mediaTypes = new Map([
  ['.woff2', 'font/woff2'],
  ['.woff', 'font/woff'],
  ['.ttf', 'font/ttf'],
  ['.otf', 'font/otf'],
  ['.svg', 'image/svg+xml'],
  ['.png', 'image/png'],
  ['.jpg', 'image/jpeg'],
  ['.jpeg', 'image/jpeg'],
  ['.gif', 'image/gif'],
  ['.webp', 'image/webp'],
  ['.avif', 'image/avif'],
  ['.ico', 'image/x-icon'],
  ['.cur', 'image/x-icon'],
])

/** Matches each `url()`. Comments, imports and strings are matched too, so that a `url()` inside them is skipped. */
const urlPattern =
  /\/\*[\s\S]*?\*\/|@import\s+url\([^)]*\)|\burl\(\s*(?:"([^"]*)"|'([^']*)'|([^\s"'()]+))\s*\)|\\.|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'/gi

/** Stores a file under a name that includes its content hash, and returns that name. */
export function addFile(files: Map<string, StyleFile>, path: string, bytes: Uint8Array): string {
  const sanitize = (text: string) => text.replace(/[^a-z\d.]+/gi, '-').replace(/\.+/g, '.')
  const extension = extname(path).toLowerCase()
  const hash = createHash('sha256').update(bytes).digest('hex').slice(0, 12)
  const name = `${sanitize(basename(path, extname(path)))}-${hash}${sanitize(extension)}`

  files.set(name, { type: mediaTypes.get(extension) ?? 'application/octet-stream', bytes })
  return name
}

export function readStyleFile(path: string, referencedBy: string): Buffer {
  try {
    return readEmbedded(path)
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    const problem = code === 'ENOENT' ? 'does not exist' : `cannot be read (${code})`
    throw new Error(
      `${path}, named by ${referencedBy}, ${problem}. A path is relative to the stylesheet that holds it, or else to the app's folder.`,
      { cause: error },
    )
  }
}

/** Replaces the path of each relative `url()`. */
export function rewriteUrls(css: string, rename: (path: string) => string): string {
  return css.replace(urlPattern, (whole, double?: string, single?: string, bare?: string) => {
    const url = double ?? single ?? bare
    if (!url || /^([a-z][a-z\d+.-]*:|[/#?])/i.test(url)) return whole

    const fragment = /#[\w-]+$/.exec(url)?.[0] ?? ''
    const path = url.replace(/[?#].*/, '').replace(/(%[\da-f]{2})+/gi, decodeBytes)
    return `url("${rename(path)}${fragment}")`
  })
}

/** Replaces each reference to one of these files with a `data:` URL. */
export function embedFiles(css: string, files: Map<string, StyleFile>): string {
  return css.replace(/url\("([\w.-]+)(?=["#])/g, (whole, name: string) => {
    const file = files.get(name)
    return file ? `url("data:${file.type};base64,${Buffer.from(file.bytes).toString('base64')}` : whole
  })
}

function decodeBytes(escapes: string): string {
  return Buffer.from(escapes.replaceAll('%', ''), 'hex').toString()
}
