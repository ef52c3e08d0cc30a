import { readKingpostPackageJson } from '../../contract/package.ts'
import { build } from './build.ts'
import { call } from './call.ts'
import { type Command, columns, helpFor, parseCommandLine, UsageError } from './command.ts'
import { dev } from './dev.ts'
import { diff } from './diff.ts'
import { exit, showError } from './exit.ts'
import { generate } from './generate.ts'
import { init } from './init.ts'
import { routes } from './routes.ts'
import { start } from './start.ts'

const commands = new Map<string, Command>(Object.entries({ init, dev, start, build, generate, routes, call, diff }))
const helpWords = ['--help', '-h', 'help']

/** Runs the command line, and ends the process unless the command is a server. */
export async function main(words: string[]): Promise<void> {
  process.setSourceMapsEnabled(true)

  try {
    const code = await run(words)
    if (code !== undefined) await exit(code)
  } catch (error) {
    showError(error)
    await exit(error instanceof UsageError ? 2 : 1)
  }
}

async function run([name = '--help', ...words]: string[]): Promise<number | undefined> {
  if (name === '--version' || name === '-v') return print(readKingpostPackageJson().version)
  if (helpWords.includes(name))
    return words[0] && !helpWords.includes(words[0]) ? run([words[0], '--help']) : print(overview())

  const command = commands.get(name)
  if (!command) throw new UsageError(`There is no command ${name}. Use one of: ${[...commands.keys()].join(', ')}.`)
  const flags = words.includes('--') ? words.slice(0, words.indexOf('--')) : words
  if (flags.includes('--help') || flags.includes('-h')) return print(helpFor(name, command))
  return command.run(parseCommandLine(name, command, words))
}

function overview(): string {
  const rows = [...commands].map(([name, { summary }]) => [`  ${name}`, summary])
  return ['Usage: kingpost COMMAND ENTRY', columns(rows), 'Each command has --help.'].join('\n\n')
}

function print(text: string): number {
  console.log(text)
  return 0
}
