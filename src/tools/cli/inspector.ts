// Lets a debugger attach to the app under `kingpost dev`. The watcher and the standby process must leave the port free,
// so no process gets Node's flags for debugging. Instead, each version of the app opens the inspector as it starts.
import { once } from 'node:events'
import inspector from 'node:inspector'
import { type AddressInfo, createServer } from 'node:net'
import { StartError } from '../../contract/start-error.ts'
import { type ParsedFlags, UsageError } from './command.ts'

export interface InspectOptions {
  host: string
  port: number
  /** Whether the app waits for a debugger before it starts, and whether it then pauses. */
  mode: 'inspect' | 'inspect-wait' | 'inspect-brk'
}

const nodeFlag = /^--(inspect(?:[-_](?:wait|brk|port))?)(?:=(.*))?$/
const defaultAddress = { host: '127.0.0.1', port: 9229 }

/** Returns where the app's inspector is to listen, by the command's flags or else by Node's own. */
export async function resolveInspectOptions(flags: ParsedFlags): Promise<InspectOptions | undefined> {
  const inherited = takeOverNodeFlags()
  const mode = (['inspect-brk', 'inspect'] as const).find(flags.has)
  if (!mode) return inherited && (inherited.port === 0 ? findFreePort(inherited) : inherited)

  const address = flags.value(mode) || flags.value('inspect') || ''
  return findFreePort({ ...defaultAddress, ...inherited, ...parseAddress(address), mode })
}

/** Opens the inspector of this process, and waits for a debugger if the options ask for that. */
export function openInspector({ host, port, mode }: InspectOptions): void {
  // An editor that attaches by itself has already opened the inspector.
  if (inspector.url() === undefined) inspector.open(port, host)
  // Node has printed why the inspector did not open.
  if (inspector.url() === undefined) return

  // Node would wait for the debugger to disconnect, and the next version would wait for the port.
  process.on('exit', () => inspector.close())
  if (mode === 'inspect') return

  console.error('Waiting for a debugger.')
  inspector.waitForDebugger()
}

/** Removes Node's flags for debugging from what a child process inherits, and frees the port that they have taken. */
function takeOverNodeFlags(): InspectOptions | undefined {
  const nodeOptions = process.env.NODE_OPTIONS?.match(/(?:"(?:\\.|[^"\\])*"|\S)+/g) ?? []
  const [fromVariable, fromCommand] = [splitNodeFlags(nodeOptions), splitNodeFlags(process.execArgv)]
  const found = [...fromVariable.found, ...fromCommand.found]
  const mode = (['inspect-brk', 'inspect-wait', 'inspect'] as const).find((name) =>
    found.some(([each]) => each === name),
  )
  if (!mode) return undefined

  if (fromVariable.found.length > 0) process.env.NODE_OPTIONS = fromVariable.others.join(' ')
  process.execArgv = fromCommand.others
  const addresses = found.map(([, address]) => parseAddress(address))
  const chosenPort = inspector.url() && Number(new URL(inspector.url() as string).port)
  inspector.close()
  return Object.assign({ ...defaultAddress, mode }, ...addresses, chosenPort ? { port: chosenPort } : {})
}

function splitNodeFlags(words: string[]): { found: [name: string, address: string][]; others: string[] } {
  const found: [string, string][] = []
  const others: string[] = []

  for (let index = 0; index < words.length; index++) {
    const word = words[index] as string
    const [, name, address] = nodeFlag.exec(word.replaceAll('"', '')) ?? []
    if (!name) others.push(word)
    else found.push([name.replace('_', '-'), address ?? (name.endsWith('port') ? (words[++index] ?? '') : '')])
  }
  return { found, others }
}

/** Reads an address in one of Node's forms: `9230`, `0.0.0.0`, `0.0.0.0:9230` or `[::1]:9230`. */
function parseAddress(text: string): Partial<InspectOptions> {
  const match = /^(?:\[(.+)\]|([^:[\]]*))(?::(\d+))?$/.exec(text.replace(/^\d+$/, ':$&'))
  const [, bracketed, host = bracketed, port] = match ?? []
  if (!match || Number(port) > 65_535)
    throw new UsageError(`--inspect takes a port, a host or HOST:PORT, not ${JSON.stringify(text)}.`)
  return { ...(host && { host }), ...(port && { port: Number(port) }) }
}

/** Throws if the port is taken. Port 0 is replaced now, so that every version of the app gets the same port. */
async function findFreePort(options: InspectOptions): Promise<InspectOptions> {
  const server = createServer()
  await once(server.listen(options.port, options.host), 'listening').catch(({ message }: Error) => {
    throw new StartError(`The inspector cannot start: ${message}\n  Fix: Choose another address, as in --inspect=9230.`)
  })

  const { port } = server.address() as AddressInfo
  await once(server.close(), 'close')
  return { ...options, port }
}
