import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { basename, dirname, resolve, sep } from 'node:path'
import { type FSWatcher, watch } from 'chokidar'
import { packageRoot } from '../../contract/package.ts'

export interface SourceWatcher {
  /** Starts to watch, and runs the first rebuild. */
  begin(files: string[]): Promise<void>
  /** Watches these files from now on. After a failure, any source file near them may be the one that was missing. */
  follow(files: string[], hasFailed: boolean): Promise<void>
  /** Starts no more rebuilds, and waits for the one under way. */
  end(): Promise<void>
}

/** Editors save in several steps. */
const settleTime = 30
/** Code, and what a stylesheet can name. */
const sourceName = /\.([cm]?[jt]sx?|json|css|woff2?|[ot]tf|svg|png|jpe?g|gif|webp|avif)$/

/** Calls `rebuild` after each change, and never twice at once. */
export function watchSources(rebuild: () => Promise<void>, generated: string[]): SourceWatcher {
  const ignored = new Set(generated.map((file) => resolve(file)))
  const watchers = new Map<string, FSWatcher>()
  let followed = new Set<string>()
  let isWide = false
  let hasEnded = false
  let timer: NodeJS.Timeout | undefined
  let running = Promise.resolve()

  function noticed(event: string, file: string): void {
    const mayBeMissing = isWide && !ignored.has(file) && (event === 'addDir' || sourceName.test(file))
    if (!followed.has(file) && !mayBeMissing) return

    clearTimeout(timer)
    timer = setTimeout(() => {
      running = running.then(() => (hasEnded ? undefined : rebuild()))
    }, settleTime)
  }

  async function follow(files: string[], hasFailed: boolean): Promise<void> {
    // The compiler writes its paths with forward slashes on Windows too.
    const own = files
      .map((file) => resolve(file))
      .filter((file) => !file.includes(`${sep}node_modules${sep}`) && !file.startsWith(`${packageRoot}dist${sep}`))
    followed = new Set([...(hasFailed ? followed : []), ...own])
    isWide = hasFailed

    // Folders are watched, not files, since many editors save by replacing the file.
    for (const file of followed) {
      const isSource = !basename(file).endsWith('config.json')
      const target = isSource ? dirname(file) : file
      if (watchers.has(target) || (!isSource && !existsSync(file))) continue

      const watcher = watch(target, {
        depth: 1,
        ignoreInitial: true,
        ignorePermissionErrors: true,
        ignored: (path) => isSkipped(path, target),
      })
      watchers.set(
        target,
        watcher.on('all', noticed).on('error', (error) => console.error(`Cannot watch ${target}: ${error}`)),
      )
      await once(watcher, 'ready').catch(() => {})
    }
  }

  return {
    follow,

    end() {
      hasEnded = true
      return running
    },

    async begin(files) {
      await follow(files, false)
      running = running.then(rebuild)
      await running
    },
  }
}

/** Packages and dot folders below what is watched. */
export function isSkipped(path: string, target: string): boolean {
  return resolve(path) !== target && /^(node_modules|\..*)$/.test(basename(path))
}
