import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import type { Contract } from '../contract/contract.ts'
import { StartError } from '../core/start-error.ts'
import { emitClient, emitJavaScriptClient, emitTypes, generatedMark } from '../emit/client.ts'
import { type Command, type CommandLine, UsageError } from './command.ts'

export const outputFlags: Command['flags'] = {
  client: { value: 'FILE', help: 'Write the client: TypeScript for a .ts file, JavaScript for a .js file.' },
  types: { value: 'FILE', help: 'Write the types alone.' },
}

export interface Output {
  kind: 'client' | 'types'
  file: string
}

export function outputsOf(line: CommandLine): Output[] {
  const outputs = (['client', 'types'] as const).flatMap((kind) => line.values(kind).map((file) => ({ kind, file })))
  if (new Set(outputs.map(({ file }) => resolve(file))).size < outputs.length)
    throw new UsageError('Two outputs name the same file.')

  for (const { kind, file } of outputs) {
    if (kind === 'client' && !/(?<!\.d)\.m?[jt]s$/.test(file))
      throw new UsageError(`--client takes a .ts or .js file, not ${file}.`)
    if (kind === 'types' && !/\.m?ts$/.test(file))
      throw new UsageError(`--types takes a .ts or .d.ts file, not ${file}.`)
  }
  return outputs
}

export function isCurrent(output: Output, contract: Contract): boolean {
  return readOutput(output) === textOf(output, contract)
}

/** Tells whether it wrote. A file that is current is left alone, so that nothing that watches it wakes. */
export function writeOutput(output: Output, contract: Contract): boolean {
  const [before, text] = [readOutput(output), textOf(output, contract)]
  if (before === text) return false

  if (before?.trim() && !before.includes(generatedMark)) {
    throw new StartError(
      `${output.file} was not written by Kingpost, so it is left as it is. Remove it, or name another file.`,
    )
  }
  try {
    mkdirSync(dirname(output.file), { recursive: true })
    writeFileSync(output.file, text)
  } catch (error) {
    throw new StartError(`Cannot write ${output.file}: ${(error as Error).message}`)
  }
  return true
}

function textOf({ kind, file }: Output, contract: Contract): string {
  if (kind === 'types') return emitTypes(contract)
  return file.endsWith('js') ? emitJavaScriptClient(contract) : emitClient(contract)
}

/** Git may have changed the line ends, which makes no file stale. */
function readOutput({ file }: Output): string | undefined {
  return existsSync(file)
    ? readFileSync(file, 'utf8')
        .replace(/^\ufeff/, '')
        .replaceAll('\r\n', '\n')
    : undefined
}
