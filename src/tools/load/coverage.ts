// Makes a coverage report show the user's own files, although V8 has run only their bundle.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import type { Profiler } from 'node:inspector'
import { SourceMap, type SourceMapping } from 'node:module'
import { join } from 'node:path'
import { takeCoverage } from 'node:v8'
import { threadId } from 'node:worker_threads'

type Script = Pick<Profiler.ScriptCoverage, 'url' | 'functions'>

interface SourceFile extends Script {
  /** The offset at which each line starts, and at which one more line would. */
  lineStarts: number[]
}

/** The code of each bundle that has run, by its URL. A later compilation may delete the file. */
const bundles = new Map<string, string>()

/** Returns the URL with which to import a bundle, so that its coverage is right if something measures it. */
export function prepareCoverage(bundle: URL): string {
  const folder = process.env.NODE_V8_COVERAGE
  if (folder && bundles.size === 0) runLastAtExit(() => rewriteCoverage(folder))
  if (folder) bundles.set(bundle.href, readFileSync(bundle, 'utf8'))

  // Vitest compares V8's offsets with Vite's translation of a file, even if Node ran the file itself, and so reports
  // lines as covered that never ran. Vite cannot translate a URL with this query, and Vitest then reads the file.
  return isMeasuredBesideVitest() ? `${bundle.href}?html-proxy&index=0.js` : bundle.href
}

/** Whether Vitest measures coverage, but leaves this module and its imports to Node. Its own modules have `import.meta.env`. */
function isMeasuredBesideVitest(): boolean {
  const { __vitest_worker__: worker } = globalThis as {
    __vitest_worker__?: { config?: { coverage?: { enabled?: boolean } } }
  }
  return worker?.config?.coverage?.enabled === true && !('env' in import.meta)
}

/** The app's own listeners must run first, or Node would record the bundle once more. */
function runLastAtExit(run: () => void): void {
  process.on('exit', run).on('newListener', (event, listener) => {
    if (event === 'exit' && listener !== run) queueMicrotask(() => process.off('exit', run).on('exit', run))
  })
}

/**
 * Replaces each bundle with its source files in the data that `node --test` and c8 read. Node cannot split a bundle by
 * its source map: it reports the bundle itself, or the wrong lines, or fails.
 */
function rewriteCoverage(folder: string): void {
  takeCoverage()

  const isOwn = (name: string): boolean => new RegExp(`^coverage-${process.pid}-\\d+-${threadId}\\.json$`).test(name)
  for (const name of existsSync(folder) ? readdirSync(folder).filter(isOwn) : []) {
    const data: { result: Script[] } = JSON.parse(readFileSync(join(folder, name), 'utf8'))
    data.result = data.result.flatMap((script) => (bundles.has(script.url) ? splitBundle(script) : script))
    // Node names a file by the millisecond, so one that it still writes could replace a file of the same name.
    writeFileSync(join(folder, name.replace(/\d+\.json$/, '0$&')), JSON.stringify(data))
    rmSync(join(folder, name))
  }
}

function splitBundle({ url, functions }: Script): Script[] {
  const code = bundles.get(url) as string
  const map = new SourceMap(JSON.parse(Buffer.from(code.slice(code.lastIndexOf(',') + 1), 'base64').toString()))
  const files = new Map(map.payload.sources.map((source) => [source, readSourceFile(new URL(source, url))]))
  const lineStarts = listLineStarts(code)

  function locate(offset: number): { file: SourceFile; offset: number; token: number } | undefined {
    const line = lineStarts.findLastIndex((start) => start <= offset)
    const column = offset - (lineStarts[line] as number)
    const entry = map.findEntry(line, column) as SourceMapping
    const file = entry.generatedLine === line ? files.get(entry.originalSource) : undefined
    const [start, next] = file?.lineStarts.slice(entry.originalLine, entry.originalLine + 2) ?? []
    if (!file || start === undefined || next === undefined) return undefined

    const original = start + entry.originalColumn
    return { file, offset: Math.min(original + column - entry.generatedColumn, next - 1), token: original }
  }

  /** Returns undefined for code that the bundler added, which maps to one point or to no file of the user's. */
  function mapRange({
    startOffset,
    endOffset,
    count,
  }: Profiler.CoverageRange): [SourceFile, Profiler.CoverageRange] | [] {
    // Indentation has no mapping of its own, so a range that ends with it ends where the next token starts.
    const lastLength = /\s/.test(code[endOffset - 1] ?? '') ? 0 : 1
    const [start, last] = [locate(startOffset), locate(endOffset - lastLength)]
    if (!start || start.file !== last?.file || last.offset < start.offset) return []
    if (start.token === last.token && code.startsWith('() =>', startOffset)) return []
    return [start.file, { startOffset: start.offset, endOffset: last.offset + lastLength, count }]
  }

  for (const { functionName, isBlockCoverage, ranges } of functions) {
    const mapped = ranges.map(mapRange)
    const [owner] = mapped[0] ?? []

    if (ranges[0]?.startOffset === 0) {
      for (const [file, range] of mapped.slice(1)) if (range) file?.functions[0]?.ranges.push(range)
    } else if (owner && !functionName.startsWith('<')) {
      const inside = mapped.flatMap(([file, range]) => (range && file === owner ? range : []))
      owner.functions.push({ functionName, isBlockCoverage, ranges: inside })
    }
  }
  return [...files.values()].flatMap((file) => (file ? { url: file.url, functions: file.functions } : []))
}

/** Returns a file whose top level has run once, or undefined for a module that Kingpost wrote. */
function readSourceFile(url: URL): SourceFile | undefined {
  if (url.protocol !== 'file:' || !/\.[cm]?[jt]sx?$/.test(url.pathname) || !existsSync(url)) return undefined

  const text = readFileSync(url, 'utf8')
  const ranges = [{ startOffset: 0, endOffset: text.length, count: 1 }]
  return {
    url: url.href,
    functions: [{ functionName: '', isBlockCoverage: true, ranges }],
    lineStarts: [...listLineStarts(text), text.length + 1],
  }
}

function listLineStarts(text: string): number[] {
  return [0, ...Array.from(text.matchAll(/\r\n|[\n\r\u2028\u2029]/g), (match) => match.index + match[0].length)]
}
