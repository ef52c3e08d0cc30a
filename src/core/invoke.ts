import { Call } from './context.ts'
import type { Endpoint, Overload } from './endpoint.ts'
import type { Exchange } from './exchange.ts'
import { isFailure } from './failure.ts'
import { decodeInput, type Input } from './input.ts'
import { internalRefusal, mustEncode, type Outcome, refusalOf, refuse } from './outcome.ts'

/**
 * Runs one call, whatever brought it. It never throws or rejects, and it makes no promise or timer
 * for a function that needs none.
 */
export function invoke(endpoint: Endpoint, exchange: Exchange, input: Input): Outcome | Promise<Outcome> {
  const call = new Call(endpoint.name, exchange)
  let overload: Overload | undefined

  try {
    const decoded = decodeInput(endpoint, input)
    overload = decoded.overload
    if (overload.signature.stream)
      return refuse('UNAVAILABLE', `${endpoint.name} is a stream, and streams are not served yet.`, 501)

    const values = overload.signature.context ? [call, ...decoded.values] : decoded.values
    const result = endpoint.handler.apply(endpoint.self, values as never[])
    return isThenable(result) ? settle(result, endpoint, overload, call) : encode(result, endpoint, overload)
  } catch (error) {
    return recover(error, endpoint, overload, call)
  }
}

function settle(pending: PromiseLike<unknown>, endpoint: Endpoint, overload: Overload, call: Call): Promise<Outcome> {
  const { timeout, name } = endpoint

  return new Promise((resolve) => {
    const timeOut = (): void => {
      const message = `${name} did not finish within ${timeout} ms.`
      resolve(refuse('TIMEOUT', message))
      call.abort(new DOMException(message, 'TimeoutError'))
    }
    const timer = timeout === Infinity ? undefined : setTimeout(timeOut, timeout)

    Promise.resolve(pending)
      .then((result) => encode(result, endpoint, overload))
      .catch((error) => recover(error, endpoint, overload, call))
      .then((outcome) => {
        clearTimeout(timer)
        resolve(outcome)
      })
  })
}

function encode(result: unknown, endpoint: Endpoint, { codec }: Overload): Outcome {
  if (isFailure(result)) throw result
  return { kind: 'value', json: mustEncode(codec.encode(result), `The result of ${endpoint.name}`) }
}

function recover(error: unknown, endpoint: Endpoint, overload: Overload | undefined, call: Call): Outcome {
  if (call.isOwnAbort(error)) return refuse('UNAVAILABLE', 'The call was aborted.')
  if (!isFailure(error)) return internalRefusal(error, endpoint.name, call.exchange, endpoint.settings)

  try {
    return refusalOf(error, overload?.codec.failures.get(error.details.code))
  } catch (broken) {
    return internalRefusal(broken, endpoint.name, call.exchange, endpoint.settings)
  }
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function'
}
