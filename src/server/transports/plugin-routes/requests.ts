import { Readable } from 'node:stream'
import { isObject } from '../../../contract/codec/checks.ts'
import type { Service } from '../../core/app/service.ts'
import { checkAccess } from '../../core/call/access.ts'
import { addHeader, checkHeader, type Exchange, type Reply } from '../../core/call/exchange.ts'
import { throwIfFailure } from '../../core/call/failure.ts'
import { mapRequestError } from '../../core/call/outcome.ts'
import type { InvokeOptions, PluginReply, PluginRequest, RouteRequest } from '../../core/plugin-api/http-types.ts'
import { parseJson } from '../body/body.ts'
import { createFileReply, reportStreamErrors } from '../download.ts'
import { invokeByName, toCallFailure } from './invoke-by-name.ts'

export function createPluginRequest(exchange: Exchange): PluginRequest {
  return new ExchangePluginRequest(exchange)
}

/** This is a class because getters in an object literal would keep each request from being freed in a minor GC. */
class ExchangePluginRequest implements PluginRequest {
  readonly method: string
  readonly path: string
  readonly #exchange: Exchange
  #controller: AbortController | undefined

  constructor(exchange: Exchange) {
    this.method = exchange.request.method
    this.path = exchange.request.target.split('?')[0] as string
    this.#exchange = exchange
  }

  // These three are arrow functions, so that a plugin can destructure them.
  header = (name: string): string | undefined => this.#exchange.readHeader(name.toLowerCase())
  cookie = (name: string): string | undefined => this.#exchange.readCookie(name)
  setHeader = (name: string, value: string): void => {
    checkHeader(name, value)
    this.#exchange.setHeader(name.toLowerCase(), value)
  }

  get url(): URL {
    return this.#exchange.url
  }

  get ip(): string | undefined {
    return this.#exchange.readIp()
  }

  get requestId(): string {
    return this.#exchange.id
  }

  get signal(): AbortSignal {
    if (!this.#controller) {
      this.#controller = new AbortController()
      this.#exchange.request.onAbort(() => this.#controller?.abort(new DOMException('The caller left.', 'AbortError')))
    }
    return this.#controller.signal
  }
}

/** Creates the request that a plugin's handler receives. `read` returns the body, and is called at most once. */
export function createRouteRequest(
  service: Service,
  exchange: Exchange,
  read: () => Promise<string>,
  params: Record<string, string> = {},
): RouteRequest {
  let cachedText: Promise<string> | undefined
  const invoke = (name: string, input?: unknown, options?: InvokeOptions): unknown =>
    invokeByName(service, exchange, name, input, options)

  const routeMembers: Omit<RouteRequest, keyof PluginRequest> = {
    params,
    invoke: invoke as RouteRequest['invoke'],
    failureOf: (error) => toCallFailure(mapRequestError(error, exchange)),

    async checkAccess(names) {
      const endpoints = names.flatMap((name) => service.endpoints.get(name) ?? [])
      const access = await checkAccess(endpoints, exchange)
      return access.kind === 'failure' ? toCallFailure(access) : access
    },

    text() {
      cachedText ??= read()
      return cachedText
    },

    async json(given) {
      const text = given ?? (await routeMembers.text())
      return text.trim() === '' ? undefined : parseJson(text, service.settings.limits)
    },
  }
  return Object.assign(createPluginRequest(exchange), routeMembers)
}

/**
 * Converts a plugin's return value to a reply, and adds the headers already set on the exchange, such as CORS headers
 * and cookies. `owner` names the route or middleware in error messages.
 */
export function toReply(result: unknown, exchange: Exchange, owner: string): Reply {
  if (result instanceof Response)
    return createFileReply(exchange, { kind: 'file', file: result, release: async () => {} })
  if (!isObject(throwIfFailure(result)))
    throw new TypeError(
      `${owner} returned no response. Return { status, headers, body }, a Response, or the result of next().`,
    )

  const { status = 200, headers: pluginHeaders = {}, body, ...others } = result as PluginReply
  if (Object.keys(others).length > 0)
    throw new TypeError(
      `${owner} returned a response with ${Object.keys(others)[0]}. It can have only status, headers and body.`,
    )

  const headers: Reply['headers'] = { ...exchange.replyHeaders }
  for (const [rawName, values] of Object.entries(pluginHeaders)) {
    const name = rawName.toLowerCase()
    // A reply from `next()` already contains the exchange's headers, which must not be repeated.
    const existing = [headers[name] ?? []].flat()
    if (name === 'set-cookie') headers[name] = [...new Set([...existing, ...[values].flat()])]
    else if (name === 'vary' && existing.length > 0 && !String(values).includes(String(existing)))
      addHeader(headers, name, String(values))
    else headers[name] = values
  }
  return { status, headers, body: toReplyBody(body, exchange, owner) }
}

function toReplyBody(body: PluginReply['body'], exchange: Exchange, owner: string): Reply['body'] {
  if (body === undefined || typeof body === 'string' || body instanceof Uint8Array) return body
  if (!(Symbol.asyncIterator in Object(body)))
    throw new TypeError(`${owner} returned a body that is not text, bytes or an async iterable of them.`)

  const readable = body instanceof Readable ? body : Readable.from(body, { objectMode: false })
  reportStreamErrors(readable, exchange)
  return readable
}
