import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { basename, dirname, resolve, sep } from 'node:path'
import { type ChokidarOptions, type FSWatcher, watch } from 'chokidar'
import { packageRoot } from '../../contract/package.ts'
import { type FileSearch, matchesSearch } from '../derive/searches.ts'
import { hasChangedSince, readStamp, readStats } from '../load/file-stamps.ts'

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
  /**
   * Returns a number that grows with each change. It looks at the files themselves, so it also counts a save that the
   * operating system has not reported yet.
   */
  readRevision(): number
  /** Stops watching, and waits for the current rebuild. */
  stop(): Promise<void>
}

/** The wait in milliseconds after a change, because editors save a file in several steps. */
const debounceTime = 30
/** Matches code, and the files that a stylesheet can refer to. */
const sourceName = /\.([cm]?[jt]sx?|json|css|woff2?|[ot]tf|svg|png|jpe?g|gif|webp|avif)$/

/** Calls `rebuild` after each change, with the revision that it is to build. Two rebuilds never run at the same time. */
export function watchSources(
  rebuild: (revision: number) => Promise<void>,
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
  /** The state of each file when its latest change was counted. One save may be reported in several ways. */
  const stamps = new Map<string, string>()
  let revision = 0
  let builtRevision = -1
  let buildTime = Date.now()

  function handleEvent(event: string, file: string): void {
    if (!isRelevant(event, file)) return
    // Where times have whole seconds, two saves may have the same stamp.
    if (readStamp(file) !== stamps.get(file) || (readStats(file)?.ctimeMs ?? 1) % 1000 === 0) countChange(file)
  }

  /** chokidar reports a new file a few milliseconds late, by when a request that needs the file may have arrived. */
  function handleRawEvent(event: string, name: string | null, details: unknown): void {
    const { watchedPath } = details as { watchedPath?: string }
    if (event !== 'rename' || !name || !watchedPath) return

    const file = resolve(watchedPath, name)
    const stats = isSkipped(file, watchedPath) ? undefined : readStats(file)
    if (stats) handleEvent(stats.isDirectory() ? 'addDir' : 'change', file)
  }

  function isRelevant(event: string, file: string): boolean {
    if (watchedFiles.has(file) || alwaysWatched.has(file)) return true
    if (ignored.has(file)) return false

    const mayBeMissing = watchesAllSources && (event === 'addDir' || sourceName.test(file))
    return mayBeMissing || watchedFolders.some((folder) => file.startsWith(folder + sep)) || changesSearch(event, file)
  }

  function countChange(file: string): void {
    stamps.set(file, readStamp(file))
    revision++
    clearTimeout(timer)
    timer = setTimeout(() => {
      running = running.then(rebuildIfChanged)
    }, debounceTime)
  }

  function readRevision(): number {
    for (const file of [...watchedFiles, ...alwaysWatched]) if (readStamp(file) !== stamps.get(file)) countChange(file)
    return revision
  }

  async function rebuildIfChanged(): Promise<void> {
    if (isStopped || readRevision() === builtRevision) return
    builtRevision = revision
    buildTime = Date.now()
    await rebuild(revision)
  }

  /** Starts to track a file. The latest rebuild may have read the file before its latest save. */
  function addStamp(file: string): void {
    if (readStats(file)?.isFile() && hasChangedSince(buildTime, file) && !ignored.has(file)) countChange(file)
    else stamps.set(file, readStamp(file))
  }

  /** An app may rewrite a JSON file that a search for modules finds, so only a new module counts. */
  function changesSearch(event: string, file: string): boolean {
    return searches.some((search) => (event === 'add' || search.finds === 'globals') && matchesSearch(search, file))
  }

  /** Starts one watcher for each `key`, and waits until the watcher is ready. */
  async function startWatcher(key: string, target: string, options: ChokidarOptions): Promise<void> {
    if (watchers.has(key) || isStopped) return

    const watcher = watch(target, { persistent, ignoreInitial: true, ignorePermissionErrors: true, ...options })
    watchers.set(key, watcher)
    watcher.on('all', handleEvent).on('raw', handleRawEvent)
    watcher.on('error', (error) => console.error(`Cannot watch ${target}: ${error}`))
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
    for (const file of own) if (!watchedFiles.has(file)) addStamp(file)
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
    readRevision,

    async watchAlways(files) {
      for (const file of files) {
        alwaysWatched.add(file)
        addStamp(file)
      }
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
      running = running.then(rebuildIfChanged)
      await running
    },
  }
}

/** Returns true for `node_modules` and for names that start with a dot, below the watched `target`. */
export function isSkipped(path: string, target: string): boolean {
  return resolve(path) !== target && /^(node_modules|\..*)$/.test(basename(path))
}
