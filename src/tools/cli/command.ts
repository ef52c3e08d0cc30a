import { parseArgs } from 'node:util'
import { StartError } from '../../contract/start-error.ts'

export interface Flag {
  /** The name of its value in the help. A flag with none is a switch. */
  value?: string
  help: string
}

export interface Command {
  summary: string
  /** What follows the command's name in the help. */
  usage: string
  details?: string
  flags: Record<string, Flag>
  /** With none, an entry must be named. */
  defaultEntry?: string
  /** Whether anything may follow the entry file. */
  takesMore?: true
  /** Gives the exit code, or nothing if the process is to keep running. */
  run(line: CommandLine): Promise<number | undefined>
}

export interface CommandLine extends Flags {
  entry: string
  more: string[]
}

export interface Flags {
  /** The last value of a flag. */
  value(flag: string): string | undefined
  values(flag: string): string[]
  has(flag: string): boolean
}

/** The command was called wrongly. */
export class UsageError extends StartError {}

export function parseCommandLine(
  name: string,
  { flags, defaultEntry, takesMore }: Command,
  words: string[],
): CommandLine {
  const wrong = (message: string): UsageError => new UsageError(`${message} See: kingpost ${name} --help`)
  const read = readFlags(flags, words, wrong)
  const [entry = defaultEntry, ...more] = read.others

  if (entry === undefined) throw wrong(`Name the entry file, as in: kingpost ${name} app.ts.`)
  if (more.length > 0 && !takesMore)
    throw wrong(`${name} takes one ${defaultEntry ? 'folder' : 'entry file'}, but ${more[0]} was given too.`)
  return { entry, more, ...read.flags }
}

export function readFlags(
  flags: Command['flags'],
  words: string[],
  wrong: (message: string) => UsageError,
): { flags: Flags; others: string[] } {
  const options = Object.fromEntries(
    Object.entries(flags).map(([flag, { value }]) => [
      flag,
      { type: value ? ('string' as const) : ('boolean' as const) },
    ]),
  )
  const { tokens } = parseArgs({ args: words, options, strict: false, tokens: true })
  const given = new Map<string, string[]>()
  const positions = new Set<number>()

  for (const token of tokens) {
    // A negative number is an argument, though it looks like a row of short flags.
    if (token.kind === 'positional' || /^-\.?\d/.test(words[token.index] as string)) {
      positions.add(token.index)
    } else if (token.kind === 'option') {
      const flag = Object.hasOwn(flags, token.name) ? flags[token.name] : undefined
      if (!flag) throw wrong(`There is no flag ${token.rawName}.`)
      if (flag.value && (token.value === undefined || token.value.startsWith('--')))
        throw wrong(`${token.rawName} needs a value.`)
      if (!flag.value && token.value !== undefined) throw wrong(`${token.rawName} takes no value.`)
      given.set(token.name, [...(given.get(token.name) ?? []), token.value ?? ''])
    }
  }

  return {
    others: [...positions].map((index) => words[index] as string),
    flags: {
      value: (flag) => given.get(flag)?.at(-1),
      values: (flag) => given.get(flag) ?? [],
      has: (flag) => given.has(flag),
    },
  }
}

/** What was given with `--header`. */
export function headersOf(flags: Flags): Headers {
  const headers = new Headers()

  for (const line of flags.values('header')) {
    try {
      headers.append(line.slice(0, Math.max(line.indexOf(':'), 0)), line.slice(line.indexOf(':') + 1))
    } catch {
      throw new UsageError(`--header takes a line such as 'Name: value', not ${JSON.stringify(line)}.`)
    }
  }
  return headers
}

export function helpFor(name: string, { summary, usage, details, flags }: Command): string {
  return [`Usage: kingpost ${name} ${usage}`, summary, details, flagTable(flags)].filter(Boolean).join('\n\n')
}

export function flagTable(flags: Command['flags']): string {
  const rows = Object.entries(flags).map(([flag, { value, help }]) => [`  --${flag}${value ? ` ${value}` : ''}`, help])
  return columns([...rows, ['  --help', 'Show this help.']])
}

/** Lines up rows of cells. */
export function columns(rows: string[][]): string {
  const widths = (rows[0] ?? []).map((_, column) =>
    rows.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0),
  )
  return rows
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join('  ')
        .trimEnd(),
    )
    .join('\n')
}
