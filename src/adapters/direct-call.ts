import { buffer } from 'node:stream/consumers'
import { toCallError } from '../client/call-error.ts'
import { restore, stringify } from '../client/values.ts'
import { reviveFiles } from '../contract/codec/json.ts'
import { parseJsonSafely } from '../contract/codec/safe-parse.ts'
import { createApiTable } from '../contract/emit/api-table.ts'
import { isPerCallDependency } from '../server/core/app/dependencies.ts'
import type { DirectCall, DirectCallOptions, RunningApp } from '../server/core/app/running-app.ts'
import type { Service } from '../server/core/app/service.ts'
import { Exchange } from '../server/core/call/exchange.ts'
import { openFileBody } from '../server/core/call/file-body.ts'
import { invoke } from '../server/core/call/invoke.ts'
import { createFailureOutcome, type FailureOutcome, type FileOutcome } from '../server/core/call/outcome.ts'
import type { Input } from '../server/core/input/input.ts'
import { isUser } from '../server/core/steps/auth.ts'
import { iterateStream } from '../server/core/streams/iterate-stream.ts'
import { describeService } from '../server/transports/built-in-routes/describe.ts'
import { FetchRequest } from './fetch/request.ts'

/**
 * Creates what code outside any call uses. With `isJob`, a shutdown waits for the calls only after `onStop` has had its
 * chance to stop whatever makes them.
 */
export function createRunningApp(service: Service, { isJob }: { isJob: boolean }): RunningApp {
  const { dependencies, cache } = service.environment
  let directCall: DirectCall | undefined

  return {
    get(dependency) {
      if (!isPerCallDependency(dependency)) return dependencies.get(dependency)
      throw new TypeError(
        'app.get() was given a dependency from provide.perCall(), which exists only during a call. Use it in a function, and run that function with app.call().',
      )
    },

    call(name, input, options) {
      directCall ??= createDirectCall(service, isJob)
      return directCall(name, input, options)
    },

    invalidate: (...targets) => cache.invalidate(targets),
  }
}

/** Creates `app.call`. The input and the result are serialized, so that a direct call behaves like a client's call. */
function createDirectCall(service: Service, isJob: boolean): DirectCall {
  const { environment } = service
  const contract = describeService(service)
  const { functions, plans } = createApiTable(contract)
  const entries = new Map(functions.map(([name, entry]) => [name, entry]))

  async function run(name: string, input: object | undefined, exchange: Exchange): Promise<unknown> {
    const endpoint = service.endpoints.get(name)
    const outcome = endpoint
      ? await invoke(endpoint, exchange, { json: input && toWireInput(input) })
      : createFailureOutcome('METHOD_NOT_FOUND', `There is no function named ${JSON.stringify(name)}.`)
    if (outcome.kind === 'file') return bufferFile(outcome, exchange)

    const entry = entries.get(name)
    const toError = ({ details, message }: FailureOutcome): unknown =>
      toCallError(parseJsonSafely(details), message, entry?.failures, plans)
    const toValue = (json: string): unknown => restore(entry?.result ?? 0, parseJsonSafely(json), plans)

    if (outcome.kind === 'failure') throw toError(outcome)
    return outcome.kind === 'stream' ? iterateStream(outcome.stream, toValue, toError) : toValue(outcome.json)
  }

  return async <Result>(name: string, input?: object, { user, ...init }: DirectCallOptions = {}): Promise<Result> => {
    if (input !== undefined && (typeof input !== 'object' || input === null)) {
      throw new TypeError(`The input for ${name} must be an array of arguments, or an object of named arguments.`)
    }
    if (user !== undefined && !isUser(user)) {
      throw new TypeError(`The user for ${name} needs an id that is a string or a number, and any roles as an array.`)
    }

    const webRequest = new Request(`http://localhost${contract.rpcPath}`, { method: 'POST', ...init })
    const request = Object.assign(new FetchRequest(webRequest), { user, isJob })
    const running = run(name, input, new Exchange(request, environment, true))
    if (isJob) environment.background.track(Promise.allSettled([running]), request)
    return (await running) as Result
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
async function bufferFile(outcome: FileOutcome, exchange: Exchange): Promise<File | Response> {
  const { file, release } = outcome

  try {
    const body = openFileBody(outcome, exchange)
    const bytes = body && new Uint8Array(await buffer(body))
    if (file instanceof Response) return new Response(bytes, file)
    return new File(bytes ? [bytes] : [], file instanceof File ? file.name : '', { type: file.type })
  } finally {
    await release()
  }
}
