// Implements `formatFailure`. Every failure first becomes problem details, wherever it arises. This file then replaces
// that body if the request was for the REST API. Calls by name keep the problem details, because generated clients
// read them.
import { toReportedIssue } from '../../../contract/codec/invalid.ts'
import { writeAny } from '../../../contract/codec/runtime.ts'
import { parseJsonSafely } from '../../../contract/codec/safe-parse.ts'
import { jsonType } from '../../../contract/media-types.ts'
import type { Route, Service } from '../../core/app/service.ts'
import type { ReplyChanges } from '../../core/call/call.ts'
import { endCallInBackground } from '../../core/call/clean-up.ts'
import { createHookContext } from '../../core/call/error-reporter.ts'
import { addHeader, type Exchange, type Reply } from '../../core/call/exchange.ts'
import { fail, type RestFailure } from '../../core/call/failure.ts'
import { type FailureOutcome, requireEncoded } from '../../core/call/outcome.ts'
import type { FailureFormatter } from '../../core/options/app-options.ts'
import { applyCacheControl } from '../cache-control.ts'
import { hasNoContent } from '../replies.ts'

export interface RestFailureFormatter {
  /** Marks a route as a REST route, and formats its failures before the plugins' middleware sees them. */
  wrap(route: Route): Route
  /** Formats a failure from outside the route: the host check, CORS, a plugin's middleware, or a missing route. */
  finish(pending: Reply | Promise<Reply>, exchange: Exchange, path: string, route: Route | undefined): Promise<Reply>
  isRestPath(path: string): boolean
}

/** Returns undefined if the app has no `formatFailure`. */
export function createFailureFormatter(service: Service): RestFailureFormatter | undefined {
  const { formatFailure, paths } = service.settings
  if (!formatFailure) return undefined

  const restRoutes = new WeakSet<Route>()
  const innerPrefixes = [paths.rpc, paths.kingpost].filter(
    (prefix) => prefix.length > paths.rest.length && prefix !== '/',
  )
  const isBelow = (path: string, prefix: string): boolean => `${path}/`.startsWith(`${prefix}/`)
  const isRestPath = (path: string): boolean =>
    isBelow(path, paths.rest) && !innerPrefixes.some((each) => isBelow(path, each))

  return {
    isRestPath,

    wrap(route) {
      const wrapped: Route = async (exchange) => formatReply(await route(exchange), exchange, formatFailure, service)
      restRoutes.add(wrapped)
      return wrapped
    },

    async finish(pending, exchange, path, route) {
      const reply = await pending
      if (!exchange.problem) return reply

      // A static folder is a route for every path below it, and reports a missing file as a missing function. The
      // script of a page reads problem details.
      const isUnmatched = !route || exchange.problem.failure.code === 'METHOD_NOT_FOUND'
      const isRest =
        (route && restRoutes.has(route)) || (isUnmatched && isRestPath(path) && !exchange.request.header('hx-request'))
      return isRest ? formatReply(reply, exchange, formatFailure, service) : reply
    },
  }
}

/** If the formatter fails, its error is reported, and the caller gets the original failure in the default form. */
async function formatReply(
  reply: Reply,
  exchange: Exchange,
  format: FailureFormatter,
  service: Service,
): Promise<Reply> {
  const { problem, failedCall: call, environment } = exchange
  if (!problem || problem.body !== reply.body) return reply
  exchange.problem = undefined

  const context = createHookContext({ source: 'request', call, exchange }, environment)
  const changes: ReplyChanges = { headers: [] }
  context.replyChanges = changes

  try {
    const value = await limitTime(format(toRestFailure(problem.failure), context), service.settings.limits.timeout)
    const headers = { ...reply.headers, ...(value !== undefined && { 'content-type': jsonType }) }
    const encode = service.encodeFailureBody ?? writeAny
    const body = value === undefined ? reply.body : requireEncoded(encode(value), 'The result of formatFailure')
    const { status = reply.status } = changes

    for (const [name, text] of changes.headers) addHeader(headers, name, text)
    return applyCacheControl({ status, headers, body: hasNoContent(status) ? undefined : body }, exchange)
  } catch (error) {
    const message = `formatFailure failed (request ${exchange.id})`
    environment.errors.report(error, { source: 'request', message, exchange })
    return reply
  } finally {
    endCallInBackground(context)
  }
}

/** The failure is rebuilt from its encoded form, so it holds only what the caller would have received anyway. */
function toRestFailure({ code, status, message, details }: FailureOutcome): RestFailure {
  const { data, issues } = parseJsonSafely(details)
  const failure = fail(code, { status, message, data, issues: issues?.map(toReportedIssue) })
  return Object.defineProperty(Object.assign(failure, failure.details), 'message', { enumerable: true }) as RestFailure
}

async function limitTime(pending: unknown, timeout: number): Promise<unknown> {
  if (!(pending instanceof Promise) || timeout === Infinity) return pending

  let timer: NodeJS.Timeout | undefined
  const late = new Promise((_, reject) => {
    timer = setTimeout(() => reject(new Error(`formatFailure did not finish within ${timeout} ms.`)), timeout)
  })
  return Promise.race([pending, late]).finally(() => clearTimeout(timer))
}
