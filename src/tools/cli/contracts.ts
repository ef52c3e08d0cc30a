import { readFileSync } from 'node:fs'
import { checkContract } from '../../contract/check-contract.ts'
import type { Contract } from '../../contract/contract.ts'
import { decodeFile } from '../../contract/file-text.ts'
import { StartError } from '../../contract/start-error.ts'
import type { InspectedEntry } from '../generate/inspect-entry.ts'
import { type CommandLine, type FlagDefinition, readHeaderFlags } from './command.ts'

export const headerFlag: FlagDefinition = {
  value: 'LINE',
  help: "Send this header for a contract's URL, as in 'Authorization: Bearer …'.",
}

const timeout = 30_000

/** Returns whether `source` is an entry file, and not a contract. A shell passes `<(git show …)` as a path under `/dev`. */
export function isEntry(source: string): boolean {
  return !isUrl(source) && !/\.json$|^\/dev\/(stdin|fd\/\d+)$/i.test(source)
}

/** Reads the contract of an entry file, from a `contract.json`, or from a URL that serves a contract. */
export async function readContract(source: string, line: CommandLine): Promise<Contract> {
  if (isEntry(source)) return (await inspectEntryFile(source)).contract

  const headers = readHeaderFlags(line)
  try {
    const bytes = isUrl(source) ? await download(source, headers) : readFileSync(source)
    const contract = JSON.parse(decodeFile(bytes, 'it'))
    checkContract(contract)
    return contract
  } catch (error) {
    const { message, cause } = error as Error & { cause?: Error }
    const reason = `${error instanceof SyntaxError ? 'It is not JSON. ' : ''}${cause?.message || message}`
    throw new StartError(`Cannot read a contract from ${source}: ${removeControlCharacters(reason)}`)
  }
}

/** Reads an entry, even one with imports that only its host resolves, and prints the warnings. */
export async function inspectEntryFile(entry: string): Promise<InspectedEntry> {
  const [{ inspectEntry }, { findEntry }] = await Promise.all([
    import('../generate/inspect-entry.ts'),
    import('../load/prepare.ts'),
  ])
  const inspected = await inspectEntry(findEntry(entry))
  for (const warning of inspected.warnings) console.error(`warning: ${warning}`)
  return inspected
}

/** Makes text safe to print. A contract from another source must not send control sequences to the terminal. */
export function removeControlCharacters(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ')
}

function isUrl(source: string): boolean {
  return /^https?:\/\//i.test(source)
}

/** Downloads a contract. A URL with no path stands for the default path of the contract on that server. */
async function download(source: string, headers: Headers): Promise<Uint8Array> {
  const url = new URL(source)
  if (url.pathname === '/') url.pathname = '/_kingpost/contract.json'

  const response = await fetch(url, {
    headers: [['accept', 'application/json'], ...headers],
    signal: AbortSignal.timeout(timeout),
  })
  if (response.ok) return new Uint8Array(await response.arrayBuffer())

  throw new Error(`${url.pathname} answered ${response.status}.${getAdvice(response.status)}`)
}

function getAdvice(status: number): string {
  if (status === 404) return ' Outside `kingpost dev`, an app serves its contract only with the option docs.'
  if (status === 401 || status === 403) return ' Give credentials with --header.'
  return ''
}
