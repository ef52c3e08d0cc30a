// This folder is the `kingpost` command. Each command has a file of its name, and command.ts parses its flags.
// `kingpost dev` is a loop (dev-loop.ts) that compiles the app after each change, and runs it in a child process
// (dev-server.ts) behind a proxy. `kingpost start` and a built server share run-server.ts.
import { dirname, join } from 'node:path'
import { readKingpostPackageJson } from '../../contract/package.ts'
import { findPackage, listAncestors } from '../derive/package-json.ts'
import { findEntry } from '../load/prepare.ts'
import { build } from './build.ts'
import { call } from './call.ts'
import { type Command, formatColumns, formatHelp, parseCommandLine, UsageError } from './command.ts'
import { dev } from './dev.ts'
import { diff } from './diff.ts'
import { createEnvFiles, envFileFlags } from './env-files.ts'
import { exit, showError } from './exit.ts'
import { generate } from './generate.ts'
import { init } from './init.ts'
import { mcp } from './mcp.ts'
import { routes } from './routes.ts'
import { start } from './start.ts'

export const commands: Map<string, Command> = new Map(
  Object.entries({ init, dev, start, build, generate, routes, call, mcp, diff }).map(([name, command]) => [
    name,
    command.runsNoApp ? command : { ...command, flags: { ...command.flags, ...envFileFlags } },
  ]),
)

export const generalHelp: string = `Each command has --help.

ENTRY is the app's main file: a .ts, .tsx, .js or .cjs file. It needs no tsconfig. A command runs the
file's top-level code, because routes and options are values.

The exit code is 1 if a command fails, and 2 if the command line is wrong.`
const helpArguments = ['--help', '-h', 'help']

/** Runs a command line, and then ends the process, unless the command starts a server. */
export async function main(args: string[]): Promise<void> {
  process.setSourceMapsEnabled(true)

  try {
    const code = await run(args)
    if (code !== undefined) await exit(code)
  } catch (error) {
    showError(error)
    await exit(error instanceof UsageError ? 2 : 1)
  }
}

async function run([name = '--help', ...args]: string[]): Promise<number | undefined> {
  if (name === '--version' || name === '-v') return print(readKingpostPackageJson().version)
  if (helpArguments.includes(name))
    return args[0] && !helpArguments.includes(args[0]) ? run([args[0], '--help']) : print(formatOverview())

  const command = commands.get(name)
  if (!command) throw new UsageError(`There is no command ${name}. Use one of: ${[...commands.keys()].join(', ')}.`)

  const flags = args.includes('--') ? args.slice(0, args.indexOf('--')) : args
  if (flags.includes('--help') || flags.includes('-h')) return print(formatHelp(name, command))
  const line = parseCommandLine(name, command, args)
  const envFiles = createEnvFiles(line.values('env-file'), command.loadsDotEnv && listDotEnvPaths(line.entry))
  envFiles.load()
  return command.run(line, envFiles)
}

/** Lists where the project's `.env` may be: from the entry's folder up to its package, or else up to the current folder. */
function listDotEnvPaths(entry: string): string[] {
  const start = dirname(findEntry(entry))
  const folders = listAncestors(start)
  const last = Math.max(folders.indexOf(findPackage(start)?.folder ?? process.cwd()), 0)
  return folders.slice(0, last + 1).map((folder) => join(folder, '.env'))
}

function formatOverview(): string {
  const rows = [...commands].map(([name, { summary }]) => [`  ${name}`, summary])
  return ['Usage: kingpost COMMAND ENTRY', formatColumns(rows), generalHelp].join('\n\n')
}

function print(text: string): number {
  console.log(text)
  return 0
}
