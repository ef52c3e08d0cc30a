// The child process of `kingpost mcp`. It runs the app, and exchanges the protocol's text with its parent as messages.
import { PassThrough, Writable } from 'node:stream'
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises'
import { createRunningApp } from '../../adapters/direct-call.ts'
import { FetchRequest } from '../../adapters/fetch/request.ts'
import { StartError } from '../../contract/start-error.ts'
import type { Caller } from '../../plugins/mcp/calls.ts'
import { type Catalog, createCatalog } from '../../plugins/mcp/catalog.ts'
import { type McpOptions, optionsKey } from '../../plugins/mcp/options.ts'
import { selectTools } from '../../plugins/mcp/selection.ts'
import { createServer, loadSdk, type WithCaller } from '../../plugins/mcp/server.ts'
import type { Service } from '../../server/core/app/service.ts'
import { waitAtMost } from '../../server/core/call/clean-up.ts'
import { Exchange } from '../../server/core/call/exchange.ts'
import { decodeBody, parseJson } from '../../server/transports/body/body.ts'
import { createPluginHost } from '../../server/transports/plugin-routes/host.ts'
import { endCalls } from '../../server/transports/plugin-routes/invoke-by-name.ts'
import { createRouteRequest } from '../../server/transports/plugin-routes/requests.ts'
import { exit, showError } from './exit.ts'
import { loadEntry } from './load-entry.ts'
import { reportUnhandledRejections } from './serve.ts'

interface StartMessage {
  entry: string
  headers: [string, string][]
}

export interface ToMcpServer {
  start?: StartMessage
  input?: string
  end?: true
}

export interface FromMcpServer {
  mcpOutput: string
}

/** Milliseconds that running calls get after the input has ended. Clients wait 2 s before they send a signal. */
const gracePeriod = 1000

/**
 * Milliseconds between a stream's last progress and its result. The official clients drop progress that they read in
 * the same chunk as the result.
 */
const progressDelay = 25

const input = new PassThrough()
const output = new Writable({
  decodeStrings: false,
  write: (mcpOutput: string, _, done) => void process.send?.({ mcpOutput } satisfies FromMcpServer, done),
})
const pending = new Set<Promise<unknown>>()

const ended = new Promise<void>((resolve) => {
  process.on('message', (message: ToMcpServer) => {
    if (message.start) run(message.start)
    if (message.input) input.write(message.input)
    if (message.end) resolve()
  })
  for (const event of ['disconnect', 'SIGINT', 'SIGTERM']) process.on(event, () => resolve())
  // The SDK stops reading when it gives up on the connection, as it does for a message that is too large.
  input.once('pause', resolve)
})

process.setSourceMapsEnabled(true)

async function run(start: StartMessage): Promise<void> {
  try {
    await serve(start)
    await exit(0)
  } catch (error) {
    showError(error)
    await exit(1)
  }
}

async function serve({ entry, headers }: StartMessage): Promise<void> {
  const sdk = await loadSdk().catch((error: Error) => Promise.reject(new StartError(error.message)))
  const { serveStdio, StdioServerTransport } = await import('@modelcontextprotocol/server/stdio')
  const { app, service } = await loadEntry(entry, { usesDevSecret: true })
  const { logger } = service.settings
  const catalog = await loadCatalog(service)

  reportUnhandledRejections(service)
  await service.environment.open()

  const connection = serveStdio(() => createServer(sdk, catalog, createCallerSource(service, headers)), {
    transport: new StdioServerTransport(input, output),
    onerror: (error) => logger.warn({}, `MCP: ${error.message}`),
  })

  await ended
  // A script may close the input right after its last request. Each turn lets the SDK pass on what it has so far.
  await nextTurn()
  await waitAtMost(gracePeriod, Promise.allSettled(pending))
  await nextTurn()
  await connection.close()
  await new Promise((resolve) => output.end(resolve))
  await app.close()
}

async function loadCatalog(service: Service): Promise<Catalog> {
  const host = createPluginHost(service, createRunningApp(service, { isJob: true }))
  const [given] = host.plugins.list().flatMap((plugin): McpOptions[] => Reflect.get(plugin, optionsKey) ?? [])
  // A client over stdio cannot sign in with OAuth, so it is not shown tools that it could never call.
  const options: McpOptions = { tools: given?.tools ?? '*', limits: given?.limits }

  try {
    const selection = selectTools(options, host.contract)
    // The plugin gives the same warnings when it starts.
    if (!given) for (const warning of selection.warnings) host.logger.warn({}, warning)
    return await createCatalog(selection, options, host)
  } catch (error) {
    throw new StartError((error as Error).message)
  }
}

/** Each MCP request is a request of its own, so that `authenticate` runs again, and an expired credential is noticed. */
function createCallerSource(service: Service, headers: StartMessage['headers']): WithCaller {
  return async (work, { mcpReq }) => {
    const request = new FetchRequest(new Request('http://localhost/mcp', { method: 'POST', headers }))
    const exchange = new Exchange(request, service.environment, true)
    const running = work(createCaller(service, exchange)).then(async (result) => {
      endCalls(exchange)
      if (mcpReq._meta?.progressToken !== undefined) await sleep(progressDelay)
      return result
    })

    pending.add(running)
    return running.finally(() => pending.delete(running))
  }
}

/** Applies the app's limits for a request's body to the arguments of a call, which the SDK has parsed without them. */
function createCaller(service: Service, exchange: Exchange): Caller {
  const { limits } = service.settings
  const request = createRouteRequest(service, exchange, async () => '')

  const invoke = (...call: Parameters<Caller['invoke']>): unknown => {
    const bytes = Buffer.from(JSON.stringify(call[1]))
    parseJson(decodeBody(bytes.length > limits.body ? undefined : bytes, exchange.request, limits), limits)
    return request.invoke(...call)
  }
  return { ...request, invoke: invoke as Caller['invoke'] }
}
