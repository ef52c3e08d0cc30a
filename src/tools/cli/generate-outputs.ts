import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import type { Contract } from '../../contract/contract.ts'
import { StartError } from '../../contract/start-error.ts'
import type { FileSearch } from '../derive/searches.ts'
import { type InspectOptions, inspectEntry } from '../generate/inspect-entry.ts'
import { renderPlaceholder } from '../generate/server-module.ts'
import { findEntry } from '../load/prepare.ts'
import { toRealPath } from '../load/relative-paths.ts'
import { isUpToDate, type OutputFile, writeOutput } from './outputs.ts'

export interface GenerateOptions extends Omit<InspectOptions, 'serverModules' | 'outputs'> {
  /** Writes nothing. `changed` then lists the outputs that are stale. */
  check?: boolean
}

export interface GenerateResult {
  /** The outputs that were written. */
  changed: OutputFile[]
  contract: Contract
  warnings: string[]
  /** The absolute paths of the files that the outputs depend on. Some do not exist, and matter if they are created. */
  files: string[]
  /** The searches whose results the outputs depend on. */
  searches: FileSearch[]
  /** The folders that the server module holds, so that a new file there changes it. */
  folders: string[]
  /** The keys in `static` that name the `hostFolder`, and that the server module therefore does not serve. */
  hostMounts: string[]
}

/**
 * Brings the outputs of an entry up to date, and touches no file that already is. `readOutputFlags` makes the outputs.
 * Throws a `StartError`, whose `files` are the ones to watch for a fix.
 */
export async function generateOutputs(
  given: string,
  outputs: OutputFile[],
  { check = false, ...options }: GenerateOptions = {},
): Promise<GenerateResult> {
  const entry = findEntry(given)
  const toPath = ({ file }: OutputFile): string => toRealPath(resolve(file))
  const paths = outputs.map(toPath)
  if (paths.includes(entry)) throw new StartError(`${given} is the entry. Name another file for the output.`)

  const serverModules = outputs.filter(({ kind }) => kind === 'server').map(toPath)
  const placeholders = check ? [] : serverModules.filter((file) => !existsSync(file))

  try {
    for (const file of placeholders) writePlaceholder(file)
    const { prepared, contract, server, warnings } = await inspectEntry(entry, {
      ...options,
      serverModules,
      outputs: paths,
    })
    const source = { entry, positions: prepared.positions, files: prepared.files, server }

    const changed: OutputFile[] = []
    for (const output of outputs) {
      const hasChanged = check
        ? !(await isUpToDate(output, contract, source))
        : await writeOutput(output, contract, source)
      if (hasChanged) changed.push(output)
    }

    const files = new Set([...prepared.files, ...(server?.sources.files ?? [])].filter((file) => !paths.includes(file)))
    return {
      changed,
      contract,
      hostMounts: server?.data.hostMounts ?? [],
      warnings,
      files: [...files],
      searches: prepared.searches,
      folders: server?.sources.folders ?? [],
    }
  } catch (error) {
    for (const file of placeholders) if (existsSync(file)) rmSync(file)
    throw error
  }
}

export function writePlaceholder(file: string): void {
  try {
    mkdirSync(dirname(file), { recursive: true })
    writeFileSync(file, renderPlaceholder(file))
  } catch (error) {
    throw new StartError(`Cannot write ${file}: ${(error as Error).message}`)
  }
}
