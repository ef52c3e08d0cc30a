import type { ContractChange } from '../diff/diff.ts'
import { type Command, formatColumns, UsageError } from './command.ts'
import { headerFlag, readContract, removeControlCharacters } from './contracts.ts'
import { showError } from './exit.ts'

export const diff: Command = {
  summary: 'List what changed between two versions of an API, and whether a client would break.',
  usage: 'OLD NEW',
  details: `Each is an entry file, a contract.json or its URL. It exits with 1 if a client of OLD could break, and with 2 if it cannot tell.

A contract can come from a pipe:
  kingpost diff <(git show main:released.json) app.ts

These changes are breaking:

- A function: removing it.
- An input: a new required field or parameter, a narrower type, or a tighter constraint.
- Parameters: renaming, reordering or removing one, or adding a second beside the only object. You may rename the only object.
- A result: removing it, removing a required field or making it optional, a wider type, or a looser constraint.
- A failure: a different status, or data that is removed or wider.
- A route: a different path, \`body\` or \`status\`, a method or content type that is no longer accepted, a query that becomes a mutation, or \`pathArguments: false\`.
- \`formatFailure\`: adding or removing it, or a breaking change to its result.
- Authentication: requiring sign-in or another role, accepting fewer roles, or adding \`authorize\`.
- A stream: becoming a stream, ceasing to be one, or ceasing to be tracked.
- Overloads: removing one whose calls no other takes, or adding one that may take calls first and has a different result.
- The app: a different JSON-RPC path, a lower \`batch\`, \`body\` or \`inFlight\` limit, a longer heartbeat, a new CSRF token, or a request id header that is renamed or removed.

The command assumes that clients send only declared fields. A client that already sends an ignored
field can be refused once that field has a type. With --json, it prints a list of \`{ name, breaks, text }\`.`,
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
