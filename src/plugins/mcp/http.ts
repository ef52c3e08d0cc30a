// Streamable HTTP. The SDK speaks the protocol. This file adds what a status code must say before the SDK answers.
import { randomUUID } from 'node:crypto'
import type { ReadableStreamReadResult } from 'node:stream/web'
import {
  type CallFailure,
  type CallFile,
  type CallOutcome,
  fail,
  type PluginReply,
  type RouteRequest,
} from '../../index.ts'
import type { Caller } from './calls.ts'
import { Cancellations } from './cancellations.ts'
import { type Catalog, signInTool, type Tool } from './catalog.ts'
import { createChallenge } from './oauth.ts'
import type { McpOptions } from './options.ts'
import { checkOrigin, type Deployment, isLoopback } from './origins.ts'
import { toPublicFailure } from './results.ts'
import { createServer, type Sdk } from './server.ts'

/** What is read of a message before the SDK has validated it. */
interface Message {
  id?: unknown
  method?: unknown
  params?: { name?: unknown; requestId?: unknown } | null
}

/** The request headers that the SDK reads. Credentials are not among them: only `authenticate` sees those. */
const protocolHeaders = ['accept', 'content-type', 'mcp-protocol-version', 'mcp-method', 'mcp-name']
const sessionHeader = 'mcp-session-id'

export class HttpEndpoint {
  readonly #sdk: Sdk
  readonly #catalog: Catalog
  readonly #options: McpOptions
  readonly #deployment: Deployment
  readonly #cancellations = new Cancellations()

  constructor(sdk: Sdk, catalog: Catalog, options: McpOptions) {
    const resource = options.oauth?.resource
    this.#sdk = sdk
    this.#catalog = catalog
    this.#options = options
    this.#deployment = { isPublic: false, hostname: resource && new URL(resource).hostname }
  }

  noteListening(url: string): void {
    this.#deployment.isPublic ||= !isLoopback(new URL(url).hostname)
  }

  async serve(request: RouteRequest): Promise<PluginReply> {
    const { app, tools } = this.#catalog
    let message: Message | undefined

    if (app.cors) {
      const exposed = [...app.cors.exposedHeaders, 'www-authenticate', 'retry-after', sessionHeader]
      request.setHeader('access-control-expose-headers', exposed.join(', '))
    }
    try {
      checkOrigin(request, app, this.#deployment)
      message = request.method === 'POST' ? await readMessage(request) : undefined

      const tool = message?.method === 'tools/call' ? tools.get(message.params?.name as string) : undefined
      return await (tool ? this.#serveCall(request, message as Message, tool) : this.#serveOther(request, message))
    } catch (error) {
      return this.#createFailureReply(request, message, request.failureOf(error))
    }
  }

  /** Serves everything but the call of a tool, such as the handshake and the list of tools. */
  async #serveOther(request: RouteRequest, message: Message | undefined): Promise<PluginReply> {
    const { functionNames, signInTools } = this.#catalog
    const access = await request.checkAccess(functionNames)
    if (access.kind === 'failure') return this.#createFailureReply(request, message, access)

    const hasNothingPublic = access.allowed.length === 0 && functionNames.length > 0
    const asksToSignIn = message?.params?.name === signInTool.name && signInTools.has(signInTool)
    if (!access.isSignedIn && (hasNothingPublic || asksToSignIn))
      throw fail('UNAUTHORIZED', { message: 'Sign in first.' })

    const sessionId = request.header(sessionHeader)
    if (sessionId && message?.method === 'notifications/cancelled')
      this.#cancellations.cancel(sessionId, message.params?.requestId)

    const caller = { ...request, checkAccess: async () => access }
    const response = await this.#fetch(request, message, caller, request.signal)
    if (message?.method === 'initialize' && response.ok) request.setHeader(sessionHeader, randomUUID())
    return toReply(response, await response.text())
  }

  /** Holds the response back until the call has passed its guards, because a refusal must change the status. */
  async #serveCall(request: RouteRequest, message: Message, tool: Tool): Promise<PluginReply> {
    const controller = new AbortController()
    const sessionId = request.header(sessionHeader)
    const forget = sessionId ? this.#cancellations.add(sessionId, message.id, controller) : () => {}
    const call = watchCall(request)
    let reply: PluginReply | undefined

    request.signal.addEventListener('abort', () => controller.abort())
    if (request.signal.aborted) controller.abort()

    try {
      const response = await this.#fetch(request, message, call.caller, controller.signal, tool.isStream)
      const body = tool.isStream ? await openStream(response, call.started, forget) : await response.text()
      const outcome = controller.signal.aborted ? undefined : await call.getOutcome()

      if (outcome?.kind === 'failure' && needsSignIn(outcome, tool)) {
        controller.abort()
        return this.#createFailureReply(request, message, outcome)
      }
      reply = toReply(response, body)
      return reply
    } finally {
      if (typeof reply?.body === 'object') controller.signal.addEventListener('abort', forget)
      else forget()
    }
  }

  /** Passes a request to the SDK. The handler keeps no state, so each request has its own, which knows the caller. */
  #fetch(
    request: RouteRequest,
    message: Message | undefined,
    caller: Caller,
    signal: AbortSignal,
    isStream = false,
  ): Promise<Response> {
    const handler = this.#sdk.createMcpHandler(() => createServer(this.#sdk, this.#catalog, (work) => work(caller)), {
      keepAliveMs: this.#catalog.app.contract.heartbeat,
      // Only an event stream has keep-alive comments, and a proxy closes a connection that stays silent.
      responseMode: isStream ? 'sse' : 'auto',
    })
    const headers = protocolHeaders.flatMap((name): [string, string][] => {
      const value = request.header(name)
      return value === undefined ? [] : [[name, value]]
    })
    const forwarded = new Request(request.url, { method: request.method, headers })
    // A signal that is given to the constructor stops working once the request has been garbage-collected.
    Object.defineProperty(forwarded, 'signal', { value: signal })
    return handler.fetch(forwarded, { parsedBody: message })
  }

  #createFailureReply(request: RouteRequest, message: Message | undefined, failure: CallFailure): PluginReply {
    const { message: text, ...data } = toPublicFailure(failure)
    const id = ['string', 'number'].includes(typeof message?.id) ? message?.id : null
    const { status, rpcCode } = failure

    if (status === 401)
      request.setHeader('www-authenticate', createChallenge(request, this.#options, this.#catalog.app))
    return {
      status,
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ jsonrpc: '2.0', id, error: { code: rpcCode, message: text, data } }),
    }
  }
}

async function readMessage(request: RouteRequest): Promise<Message | undefined> {
  const message = await request.json()
  // MCP dropped batches in June 2025. One status could not refuse one call of a batch and accept another.
  if (Array.isArray(message)) throw fail('INVALID_REQUEST', { message: 'Send one MCP message in each request.' })
  return message as Message | undefined
}

interface WatchedCall {
  caller: Caller
  started: Promise<void>
  /** Returns undefined if no call was made, because the SDK refused the message. */
  getOutcome(): Promise<CallOutcome | CallFile> | undefined
}

function watchCall(request: RouteRequest): WatchedCall {
  let outcome: ReturnType<WatchedCall['getOutcome']>
  let noteStart: () => void

  const invoke = (...call: Parameters<Caller['invoke']>): unknown => {
    outcome = request.invoke(...call)
    noteStart()
    return outcome
  }
  return {
    caller: { ...request, invoke: invoke as Caller['invoke'] },
    started: new Promise((resolve) => {
      noteStart = resolve
    }),
    getOutcome: () => outcome,
  }
}

/** A code of the function's own, such as `WRONG_PASSWORD`, is for the model to read, even if its status is 401. */
function needsSignIn({ code, status }: CallFailure, { entry }: Tool): boolean {
  const isDeclared = entry.signatures.some(({ failures }) => failures.some((each) => each.code === code))
  return status === 401 && (code === 'UNAUTHORIZED' || !isDeclared)
}

/** Returns a response's body once the call has started, or the SDK has answered without a call. */
async function openStream(response: Response, started: Promise<void>, onEnd: () => void): Promise<PluginReply['body']> {
  if (!response.body) return ''

  const reader = response.body.getReader()
  const first = reader.read()
  await Promise.race([started, first])

  async function* readChunks(): AsyncGenerator<Uint8Array> {
    try {
      let chunk: ReadableStreamReadResult<Uint8Array> = await first
      for (; !chunk.done; chunk = await reader.read()) yield chunk.value
    } finally {
      onEnd()
      await reader.cancel()
    }
  }
  return readChunks()
}

function toReply({ status, headers }: Response, body: PluginReply['body']): PluginReply {
  // The server decides whether the connection stays open, and HTTP/2 forbids the header.
  return { status, headers: Object.fromEntries([...headers].filter(([name]) => name !== 'connection')), body }
}
