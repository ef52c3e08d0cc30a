// This folder serves an app on AWS Lambda. An event becomes a `Request` (events.ts), the Fetch adapter answers it, and the
// `Response` becomes a result (results.ts). Lambda freezes the process when the handler returns, so the handler first
// waits for the request's background work.
import type { Writable } from 'node:stream'
import type { Service } from '../../server/core/app/service.ts'
import { waitAtMost } from '../../server/core/call/clean-up.ts'
import type { Responder } from '../fetch/fetch.ts'
import { createProblemResponse } from '../fetch/problem.ts'
import { checkEvent, findStagePrefix, formatTarget, type LambdaEvent, toRequest } from './events.ts'
import { isEventStream, type LambdaResult, maxResultBytes, readBody, streamResult, toResult } from './results.ts'

/**
 * A handler for a function URL, or for an HTTP API of API Gateway with payload format 2.0. To stream responses from a
 * function URL, wrap it: `awslambda.streamifyResponse(app.lambda)`.
 */
export type LambdaHandler = (event: LambdaEvent, ...context: unknown[]) => Promise<LambdaResult>

interface LambdaContext {
  getRemainingTimeInMillis?(): number
}

/** The milliseconds that are kept for returning the result before Lambda's timeout. */
const safetyMargin = 500
/** API Gateway waits 30 seconds for a result. */
const maxStreamTime = 25_000
/** Events are text, which grows when it is written as a JSON string. */
const maxStreamBytes = 2 * 2 ** 20

const streamingAdvice = 'Use a function URL that streams, with awslambda.streamifyResponse(app.lambda).'

export function createLambdaHandler(respond: Responder, { settings, environment, pages }: Service): LambdaHandler {
  const warnings = new Set<string>()

  function warnOnce(message: string): void {
    if (!warnings.has(message)) settings.logger.warn({}, message)
    warnings.add(message)
  }

  async function serve(event: LambdaEvent, waitUntil: (work: Promise<unknown>) => void): Promise<Response> {
    const stagePrefix = findStagePrefix(event, settings.paths)
    // On a custom domain, the stage is in the event but not in the URL that the client used.
    const isStageVisible = stagePrefix !== '' && event.requestContext.domainName?.includes('.execute-api.') === true
    if (isStageVisible && pages)
      warnOnce(
        `Links in pages do not include the API Gateway stage ${stagePrefix}. Set paths.base to the stage, or use the $default stage.`,
      )

    let request: Request
    try {
      request = toRequest(event, formatTarget(event, stagePrefix))
    } catch {
      return createProblemResponse(400, 'The request has a method or a header that is not valid.')
    }

    const mountedTarget = isStageVisible ? formatTarget(event, '') : undefined
    const host = { ip: event.requestContext.http.sourceIp, waitUntil, mountedTarget }
    return respond(request, undefined, false, undefined, host) as Response | Promise<Response>
  }

  async function buffer(response: Response, timeLeft: number): Promise<LambdaResult> {
    if (isEventStream(response)) {
      const { bytes, isComplete } = await readBody(response, Math.min(timeLeft, maxStreamTime), maxStreamBytes)
      if (!isComplete)
        warnOnce(`A stream was cut off, because Lambda returns a response all at once. ${streamingAdvice}`)
      return toResult(response, bytes)
    }

    const { bytes, isComplete } = await readBody(response, Infinity, maxResultBytes)
    const result = toResult(response, bytes)
    // JSON may write one character as six, so only a large body needs to be measured.
    const fits = bytes.length * 7 < maxResultBytes || Buffer.byteLength(JSON.stringify(result)) <= maxResultBytes
    if (isComplete && fits) return result

    const message = "The response is larger than Lambda's limit of 6 MiB."
    settings.logger.error({}, `${message} ${streamingAdvice}`)
    return buffer(createProblemResponse(500, message), timeLeft)
  }

  // Lambda takes a handler with three declared parameters for one that needs a callback.
  return async (event, ...rest) => {
    checkEvent(event)
    environment.serverless.noteHost('AWS Lambda')

    const stream = typeof (rest[0] as Writable | undefined)?.write === 'function' ? (rest[0] as Writable) : undefined
    const context = rest[stream ? 1 : 0] as LambdaContext | undefined
    const getTimeLeft = (): number => Math.max(0, (context?.getRemainingTimeInMillis?.() ?? Infinity) - safetyMargin)
    let work: Promise<unknown> = Promise.resolve()

    const response = await serve(event, (end) => (work = end))
    try {
      return await (stream ? (streamResult(response, stream) as Promise<never>) : buffer(response, getTimeLeft()))
    } finally {
      let isDone = false
      await waitAtMost(
        getTimeLeft(),
        work.then(() => (isDone = true)),
      )
      if (!isDone) settings.logger.warn({}, "Background work was still running at Lambda's timeout, and may be lost.")
    }
  }
}
