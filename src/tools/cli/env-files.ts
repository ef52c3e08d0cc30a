// Loads environment variables from `.env` and from the files that `--env-file` names. The real environment always wins.
import { readFileSync, statSync } from 'node:fs'
import { resolve } from 'node:path'
import util from 'node:util'
import { decodeFile } from '../../contract/file-text.ts'
import { type Command, UsageError } from './command.ts'
import { showError } from './exit.ts'

export const envFileFlags: Command['flags'] = {
  'env-file': { value: 'FILE', help: 'Load environment variables from this file. It can be repeated.' },
}

export interface EnvFiles {
  /** Every file whose change, creation or removal may change the variables. */
  paths: string[]
  /** Sets the variables in `process.env`, in place of those from the previous load. */
  load(): void
}

/** A later file of `named` overrides an earlier one. They all override the first file of `defaults` that exists. */
export function createEnvFiles(named: string[], defaults: string[] = []): EnvFiles {
  const paths = named.map((file) => resolve(file))
  let added: string[] = []

  return {
    paths: [...defaults, ...paths],

    load() {
      const files = [...defaults.filter(isReadable).slice(0, 1), ...paths]
      const variables: Record<string, string> = Object.assign({}, ...files.map(readEnvFile))

      for (const name of added) delete process.env[name]
      added = Object.keys(variables).filter((name) => process.env[name] === undefined)
      for (const name of added) process.env[name] = variables[name]
    },
  }
}

/** Loads the files of a built server. This runs before the app's modules, and so before the other flags are checked. */
export function loadServerEnvFiles(args: string[]): void {
  const options = { 'env-file': { type: 'string', multiple: true } } as const
  const given = util.parseArgs({ args, options, strict: false }).values['env-file'] ?? []

  try {
    createEnvFiles(given.filter((file) => typeof file === 'string')).load()
  } catch (error) {
    showError(error)
    process.exit(2)
  }
}

/** A folder named `.env` is usually a virtual environment of Python. A password manager may provide a pipe. */
function isReadable(file: string): boolean {
  return statSync(file, { throwIfNoEntry: false })?.isDirectory() === false
}

function readEnvFile(file: string): object {
  try {
    return util.parseEnv(decodeFile(readFileSync(file), 'it'))
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException
    const reason = code === 'ENOENT' ? 'There is no such file.' : message
    throw new UsageError(`Cannot read environment variables from ${file}: ${reason}`)
  }
}
