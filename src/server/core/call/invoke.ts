// This folder runs one call. A transport wraps its request in an `Exchange`, and passes it to `invoke` with an endpoint
// and the raw input. `invoke` creates a `Call` and sends it through the endpoint's pipeline (see pipeline.ts). It then
// encodes the result or error as an `Outcome`, which the transport turns into a response. The timeout, the `success`,
// `error` and `after` hooks, and the clean-ups are handled here, around the whole pipeline.

import { timers } from '../../../contract/workerd.ts'
import type { Endpoint } from '../app/endpoint.ts'
import type { Input } from '../input/input.ts'
import { isRoutineDryRun } from '../steps/dry-run.ts'
import { ReplayedResult } from '../steps/recording.ts'
import { Stream } from '../streams/stream.ts'
import { Call } from './call.ts'
import { endCall, endCallInBackground, runCallCleanUps, waitAtMost } from './clean-up.ts'
import type { Exchange } from './exchange.ts'
import { fail, throwIfFailure } from './failure.ts'
import { runHook } from './hooks.ts'
import { type CallCompletion, createNoStreamError, encodeResult, mapCallError, type Outcome } from './outcome.ts'
import { isThenable } from './thenable.ts'

/**
 * Runs one call, for any transport. This never throws or rejects. A synchronous call creates no promise and no timer.
 */
export function invoke(endpoint: Endpoint, exchange: Exchange, input: Input): Outcome | Promise<Outcome> {
  const call = new Call(endpoint, exchange, input)
  const started = endpoint.settings.hooks.length > 0 ? performance.now() : 0
  let completion: CallCompletion

  call.holdsErrors = true
  exchange.callCount++
  exchange.mayDependOnCaller ||= endpoint.seesCaller

  try {
    const result = endpoint.run(call)
    if (isThenable(result)) return awaitResult(result, call, started)
    if (isStream(result, call)) return openStream(result, call, started)
    completion = completeWithResult(result, call)
  } catch (error) {
    completion = completeWithError(error, call)
  }

  reportCompletion(completion, call, started)
  return finishCall(completion.outcome, call)
}

function awaitResult(pending: PromiseLike<unknown>, call: Call, started: number): Promise<Outcome> {
  const { environment } = call.exchange
  const { timeout, name } = call.endpoint
  // A shutdown waits for the call of a job as background work, after `onStop` has stopped the job.
  const weight = call.exchange.request.isJob ? 0 : 1
  environment.callsInFlight += weight

  return new Promise((resolve) => {
    // The timer starts on the next turn of the event loop. A call that awaits no I/O has ended by then, and so avoids
    // the cost of a timer.
    const timerStart = timeout === Infinity ? undefined : environment.runOnNextTurn(startTimer)

    function startTimer(): void {
      call.timer = timers.setTimeout(timeOut, timeout)
    }

    function stopWaiting(): void {
      if (timerStart) timerStart.run = undefined
      timers.clearTimeout(call.timer)
    }

    function timeOut(): void {
      if (call.isReceiving) return

      const message = `${name} did not finish within ${timeout} ms.`
      const completion = completeWithError(fail('TIMEOUT', { message }), call)
      call.hasTimedOut = true
      call.abort(new DOMException(message, 'TimeoutError'))
      if (call.discardUpload && call.backgroundCount === 0) runCallCleanUps([call.discardUpload], call)
      reportCompletion(completion, call, started)
      respond(completion.outcome)
    }

    function end(completion: CallCompletion): void {
      stopWaiting()
      // The caller already has its timeout failure. Resources are released only now, when the function has really
      // ended.
      if (call.hasTimedOut) return void endCallInBackground(call)

      reportCompletion(completion, call, started)
      const outcome = finishCall(completion.outcome, call)
      if (outcome instanceof Promise) outcome.then(respond)
      else respond(outcome)
    }

    function respond(outcome: Outcome): void {
      environment.callsInFlight -= weight
      resolve(outcome)
    }

    Promise.resolve(pending).then(
      (result) => {
        if (!isStream(result, call) || call.hasTimedOut) return end(completeWithResult(result, call))

        // The timeout covers only the time until the function returns its stream. It never interrupts the stream.
        stopWaiting()
        openStream(result, call, started).then(respond)
      },
      (error) => end(completeWithError(error, call)),
    )
  })
}

function isStream(result: unknown, call: Call): result is AsyncIterable<unknown> {
  return call.progress !== undefined && Symbol.asyncIterator in Object(result)
}

/** The call lasts as long as its stream, so its final hooks and its clean-ups run when the stream ends. */
function openStream(source: AsyncIterable<unknown>, call: Call, started: number): Promise<Outcome> {
  const report = (completion: CallCompletion): void => reportCompletion(completion, call, started)
  return new Stream(call, source, { report, cleanUp: endCallInBackground }).opened
}

function completeWithResult(result: unknown, call: Call): CallCompletion {
  try {
    throwIfFailure(result)
    if (call.progress) throw call.hasTimedOut ? call.signal.reason : createNoStreamError(call)

    const outcome: Outcome =
      result instanceof ReplayedResult ? { kind: 'value', json: result.json } : encodeResult(result, call)
    return { outcome, result }
  } catch (error) {
    return completeWithError(error, call)
  }
}

function completeWithError(error: unknown, call: Call): CallCompletion {
  return { outcome: mapCallError(error, call), error }
}

function reportCompletion({ outcome, result, error }: CallCompletion, call: Call, started: number): void {
  call.exchange.calls?.push(outcome.kind === 'failure' ? `${call.name} ${outcome.code}` : call.name)
  if (call.endpoint.settings.hooks.length === 0) return

  call.holdsErrors = false
  const isUnexpected = outcome.kind === 'failure' && claimHeldError(error, call)
  for (const [other, report] of call.heldErrors ?? []) call.exchange.environment.errors.notify(other, report)
  call.heldErrors = undefined

  const duration = performance.now() - started
  const details =
    outcome.kind === 'failure'
      ? { duration, error, failure: { code: outcome.code, status: outcome.status, message: outcome.message } }
      : { duration, result: result instanceof ReplayedResult ? result.value : result }

  // Hooks log, count and audit calls, and a dry run is not one. An `around` hook has already run, though, and its
  // `after` hook must end what it began.
  if (call.dryRun && (outcome.kind !== 'failure' || isRoutineDryRun(call, outcome.code))) {
    const withAround = call.endpoint.settings.hooks.filter((hooks) => 'around' in hooks)
    return void runHook('after', call, details, withAround)
  }
  if (outcome.kind === 'failure') runHook('error', call, { ...details, isUnexpected, source: 'call' })
  else runHook('success', call, details)
  runHook('after', call, details)
}

/** Returns whether the error that ended a call is unexpected, and is new to the hooks. It then needs no event of its own. */
function claimHeldError(error: unknown, call: Call): boolean {
  return call.heldErrors?.delete(error) === true && call.exchange.markReported(error)
}

/**
 * Runs the call's clean-ups, and returns the outcome. A file may be read from a resource of the call, so for a file the
 * clean-ups wait until the transport has sent it.
 */
function finishCall(outcome: Outcome, call: Call): Outcome | Promise<Outcome> {
  if (outcome.kind === 'file') {
    const file = { ...outcome, call, release: () => endCallInBackground(call) }
    // A change to the session that was not awaited may still set a cookie, and the headers go out before the file.
    if (!call.pendingWrites?.size) return file
    return waitAtMost(call.endpoint.timeout, Promise.allSettled(call.pendingWrites)).then(() => file)
  }
  if (call.cleanUps || call.endTasks || call.backgroundCount > 0)
    return waitAtMost(call.endpoint.timeout, endCall(call)).then(() => outcome)

  call.hasEnded = true
  return outcome
}
