import { parseArgs } from 'node:util'
import { StartError } from '../../contract/start-error.ts'
import type { EnvFiles } from './env-files.ts'

export interface FlagDefinition {
  /** The name of the flag's value in the help. A flag without a value is a switch. */
  value?: string
  /** Whether the value may be left out. It must then follow an equals sign, as in `--inspect=9230`. */
  isValueOptional?: true
  help: string
}

export interface Command {
  summary: string
  /** The text after the command's name in the help. */
  usage: string
  /** Paragraphs for the help and for docs/reference/cli.md. An indented line is an example. */
  details?: string
  flags: Record<string, FlagDefinition>
  /** The entry to use if the command line names none. Without a default, the entry is required. */
  defaultEntry?: string
  /** Whether more arguments may follow the entry file. */
  takesMoreArguments?: true
  /** Every other command takes `--env-file`. */
  runsNoApp?: true
  /** Whether the command also loads `.env` from the project's folder. */
  loadsDotEnv?: true
  /** Returns the exit code, or undefined if the process should keep running. */
  run(line: CommandLine, envFiles: EnvFiles): Promise<number | undefined>
}

export interface CommandLine extends ParsedFlags {
  entry: string
  moreArguments: string[]
}

export interface ParsedFlags {
  /** Returns the last value of a flag. */
  value(flag: string): string | undefined
  values(flag: string): string[]
  has(flag: string): boolean
}

/** An error in the command line. The process exits with code 2. */
export class UsageError extends StartError {}

export function parseCommandLine(
  name: string,
  { flags, defaultEntry, takesMoreArguments }: Command,
  args: string[],
): CommandLine {
  const createUsageError = (message: string): UsageError => new UsageError(`${message} See: kingpost ${name} --help`)
  const read = readFlags(flags, args, createUsageError)
  const [entry = defaultEntry, ...moreArguments] = read.positionals

  if (entry === undefined) throw createUsageError(`Name the entry file, as in: kingpost ${name} app.ts.`)
  if (moreArguments.length > 0 && !takesMoreArguments)
    throw createUsageError(
      `${name} takes one ${defaultEntry ? 'folder' : 'entry file'}, but ${moreArguments[0]} was given too.`,
    )
  return { entry, moreArguments, ...read.flags }
}

export function readFlags(
  flags: Command['flags'],
  args: string[],
  createUsageError: (message: string) => UsageError,
): { flags: ParsedFlags; positionals: string[] } {
  const options = Object.fromEntries(
    Object.entries(flags).map(([flag, { value, isValueOptional }]) => [
      flag,
      { type: value && !isValueOptional ? ('string' as const) : ('boolean' as const) },
    ]),
  )
  const { tokens } = parseArgs({ args, options, strict: false, tokens: true })
  const given = new Map<string, string[]>()
  const positions = new Set<number>()

  for (const token of tokens) {
    // A negative number is an argument, although it looks like a group of short flags.
    if (token.kind === 'positional' || /^-\.?\d/.test(args[token.index] as string)) {
      positions.add(token.index)
    } else if (token.kind === 'option') {
      const flag = Object.hasOwn(flags, token.name) ? flags[token.name] : undefined
      if (!flag) throw createUsageError(`There is no flag ${token.rawName}.`)
      if (flag.value && !flag.isValueOptional && (token.value === undefined || token.value.startsWith('--')))
        throw createUsageError(`${token.rawName} needs a value.`)
      if (!flag.value && token.value !== undefined) throw createUsageError(`${token.rawName} takes no value.`)
      given.set(token.name, [...(given.get(token.name) ?? []), token.value ?? ''])
    }
  }

  return {
    positionals: [...positions].map((index) => args[index] as string),
    flags: {
      value: (flag) => given.get(flag)?.at(-1),
      values: (flag) => given.get(flag) ?? [],
      has: (flag) => given.has(flag),
    },
  }
}

/** Returns the headers from the `--header` flags. */
export function readHeaderFlags(flags: ParsedFlags): Headers {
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

export function formatHelp(name: string, { summary, usage, details, flags }: Command): string {
  return [`Usage: kingpost ${name} ${usage}`, summary, details, formatFlagTable(flags)].filter(Boolean).join('\n\n')
}

export function formatFlagTable(flags: Command['flags']): string {
  const rows = Object.entries(flags).map(([name, flag]) => [`  --${name}${formatFlagValue(flag)}`, flag.help])
  return formatColumns([...rows, ['  --help', 'Show this help.']])
}

export function formatFlagValue({ value, isValueOptional }: FlagDefinition): string {
  if (!value) return ''
  return isValueOptional ? `[=${value}]` : ` ${value}`
}

/** Formats rows of cells as aligned columns. */
export function formatColumns(rows: string[][]): string {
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
