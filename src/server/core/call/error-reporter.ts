// Every unexpected error goes through this file, which logs the error and passes it to the `error` hooks once.

import { Readable } from 'node:stream'
import type { Endpoint } from '../app/endpoint.ts'
import type { Environment } from '../app/environment.ts'
import { Call } from './call.ts'
import { endCallInBackground } from './clean-up.ts'
import { Exchange, type IncomingRequest } from './exchange.ts'
import { type ErrorSource, runHook } from './hooks.ts'

export interface ErrorReport {
  source: ErrorSource
  /** The message of the log entry. */
  message: string
  /** The call in which the error happened, if any. */
  call?: Call | undefined
  /** The request in which the error happened, if it happened outside any call. */
  exchange?: Exchange
  /** More fields for the log entry. */
  fields?: Record<string, unknown>
}

/** Neither method throws. */
export interface ErrorReporter {
  /** Logs an unexpected error, and passes it to the `error` hooks. */
  report(error: unknown, report: ErrorReport): void
  log(error: unknown, report: ErrorReport): void
  /** Passes an error to the `error` hooks without logging it, as for an error that is thrown to the app's owner. */
  notify(error: unknown, report: ErrorReport): void
}

/** Takes a function, because parts of the environment need the reporter before the environment exists. */
export function createErrorReporter(getEnvironment: () => Environment): ErrorReporter {
  function log(error: unknown, { message, call, exchange = call?.exchange, fields }: ErrorReport): void {
    try {
      getEnvironment().settings.logger.error(
        { err: error, ...(exchange && { requestId: exchange.id }), ...fields },
        message,
      )
    } catch {
      // A broken logger has no way to report its error, and the hooks must still run.
    }
  }

  function notify(error: unknown, report: ErrorReport): void {
    const environment = getEnvironment()
    const { source, message, call } = report
    const owner = call?.owner
    if (owner?.isErrorReport || !environment.settings.hooks.some((hooks) => hooks.error)) return

    if (source === 'call' && owner?.holdsErrors) {
      owner.heldErrors = (owner.heldErrors ?? new Map()).set(error, report)
      return
    }

    const context = createHookContext(report, environment)
    if (!(owner ?? context).exchange.markReported(error)) return

    const failure = { code: 'INTERNAL', status: 500, message }
    runHook('error', context, { duration: 0, error, failure, isUnexpected: true, source })
    endCallInBackground(context)
  }

  return {
    log,
    notify,

    report(error, report) {
      log(error, report)
      notify(error, report)
    },
  }
}

/**
 * Creates the `ctx` for the hooks. A hook may rely on a whole context, with per-call dependencies, even if the error has
 * no call or its call has ended.
 */
export function createHookContext(
  { source, call, exchange }: Omit<ErrorReport, 'message'>,
  environment: Environment,
): Call {
  const context = new Call(
    call?.endpoint ?? ({ name: source, settings: environment.settings } as Endpoint),
    call?.exchange ?? exchange ?? new Exchange(createEmptyRequest(), environment, true),
    {},
  )
  context.isErrorReport = true
  if (!call) return context

  const { user, decoded, progress, aroundScope } = call
  return Object.assign(context, { user, decoded, progress, aroundScope })
}

function createEmptyRequest(): IncomingRequest {
  return {
    method: 'POST',
    target: '/',
    host: 'localhost',
    secure: false,
    ip: undefined,
    header: () => undefined,
    headers: () => new Headers(),
    readBody: async () => new Uint8Array(),
    streamBody: () => Readable.from([]),
    findExactBody: () => undefined,
    onAbort() {},
  }
}
