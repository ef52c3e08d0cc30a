import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { basename, dirname, resolve } from 'node:path'
import { type Contract, rpcOffMessage } from '../../contract/contract.ts'
import { emitClient, emitJavaScriptClient, emitTypes } from '../../contract/emit/client.ts'
import { emitJavaScriptQueries, emitQueries } from '../../contract/emit/tanstack.ts'
import { generatedMarker } from '../../contract/generated-marker.ts'
import { StartError } from '../../contract/start-error.ts'
import type { ServerSource } from '../generate/server-module.ts'
import { toImportPath, toRealPath } from '../load/relative-paths.ts'
import type { MappedFile, PositionSource } from './client-map.ts'
import { type Command, type ParsedFlags, UsageError } from './command.ts'

export const outputFlags: Command['flags'] = {
  client: { value: 'FILE', help: 'Write the client: TypeScript for a .ts file, JavaScript for a .js file.' },
  'client-map': { help: 'Also write a .d.ts file and its map, so that an editor jumps from a call to the function.' },
  types: { value: 'FILE', help: 'Write the types alone.' },
  tanstack: { value: 'FILE', help: 'Write keys and options for TanStack Query. It needs --client.' },
  openapi: { value: 'FILE', help: 'Write the OpenAPI 3.1 document, as JSON.' },
  openrpc: { value: 'FILE', help: 'Write the OpenRPC document.' },
  contract: { value: 'FILE', help: 'Write the contract, for diff or for a client that is made elsewhere.' },
}

const kinds = ['server', 'client', 'types', 'tanstack', 'openapi', 'openrpc', 'contract'] as const

export interface OutputFile {
  kind: (typeof kinds)[number] | 'declarations' | 'map'
  file: string
  /** The path of the client that the same command writes. */
  client: string | undefined
  /** Set for a client or a TanStack file under `--client-map`, and for its declarations and their map. */
  mapped?: MappedFile
}

/** What the outputs need besides the contract. A contract that was read from JSON has none of it. */
type OutputSource = PositionSource & { [Key in keyof ServerSource]?: ServerSource[Key] | undefined }

export function readOutputFlags(line: ParsedFlags): OutputFile[] {
  const client = line.values('client').find(isTypeScript) ?? line.values('client')[0]
  const outputs = kinds.flatMap((kind) => line.values(kind).map((file) => ({ kind, file, client })))
  if (line.has('client-map') && !(client && isTypeScript(client)))
    throw new UsageError('--client-map needs a TypeScript client. Add one, as with --client client.ts.')

  const all = line.has('client-map') ? outputs.flatMap(addMappedFiles) : outputs
  if (new Set(all.map(({ file }) => resolve(file))).size < all.length)
    throw new UsageError('Two outputs name the same file.')

  for (const { kind, file } of outputs) {
    if ((kind === 'server' || kind === 'client' || kind === 'tanstack') && !/(?<!\.d)\.m?[jt]s$/.test(file))
      throw new UsageError(`--${kind} takes a .ts or .js file, not ${file}.`)
    if (kind === 'tanstack' && (!client || (isTypeScript(file) && !isTypeScript(client))))
      throw new UsageError(
        `${file} is written for a client. Add one in the same language, as with --client client.${isTypeScript(file) ? 'ts' : 'js'}.`,
      )
    if (kind === 'types' && !/\.m?ts$/.test(file))
      throw new UsageError(`--types takes a .ts or .d.ts file, not ${file}.`)
    if (isJson(kind) && !file.endsWith('.json')) throw new UsageError(`--${kind} takes a .json file, not ${file}.`)
  }
  return all
}

/** The declarations come first, so that a file never imports declarations that could not be written. */
function addMappedFiles(output: OutputFile): OutputFile[] {
  const { kind, file, client = '' } = output
  if ((kind !== 'client' && kind !== 'tanstack') || !isTypeScript(file)) return [output]

  const declarations = file.replace(/\.(m?ts)$/, '.mapped.d.$1')
  const mapped = { kind, file, declarations, clientPath: toClientImport(file, client) }
  return [
    { kind: 'declarations', file: declarations, client, mapped },
    { kind: 'map', file: `${declarations}.map`, client, mapped },
    { ...output, mapped },
  ]
}

/** Returns the flags that write an output. */
export function formatOutputFlags(output: OutputFile): string {
  const { kind, file } = output.mapped ?? output
  return `${kind === 'tanstack' ? `--client ${output.client} ` : ''}--${kind} ${file}${output.mapped ? ' --client-map' : ''}`
}

export async function isUpToDate(output: OutputFile, contract: Contract, source?: OutputSource): Promise<boolean> {
  return isSame(output, readOutput(output), await renderOutput(output, contract, source))
}

/** Returns true if the file was written. A file that is up to date is not touched, so that no file watcher is triggered. */
export async function writeOutput(output: OutputFile, contract: Contract, source?: OutputSource): Promise<boolean> {
  const [before, text] = [readOutput(output), await renderOutput(output, contract, source)]
  if (isSame(output, before, text)) return false

  if (before?.trim() && !isGenerated(output, before)) {
    throw new StartError(
      `${output.file} was not written by Kingpost, so it was not overwritten. Remove it, or name another file.`,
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

function isJson(kind: OutputFile['kind']): boolean {
  return kind === 'openapi' || kind === 'openrpc' || kind === 'contract' || kind === 'map'
}

/** Compares two versions of an output. JSON that a formatter has changed only in layout counts as the same. */
function isSame({ kind }: OutputFile, before: string | undefined, text: string): boolean {
  return isJson(kind)
    ? JSON.stringify(parseJsonObject(before)) === JSON.stringify(parseJsonObject(text))
    : before === text
}

function isGenerated({ kind }: OutputFile, text: string): boolean {
  if (!isJson(kind)) return text.includes(generatedMarker)

  const json = parseJsonObject(text)
  if (kind === 'map') return json.x_generator === 'Kingpost'
  return kind === 'contract' ? 'rpcPath' in json && 'functions' in json : json['x-generator'] === 'Kingpost'
}

function parseJsonObject(text = ''): Record<string, unknown> {
  try {
    return Object(JSON.parse(text))
  } catch {
    return {}
  }
}

async function renderOutput(
  { kind, file, client = '', mapped }: OutputFile,
  contract: Contract,
  source?: OutputSource,
): Promise<string> {
  const formatJson = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`

  if (!contract.rpcPath && ['client', 'tanstack', 'openrpc', 'declarations', 'map'].includes(kind)) {
    throw new StartError(
      `Cannot write ${file}, which needs JSON-RPC. ${rpcOffMessage}\n  Fix: Remove that option, or write --openapi and generate a REST client from it.`,
    )
  }

  if (mapped && (kind === 'declarations' || kind === 'map')) {
    const { text, map } = (await import('./client-map.ts')).renderMappedFile(mapped, contract, source as PositionSource)
    return kind === 'map' ? formatJson(map) : text
  }

  if (kind === 'server') {
    const { renderServerModule } = await import('../generate/server-module.ts')
    return renderServerModule(toRealPath(resolve(file)), source as ServerSource)
  }

  const declarationsPath = mapped && `./${basename(mapped.declarations)}`
  if (kind === 'contract') return formatJson(contract)
  if (kind === 'openapi') return formatJson((await import('../../contract/emit/openapi.ts')).emitOpenApi(contract))
  if (kind === 'openrpc') return formatJson((await import('../../contract/emit/openrpc.ts')).emitOpenRpc(contract))
  if (kind === 'types') return emitTypes(contract)
  if (kind === 'client')
    return isTypeScript(file) ? emitClient(contract, declarationsPath) : emitJavaScriptClient(contract)
  return isTypeScript(file)
    ? emitQueries(contract, toClientImport(file, client), declarationsPath)
    : emitJavaScriptQueries(contract)
}

function isTypeScript(file: string): boolean {
  return file.endsWith('ts')
}

/** Returns an import path with a JavaScript extension, which resolves to the TypeScript file under every tsconfig. */
function toClientImport(from: string, to: string): string {
  return toImportPath(from, to).replace(/ts$/, 'js')
}

/**
 * Reads an output file with normalized line ends, because git may have changed them and that must not make the file
 * stale.
 */
function readOutput({ file }: OutputFile): string | undefined {
  return existsSync(file)
    ? readFileSync(file, 'utf8')
        .replace(/^\ufeff/, '')
        .replaceAll('\r\n', '\n')
    : undefined
}
