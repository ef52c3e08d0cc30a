import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { basename, dirname, resolve, sep } from 'node:path'
import { type ChokidarOptions, type FSWatcher, watch } from 'chokidar'
import { packageRoot } from '../../contract/package.ts'
import { type FileSearch, matchesSearch } from '../derive/searches.ts'

export interface SourceWatcher {
  /** Starts to watch, and runs the first rebuild. */
  start(files: string[]): Promise<void>
  /**
   * Watches these files from now on. After a failure, any nearby source file also counts, because it may have been
   * missing.
   */
  watchFiles(files: string[], hasFailed: boolean): Promise<void>
  /** Also watches for the files that these searches would find, from now on. */
  watchSearches(searches: FileSearch[]): Promise<void>
  /** Watches these files to the end, even if they do not exist yet, or their names start with a dot. */
  watchAlways(files: string[]): Promise<void>
  /** Also watches every file in these folders, from now on. */
  watchFolders(folders: string[]): Promise<void>
  /** Stops watching, and waits for the current rebuild. */
  stop(): Promise<void>
}

/** The wait in milliseconds after a change, because editors save a file in several steps. */
const debounceTime = 30
/** Matches code, and the files that a stylesheet can refer to. */
const sourceName = /\.([cm]?[jt]sx?|json|css|woff2?|[ot]tf|svg|png|jpe?g|gif|webp|avif)$/

/** Calls `rebuild` after each change. Two rebuilds never run at the same time. */
export function watchSources(
  rebuild: () => Promise<void>,
  generated: string[],
  { persistent = true }: { persistent?: boolean } = {},
): SourceWatcher {
  const ignored = new Set(generated.map((file) => resolve(file)))
  const watchers = new Map<string, FSWatcher>()
  const alwaysWatched = new Set<string>()
  let watchedFiles = new Set<string>()
  let watchedFolders: string[] = []
  let searches: FileSearch[] = []
  let watchesAllSources = false
  let isStopped = false
  let timer: NodeJS.Timeout | undefined
  let running = Promise.resolve()

  function handleEvent(event: string, file: string): void {
    const isInFolder = !ignored.has(file) && watchedFolders.some((folder) => file.startsWith(folder + sep))
    const mayBeMissing = watchesAllSources && !ignored.has(file) && (event === 'addDir' || sourceName.test(file))
    if (
      !watchedFiles.has(file) &&
      !alwaysWatched.has(file) &&
      !mayBeMissing &&
      !isInFolder &&
      !changesSearch(event, file)
    )
      return

    clearTimeout(timer)
    timer = setTimeout(() => {
      running = running.then(() => (isStopped ? undefined : rebuild()))
    }, debounceTime)
  }

  /** An app may rewrite a JSON file that a search for modules finds, so only a new module counts. */
  function changesSearch(event: string, file: string): boolean {
    if (ignored.has(file)) return false
    return searches.some((search) => (event === 'add' || search.finds === 'globals') && matchesSearch(search, file))
  }

  /** Starts one watcher for each `key`, and waits until the watcher is ready. */
  async function startWatcher(key: string, target: string, options: ChokidarOptions): Promise<void> {
    if (watchers.has(key) || isStopped) return

    const watcher = watch(target, { persistent, ignoreInitial: true, ignorePermissionErrors: true, ...options })
    watchers.set(key, watcher)
    watcher.on('all', handleEvent).on('error', (error) => console.error(`Cannot watch ${target}: ${error}`))
    await once(watcher, 'ready').catch(() => {})
  }

  async function watchSearches(next: FileSearch[]): Promise<void> {
    searches = next

    for (const { folder, isRecursive, excluded } of searches) {
      await startWatcher(JSON.stringify([folder, isRecursive, excluded]), folder, {
        ...(!isRecursive && { depth: 0 }),
        ignored: (path, stats) =>
          isSkipped(path, folder) ||
          excluded.includes(resolve(path)) ||
          (stats?.isFile() === true && !sourceName.test(path)),
      })
    }
  }

  async function watchFiles(files: string[], hasFailed: boolean): Promise<void> {
    // The compiler writes its paths with forward slashes on Windows too.
    const own = files
      .map((file) => resolve(file))
      .filter((file) => !file.includes(`${sep}node_modules${sep}`) && !file.startsWith(`${packageRoot}dist${sep}`))
    watchedFiles = new Set([...(hasFailed ? watchedFiles : []), ...own])
    watchesAllSources = hasFailed

    // The watchers are on folders and not on files, because many editors save by replacing the file.
    for (const file of watchedFiles) {
      // A missing tsconfig or package.json may be in any folder up to the root, which is too much to watch.
      if (/(config|package)\.json$/.test(file) && !existsSync(file)) continue

      const target = file.endsWith('config.json') ? file : dirname(file)
      await startWatcher(target, target, { depth: 1, ignored: (path) => isSkipped(path, target) })
    }
  }

  return {
    watchFiles,
    watchSearches,

    async watchAlways(files) {
      for (const file of files) alwaysWatched.add(file)
      for (const folder of files.map((file) => dirname(file))) {
        const ignored = (path: string): boolean => resolve(path) !== folder && !alwaysWatched.has(resolve(path))
        await startWatcher(`always ${folder}`, folder, { depth: 0, ignored })
      }
    },

    async watchFolders(folders) {
      watchedFolders = folders.filter((folder) => !folder.includes(`${sep}node_modules${sep}`))
      for (const folder of watchedFolders)
        await startWatcher(`all ${folder}`, folder, { ignored: (path) => isSkipped(path, folder) })
    },

    async stop() {
      isStopped = true
      clearTimeout(timer)
      await running
      await Promise.all([...watchers.values()].map((watcher) => watcher.close()))
    },

    async start(files) {
      await watchFiles(files, false)
      running = running.then(rebuild)
      await running
    },
  }
}

/** Returns true for `node_modules` and for names that start with a dot, below the watched `target`. */
export function isSkipped(path: string, target: string): boolean {
  return resolve(path) !== target && /^(node_modules|\..*)$/.test(basename(path))
}
