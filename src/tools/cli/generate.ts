import { type Command, UsageError } from './command.ts'
import { headerFlag, isEntry, readContract } from './contracts.ts'
import { formatOutputFlags, isUpToDate, outputFlags, readOutputFlags, writeOutput } from './outputs.ts'

export const generate: Command = {
  summary: 'Write the client, its types, or a document that describes the API.',
  usage:
    'ENTRY [--client FILE] [--client-map] [--types FILE] [--tanstack FILE] [--openapi FILE] [--openrpc FILE] [--contract FILE] [--check]',
  details:
    'ENTRY may also be a contract.json, or its URL. For an entry file, it also brings .kingpost/ up to date, so that the next start runs no compiler.',
  flags: { ...outputFlags, header: headerFlag, check: { help: 'Write no file, and exit with 1 if one is stale.' } },

  async run(line) {
    const outputs = readOutputFlags(line)
    if (line.has('check') && outputs.length === 0)
      throw new UsageError('--check needs a file to check: add one, as with --client FILE.')

    if (outputs.length === 0 && !isEntry(line.entry))
      throw new UsageError('Say what to write from that contract, as with --client FILE.')

    if (line.has('client-map') && !isEntry(line.entry))
      throw new UsageError(
        '--client-map needs the entry file, because a contract does not say where its functions are.',
      )

    const loaded = isEntry(line.entry) ? await (await import('./load-entry.ts')).loadEntry(line.entry) : undefined
    const contract = loaded?.contract ?? (await readContract(line.entry, line))
    if (outputs.length === 0) console.log('.kingpost/ is up to date. For a client, add --client FILE.')

    if (!line.has('check')) {
      for (const output of outputs)
        console.log(
          (await writeOutput(output, contract, loaded?.source))
            ? `Wrote ${output.file}`
            : `${output.file} is up to date.`,
        )
      return 0
    }

    const current = await Promise.all(outputs.map((output) => isUpToDate(output, contract, loaded?.source)))
    const stale = outputs.filter((_, index) => !current[index])
    for (const output of stale)
      console.error(
        `${output.file} is stale or missing. Run: kingpost generate ${line.entry} ${formatOutputFlags(output)}`,
      )
    return stale.length > 0 ? 1 : 0
  },
}
