import type { ContractChange } from '../diff/diff.ts'
import { type Command, formatColumns, UsageError } from './command.ts'
import { headerFlag, readContract, removeControlCharacters } from './contracts.ts'
import { showError } from './exit.ts'

export const diff: Command = {
  summary: 'List what changed between two versions of an API, and whether a client would break.',
  usage: 'OLD NEW',
  details:
    'Each is an entry file, a contract.json or its URL. It exits with 1 if a client of OLD could break, and with 2 if it cannot tell.',
  flags: { json: { help: 'Print the changes as JSON.' }, header: headerFlag },
  takesMoreArguments: true,

  async run(line) {
    if (line.moreArguments.length !== 1)
      throw new UsageError('Name two versions, as in: kingpost diff contract.json app.ts')
    const { diffContracts } = await import('../diff/diff.ts')
    let changes: ContractChange[]

    try {
      changes = diffContracts(
        await readContract(line.entry, line),
        await readContract(line.moreArguments[0] as string, line),
      )
    } catch (error) {
      // Exit code 1 means a breaking change, so a script must get another code for a missing file.
      showError(error)
      return 2
    }

    console.log(line.has('json') ? JSON.stringify(changes, null, 2) : formatChanges(changes))
    return changes.some(({ breaks }) => breaks) ? 1 : 0
  },
}

function formatChanges(changes: ContractChange[]): string {
  if (changes.length === 0) return 'Nothing has changed.'

  const breaking = changes.filter(({ breaks }) => breaks)
  const rows = [...breaking, ...changes.filter(({ breaks }) => !breaks)].map(({ breaks, name = '(all)', text }) => [
    breaks ? 'BREAKS' : 'safe',
    removeControlCharacters(name),
    removeControlCharacters(text),
  ])
  const count = `${changes.length} change${changes.length === 1 ? '' : 's'}`
  return `${formatColumns(rows)}\n\n${count}, of which ${breaking.length || 'none'} could break a client.`
}
