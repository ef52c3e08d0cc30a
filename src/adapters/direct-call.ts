import { toCallError } from '../client/call-error.ts'
import { restore, stringify } from '../client/values.ts'
import { reviveFiles } from '../contract/codec/json.ts'
import { parseJsonSafely } from '../contract/codec/safe-parse.ts'
import type { Contract } from '../contract/contract.ts'
import { createApiTable } from '../contract/emit/api-table.ts'
import type { Service } from '../server/core/app/service.ts'
import { Exchange } from '../server/core/call/exchange.ts'
import { invoke } from '../server/core/call/invoke.ts'
import { createFailureOutcome, type FailureOutcome, type FileOutcome } from '../server/core/call/outcome.ts'
import type { Input } from '../server/core/input/input.ts'
import { iterateStream } from '../server/core/streams/iterate-stream.ts'
import { FetchRequest } from './fetch/request.ts'

export interface DirectCallOptions {
  /** The request headers that `ctx.header` and `ctx.cookie` read. */
  headers?: Record<string, string>
  /** Aborts the call. The function sees the abort through `ctx.signal`. */
  signal?: AbortSignal
}

/**
 * Calls a function by name, with no network. Pass an array of arguments, or an object of arguments by name. A failure
 * rejects with a `CallError`. A stream is returned as an async iterable.
 */
export type DirectCall = <Result = unknown>(
  name: string,
  input?: object,
  options?: DirectCallOptions,
) => Promise<Result>

/** Creates `app.call`. The input and the result are serialized, so that a direct call behaves like a client's call. */
export function createDirectCall(service: Service, contract: Contract): DirectCall {
  const { functions, plans } = createApiTable(contract)
  const entries = new Map(functions.map(([name, entry]) => [name, entry]))

  return async <Result>(name: string, input?: object, options: DirectCallOptions = {}): Promise<Result> => {
    if (input !== undefined && (typeof input !== 'object' || input === null)) {
      throw new TypeError(`The input for ${name} must be an array of arguments, or an object of them by name.`)
    }

    const endpoint = service.endpoints.get(name)
    const request = new FetchRequest(new Request(`http://localhost${contract.rpcPath}`, { method: 'POST', ...options }))
    const outcome = endpoint
      ? await invoke(endpoint, new Exchange(request, service.environment, true), { json: input && toWireInput(input) })
      : createFailureOutcome('METHOD_NOT_FOUND', `There is no function named ${JSON.stringify(name)}.`)
    if (outcome.kind === 'file') return (await bufferFile(outcome)) as Result

    const entry = entries.get(name)
    const toError = ({ details, message }: FailureOutcome): unknown =>
      toCallError(parseJsonSafely(details), message, entry?.failures, plans)
    const toValue = (json: string): unknown => restore(entry?.result ?? 0, parseJsonSafely(json), plans)

    if (outcome.kind === 'failure') throw toError(outcome)
    return (
      outcome.kind === 'stream' ? iterateStream(outcome.stream, toValue, toError) : toValue(outcome.json)
    ) as Result
  }
}

function toWireInput(input: object): Input['json'] {
  const files: Blob[] = []
  const json = parseJsonSafely(stringify(input, files) as string)
  return reviveFiles(json, (index) => {
    const file = files[Number(index)]
    return file && !(file instanceof File) ? new File([file], 'blob', { type: file.type }) : file
  }) as Input['json']
}

/**
 * Reads a file result into memory. The file may depend on the call's dependencies, which are disposed of before the
 * direct call returns.
 */
async function bufferFile({ file, release }: FileOutcome): Promise<File | Response> {
  try {
    if (file instanceof Response) return new Response(file.body && (await file.arrayBuffer()), file)
    return new File([new Uint8Array(await file.arrayBuffer())], file instanceof File ? file.name : '', {
      type: file.type,
    })
  } finally {
    await release()
  }
}
