import { type Command, type CommandLine, UsageError } from './command.ts'
import { headerFlag, isEntry, readContract } from './contracts.ts'
import { formatOutputFlags, isUpToDate, type OutputFile, outputFlags, readOutputFlags, writeOutput } from './outputs.ts'

export const generate: Command = {
  summary: 'Write the client, its types, or a document that describes the API.',
  usage:
    'ENTRY [--client FILE] [--client-map] [--server FILE] [--types FILE] [--tanstack FILE] [--openapi FILE] [--openrpc FILE] [--contract FILE] [--check]',
  details: `ENTRY may also be a contract.json, or its URL. For an entry file, it also brings .kingpost/ up to date, so that the next start runs no compiler.

Run it while you build an image whose files will be read-only. It never overwrites a file that it did
not write. Use --check in CI.`,
  flags: {
    ...outputFlags,
    server: { value: 'FILE', help: 'Write the app as a module for another bundler, such as that of Vite or Workers.' },
    header: headerFlag,
    check: { help: 'Write no file, and exit with 1 if one is stale.' },
  },

  async run(line) {
    const outputs = readOutputFlags(line)
    checkFlags(line, outputs)

    if (outputs.length === 0) {
      await (await import('./load-entry.ts')).loadEntry(line.entry)
      console.log('.kingpost/ is up to date. For a client, add --client FILE.')
      return 0
    }

    const changed = await (isEntry(line.entry) ? generateFromEntry : generateFromContract)(line, outputs)
    if (!line.has('check')) {
      for (const output of outputs)
        console.log(changed.includes(output) ? `Wrote ${output.file}` : `${output.file} is up to date.`)
      return 0
    }

    for (const output of changed)
      console.error(
        `${output.file} is stale or missing. Run: kingpost generate ${line.entry} ${formatOutputFlags(output)}`,
      )
    return changed.length > 0 ? 1 : 0
  },
}

function checkFlags(line: CommandLine, outputs: OutputFile[]): void {
  if (line.has('check') && outputs.length === 0)
    throw new UsageError('--check needs a file to check: add one, as with --client FILE.')
  if (isEntry(line.entry)) return

  if (outputs.length === 0) throw new UsageError('Name a file to generate from the contract, as with --client FILE.')
  if (line.has('client-map'))
    throw new UsageError('--client-map needs the entry file, because a contract does not say where its functions are.')
  if (line.has('server'))
    throw new UsageError('--server needs the entry file, because the module imports its functions.')
}

async function generateFromEntry(line: CommandLine, outputs: OutputFile[]): Promise<OutputFile[]> {
  const { generateOutputs } = await import('./generate-outputs.ts')
  const { changed, warnings } = await generateOutputs(line.entry, outputs, { check: line.has('check') })
  for (const warning of warnings) console.error(`warning: ${warning}`)
  return changed
}

async function generateFromContract(line: CommandLine, outputs: OutputFile[]): Promise<OutputFile[]> {
  const contract = await readContract(line.entry, line)
  const changed: OutputFile[] = []

  for (const output of outputs)
    if (line.has('check') ? !(await isUpToDate(output, contract)) : await writeOutput(output, contract))
      changed.push(output)
  return changed
}
