import type { ContractFunction } from '../contract/contract.ts'
import type { Service } from '../core/service.ts'
import { describeService } from '../transports/describe.ts'
import { createHttpHandler } from '../transports/http.ts'
import { createDirectCall, type DirectCall } from './direct.ts'
import { createFetchHandler, type FetchHandler } from './fetch.ts'
import { createNodeListener, type NodeListener } from './node-listener.ts'
import { type Listening, type ListenOptions, type RunningServer, startServer } from './node-server.ts'

/** One function of a loaded app. */
export interface FunctionInfo {
  name: string
  kind: 'query' | 'mutation'
  stream: boolean
  /** Its REST route. */
  method: string
  path: string
  description: string | undefined
  deprecated: boolean
}

/** An app that is ready for calls, by any of these doors. */
export interface LoadedApp {
  readonly functions: FunctionInfo[]
  readonly fetch: FetchHandler
  readonly listener: NodeListener
  readonly call: DirectCall
  /** Starts an HTTP server. */
  listen(options?: ListenOptions): Promise<Listening>
  /** Stops every server that `listen` started, once their calls in flight have finished. */
  close(): Promise<void>
}

export function createLoadedApp(service: Service): LoadedApp {
  const handler = createHttpHandler(service)
  const listener = createNodeListener(handler)
  const contract = describeService(service)
  const servers: RunningServer[] = []
  let direct: DirectCall | undefined

  return {
    functions: contract.functions.map(infoOf),
    fetch: createFetchHandler(handler),
    listener,

    call(name, input, options) {
      direct ??= createDirectCall(service, contract)
      return direct(name, input, options)
    },

    async listen(options = {}) {
      const server = await startServer(listener, options)
      servers.push(server)
      return { url: server.url, port: server.port }
    },

    async close() {
      await Promise.all(servers.splice(0).map((server) => server.close()))
    },
  }
}

function infoOf({ name, kind, route, signatures, description, deprecated }: ContractFunction): FunctionInfo {
  const stream = signatures.some((signature) => signature.stream)
  return { name, kind, stream, ...route, description, deprecated: deprecated !== undefined }
}
