// Builds an app's stylesheets with Tailwind.
//
// The app's code is scanned for candidate class names (candidates.ts). The candidates that Tailwind knows are the
// "seed". At start-up the seed is compiled with the theme and the app's CSS (source.ts, compiler.ts) into the
// stylesheet that most pages link. A render can also produce classes that the scan did not find, called "extras"
// (extras.ts). Such a page links a stylesheet of the seed plus its extras, which is compiled on demand.

import { createHash } from 'node:crypto'
import { LRUCache } from 'lru-cache'
import { isWellFormed } from './class-names.ts'
import { createCompiler } from './compiler.ts'
import { createExtraClassFinder } from './extras.ts'
import { createSource, type StyleOptions } from './source.ts'
import { embedFiles, type StyleFile } from './style-files.ts'

export type { StyleOptions }

export interface Styles {
  /** A hash of all inputs of the seeded stylesheet. Every instance of an app has the same hash. */
  hash: string
  /** The candidates that matter: the seed, and the names of variables. */
  names: string[]
  /** Takes whole `class` values, and returns their Tailwind classes that are not in the seed, sorted. */
  findExtraClasses(classAttributes: Iterable<string>): string[] | Promise<string[]>
  /** Returns the stylesheet of the seed plus these extras. Rejects with `StylesBusyError` if the queue is full. */
  getSheet(extras: string[]): Promise<string>
  /** Returns a stylesheet with only these classes, and with its files embedded. It is safe inside `<style>`. */
  getInlineSheet(classAttributes: Iterable<string>): Promise<string>
  /** The fonts and images that the stylesheet refers to by a bare name. Serve them in the same folder. */
  files: Map<string, StyleFile>
  /** The remote origins that a Content Security Policy must allow. */
  origins: { styles: string[]; fonts: string[] }
  /** The absolute paths of the files that were read. */
  sources: string[]
}

export class StylesBusyError extends Error {
  override name = 'StylesBusyError'
}

const maxWaiting = 32
const maxCachedCharacters = 8_000_000

/** A class that is not in the source may come from a visitor: in a page's data, or in the stylesheet's URL. */
const classLimits = { each: 128, total: Infinity }
const sheetLimits = { ...classLimits, total: 4000 }

export async function createStyles(options: StyleOptions, candidates: string[]): Promise<Styles> {
  const source = createSource(options)
  const compiler = await createCompiler(source)

  const names = [...new Set(candidates)].filter(isWellFormed).sort()
  const seed = new Set(await compiler.filterClasses(names))
  // Tailwind emits a theme variable only if it knows of a use, such as `var(--color-red-500)` in a style attribute.
  const variables = names.filter((name) => name.startsWith('--'))
  const build = (classes: string[]) => compiler.build([...variables, ...classes])
  const seededSheet = await build([...seed])

  const cache = new LRUCache<string, string>({
    max: 500,
    maxSize: maxCachedCharacters,
    sizeCalculation: (sheet, key) => sheet.length + key.length,
  })
  const waiting = new Map<string, Promise<string>>()
  let queueTail: Promise<unknown> = Promise.resolve()

  async function getSheet(extras: string[]): Promise<string> {
    const wanted = [...new Set(extras)].filter((name) => !seed.has(name) && isWellFormed(name)).sort()
    if (wanted.length === 0) return seededSheet

    const key = `sheet ${wanted.join(' ')}`
    const existing = cache.get(key) ?? waiting.get(key)
    if (existing) return existing
    if (waiting.size >= maxWaiting) {
      throw new StylesBusyError(`${maxWaiting} stylesheets are already waiting to be compiled. Ask again in a moment.`)
    }

    const job = queueTail.then(() => compileWithExtras(wanted, key)).finally(() => waiting.delete(key))
    queueTail = job.catch(() => {})
    waiting.set(key, job)
    return job
  }

  async function compileWithExtras(wanted: string[], key: string): Promise<string> {
    // Compiling blocks the event loop, so other requests get to run before each compile.
    await new Promise((resolve) => setImmediate(resolve))

    const classes = await compiler.filterClasses(wanted, sheetLimits)
    if (classes.length === 0) return seededSheet

    const text = await build([...seed, ...classes])
    cache.set(key, text)
    return text
  }

  async function getInlineSheet(classAttributes: Iterable<string>): Promise<string> {
    const used = new Set([...classAttributes].flatMap((attribute) => attribute.split(/\s+/)))
    const classes = await compiler.filterClasses([...used].filter(isWellFormed).sort(), classLimits)

    const key = `inline ${classes.join(' ')}`
    const text = cache.get(key) ?? (await build(classes))
    cache.set(key, text)
    return embedFiles(text, source.files).replace(/<(?=\/style)/gi, '<\\')
  }

  return {
    // The source is hashed too, because a token that the seed does not use can still affect a stylesheet with extras.
    hash: createHash('sha256')
      .update(JSON.stringify([source.listTexts(), seededSheet]))
      .digest('hex')
      .slice(0, 16),
    names: [...variables, ...seed],
    findExtraClasses: createExtraClassFinder(seed, (names) => compiler.filterClasses(names, classLimits)),
    getSheet,
    getInlineSheet,
    files: source.files,
    origins: source.listOrigins(),
    sources: [...source.paths],
  }
}
