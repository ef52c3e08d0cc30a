// This folder reads an entry for `kingpost generate`, and writes its server module. The entry is compiled with stand-ins
// for its host's imports, and runs in a process of its own (inspect-process.ts). That process returns the contract, and
// what the server module holds (describe-server.ts). server-module.ts turns that description into source.
import { fork } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Contract } from '../../contract/contract.ts'
import { StartError } from '../../contract/start-error.ts'
import type { PreparedApp } from '../load/cache.ts'
import { type Derive, prepareForHost } from '../load/prepare.ts'
import type { ServerDescription } from './describe-server.ts'
import type { InspectFailure, InspectReply, InspectRequest, OtherRoutes } from './inspect-process.ts'
import { fillers, fillerText } from './stand-ins.ts'

export interface InspectOptions {
  /** The absolute paths of the server modules to write. With none, the result has no `server`. */
  serverModules?: string[]
  /** The absolute paths of the other files to write. */
  outputs?: string[]
  derive?: Derive | undefined
  /** More environment variables for the entry, such as those of the host's `.env` files. */
  env?: Record<string, string> | undefined
  /** The absolute path that each of the host's aliases stands for. The tsconfig's `paths` have priority. */
  aliases?: Record<string, string>
  /** The real path of the folder that the host builds and serves. The app does not serve it, and it may be missing. */
  hostFolder?: string
  /** Whether the server module holds the files of the static folders. Default: true. */
  embedsStaticFolders?: boolean
}

export interface InspectedEntry {
  prepared: PreparedApp
  contract: Contract
  otherRoutes: OtherRoutes
  server: ServerDescription | undefined
  warnings: string[]
}

const timeLimit = 60_000

/** Compiles and runs an entry, given by its real path. Throws a `StartError` whose `files` may fix the problem. */
export async function inspectEntry(
  entry: string,
  options: InspectOptions = {},
  packages: string[] = [],
): Promise<InspectedEntry> {
  const {
    serverModules = [],
    outputs = [],
    derive,
    env,
    aliases = {},
    hostFolder,
    embedsStaticFolders = true,
  } = options
  const prepared = await prepareForHost(entry, { serverModules, outputs, packages, aliases }, derive)
  const request = {
    entry,
    prepared,
    wantsServer: serverModules.length > 0,
    hostFolder,
    embedsStaticFolders,
    globals: [] as string[],
  }
  let firstProblem: string | undefined

  for (let attempt = 0; attempt < fillers.length; ) {
    const result = await runEntry({ ...request, filler: fillers[attempt] ?? 'unset' }, env)

    if ('contract' in result) {
      const { contract, otherRoutes, server, unsetVariables } = result
      rejectFillers(contract, unsetVariables, prepared)
      const replaced = packages.map(
        (file) => `Only the host can load ${relative('.', file)}, so a stand-in replaced it.`,
      )
      const warnings = [...prepared.warnings, ...replaced, ...(server?.warnings ?? [])]
      return { prepared, contract, otherRoutes, server, warnings }
    }

    const hostPackages = result.hostPackages.filter((file) => !packages.includes(file))
    if (hostPackages.length > 0) return inspectEntry(entry, options, [...packages, ...hostPackages])

    const global = findHostGlobal(result.error, prepared)
    if (global && !request.globals.includes(global)) request.globals.push(global)
    else {
      firstProblem ??= explainFailure(result, result.unsetVariables)
      attempt = result.unsetVariables.length > 0 ? attempt + 1 : fillers.length
    }
  }
  throw new StartError(firstProblem as string, prepared.files)
}

function runEntry(request: InspectRequest, env: InspectOptions['env']): Promise<InspectReply['kingpostInspection']> {
  const child = fork(fileURLToPath(new URL('./inspect-process.js', import.meta.url)), {
    env: { ...env, ...process.env },
    execArgv: process.execArgv.filter((flag) => !/^--(inspect|watch|test)/.test(flag)),
    stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
  })
  const createError = (problem: string): StartError =>
    new StartError(
      `${relative('.', request.entry)} ${problem}.\n  Fix: Generating runs the top level of the entry. Move that work into a function or a dependency.`,
      request.prepared.files,
    )
  let timer: NodeJS.Timeout | undefined

  return new Promise<InspectReply['kingpostInspection']>((resolve, reject) => {
    timer = setTimeout(() => reject(createError(`did not finish loading within ${timeLimit} ms`)), timeLimit)
    child.on(
      'message',
      (reply: Partial<InspectReply>) => reply?.kingpostInspection && resolve(reply.kingpostInspection),
    )
    child.on('error', reject)
    child.on('close', (code) => reject(createError(`ended the process with code ${code} before it had loaded`)))
    child.send(request)
  }).finally(() => {
    clearTimeout(timer)
    child.kill('SIGKILL')
  })
}

/** A global that is declared but not defined comes from the host, as one from Vite's `define` option does. */
function findHostGlobal(error: string, { files }: PreparedApp): string | undefined {
  const name = /^ReferenceError: ([\w$]+) is not defined/.exec(error)?.[1]
  if (!name) return undefined

  const declaration = new RegExp(
    `\\bdeclare (global \\{[^}]*?)?(const|var|let|function|(abstract )?class) ${name.replaceAll('$', '\\$')}\\b`,
  )
  const isDeclared = files.some(
    (file) => /\.[cm]?tsx?$/.test(file) && existsSync(file) && declaration.test(readFileSync(file, 'utf8')),
  )
  return isDeclared ? name : undefined
}

function rejectFillers(contract: Contract, unsetVariables: string[], { files }: PreparedApp): void {
  if (!JSON.stringify(contract).includes(new URL(fillerText).host)) return

  const fix = unsetVariables.length > 0 ? `Set ${unsetVariables.join(', ')} in the environment` : 'Write the value out'
  throw new StartError(
    `The app's routes or description depend on a value that only the host has.\n  Fix: ${fix}.`,
    files,
  )
}

function explainFailure({ error, modules }: InspectFailure, unsetVariables: string[]): string {
  const lines = [error]
  if (modules.length > 0)
    lines.push(`  Generating runs the top level of the entry, with stand-ins for ${modules.join(', ')}.`)
  if (unsetVariables.length > 0) lines.push(`  These variables are not set: ${unsetVariables.join(', ')}.`)
  if (lines.length > 1)
    lines.push("  Fix: Use the host's values inside functions, or set the variables for generating.")
  return lines.join('\n')
}
