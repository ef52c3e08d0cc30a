import { createHash } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { join, resolve, sep } from 'node:path'
import { packageRoot } from '../../contract/package.ts'
import { StartError } from '../../contract/start-error.ts'
import { describeError } from '../cli/exit.ts'
import { type GenerateOptions, type GenerateResult, generateOutputs } from '../cli/generate-outputs.ts'
import { watchSources } from '../cli/watch.ts'
import { createIncrementalDerive } from '../derive/derive.ts'
import { ContractError } from '../derive/run-plan.ts'
import { type FileSearch, runSearch } from '../derive/searches.ts'
import { hasChangedSince, readStamp } from '../load/file-stamps.ts'
import type { HostProject } from './project.ts'

export interface Generation {
  /** Goes up when the app's code has changed. */
  version: number
  /** Why the outputs could not be written. */
  error: string | undefined
  /** The result of the latest run that succeeded. */
  result: GenerateResult | undefined
  /** The user's files that the outputs depend on. */
  sources: string[]
}

export interface GeneratorOptions extends Omit<GenerateOptions, 'check' | 'derive'> {
  /** Files that change the app although it does not import them, such as `.env`. */
  extraFiles?: string[]
  /** A folder whose files the host rewrites all the time. A change there starts no run. */
  unwatchedFolder?: string
  watches: boolean
  logger: Pick<Console, 'warn' | 'error'>
  /** Runs after each run, before `refresh` resolves. `edited` lists the files that had changed. */
  onGenerated(generation: Generation, previous: Generation | undefined, edited: string[]): void
}

export interface Generator {
  /**
   * Brings the outputs up to date. It looks at the files themselves, so it also sees an edit that no watcher has
   * reported yet. A failure is part of the result.
   */
  refresh(): Promise<Generation>
  close(): Promise<void>
}

/** How often in a row the outputs are written again because a file was saved meanwhile. */
const maxRuns = 3

export async function startGenerator(project: HostProject, options: GeneratorOptions): Promise<Generator> {
  const { extraFiles = [], unwatchedFolder, watches, logger, onGenerated, ...generateOptions } = options
  const derive = createIncrementalDerive()
  const outputs = project.outputs.map(({ file }) => file)
  const watcher = watches ? watchSources(handleChange, outputs, { persistent: false }) : undefined
  let generation: Generation | undefined
  let searches: FileSearch[] = []
  let stamps = new Map<string, string>()
  let found = ''
  let digest = ''
  let isDue = true
  let isClosed = false
  let running: Promise<Generation> | undefined

  const isWatched = (path: string): boolean => !unwatchedFolder || !resolve(path).startsWith(unwatchedFolder + sep)
  const listEdited = (): string[] => [...stamps].flatMap(([file, stamp]) => (readStamp(file) === stamp ? [] : file))
  /** Describes the files that matter just by existing. This reads folders, so it is too slow for each request. */
  const describeFound = (): string =>
    [...searches.flatMap((search) => runSearch(search)), ...(generation?.result?.folders ?? []).flatMap(listFolder)]
      .map((file) => file + readStamp(file))
      .join()

  async function generate(edited: string[], canRetry: boolean): Promise<void> {
    const previous = generation
    const started = Date.now()
    let { result, version = 0, sources = [project.entry] } = previous ?? {}
    let error: string | undefined

    try {
      result = await generateOutputs(project.entry, project.outputs, { ...generateOptions, derive })
      sources = listOwnFiles(result.files).filter(isWatched)
      searches = result.searches
      const next = hashCode([...sources, ...extraFiles, ...(project.server ? [project.server] : [])])
      // A host's cache may outlive this process, so the version is a time and not a count.
      if (next !== digest) version = Math.max(started, version + 1)
      digest = next
      for (const warning of result.warnings)
        if (!previous?.result?.warnings.includes(warning)) logger.warn(`[kingpost] ${warning}`)
    } catch (cause) {
      const read = listOwnFiles([...sources, ...(cause instanceof StartError ? cause.files : [])])
      // An error in a file that has changed since is not worth showing.
      isDue ||= canRetry && read.some((file) => !outputs.includes(file) && hasChangedSince(started, file))
      if (isDue && canRetry) return

      error = describeError(cause)
      sources = read.filter(isWatched)
      if (cause instanceof ContractError) searches = cause.plan.searches
      logger.error(`[kingpost] ${error}`)
    }

    searches = searches.filter(({ folder }) => isWatched(folder))
    generation = { version, error, result, sources: sources.filter((file) => !outputs.includes(file)) }
    await watcher?.watchFiles(generation.sources, error !== undefined)
    await watcher?.watchSearches(searches)
    await watcher?.watchFolders(result?.folders ?? [])

    found = watcher ? describeFound() : ''
    stamps = new Map([...generation.sources, ...extraFiles, ...outputs].map((file) => [file, readStamp(file)]))
    // A file that was saved during the run may have been read before the save.
    for (const file of generation.sources) if (hasChangedSince(started, file)) stamps.set(file, 'unknown')
    onGenerated(generation, previous, edited)
  }

  async function update(): Promise<Generation> {
    for (let count = 0; count < maxRuns && !isClosed; count++) {
      const edited = listEdited()
      if (!isDue && edited.length === 0) break
      isDue = false
      await generate(edited, count + 1 < maxRuns)
    }
    return generation as Generation
  }

  function refresh(): Promise<Generation> {
    running ??= update().finally(() => {
      running = undefined
    })
    return running
  }

  async function handleChange(): Promise<void> {
    await running
    // After a failure, the fix may be a file that was missing, and that has any name.
    isDue ||= generation?.error !== undefined || describeFound() !== found
    await refresh()
  }

  await watcher?.watchAlways(extraFiles)
  await refresh()

  return {
    refresh,

    async close() {
      isClosed = true
      await running
      await watcher?.stop()
      derive.close()
    },
  }
}

export function listOwnFiles(files: string[]): string[] {
  const isOwn = (file: string): boolean =>
    !file.includes(`${sep}node_modules${sep}`) && !file.startsWith(`${packageRoot}dist${sep}`)
  return [...new Set(files.map((file) => resolve(file)))].filter(isOwn)
}

function listFolder(folder: string): string[] {
  const names = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : []
  return names.map((name) => join(folder, name))
}

/** Declarations and tsconfig files are left out, because frameworks rewrite them, and that must not restart the app. */
function hashCode(files: string[]): string {
  const hash = createHash('sha256')
  for (const file of files.filter((each) => !/\.d\.[cm]?ts$|config\.json$/.test(each)).sort())
    if (readStamp(file) && statSync(file).isFile()) hash.update(file).update(readFileSync(file))
  return hash.digest('hex')
}
