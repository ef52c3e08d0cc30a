import type { Endpoint } from '../app/endpoint.ts'
import type { Call } from '../call/call.ts'
import { fail } from '../call/failure.ts'
import type { CallHandler } from '../call/pipeline.ts'
import { decodeInput, type Input } from '../input/input.ts'

/** Each blank field of an unfinished form has an issue, and those must not crowd out the field that is being checked. */
export const maxDryRunIssues = 500

/**
 * Creates the step that decodes the input and checks it against the function's types. An upload is first read here, so
 * a caller who was rejected earlier cannot fill the disk.
 */
export function decodeArguments(endpoint: Endpoint, next: CallHandler): CallHandler {
  function decode(call: Call): unknown {
    if (endpoint.returnsFile && call.input.jsonOnly) {
      throw fail('INVALID_REQUEST', {
        message: `${endpoint.name} returns a file or a Response, which JSON cannot carry. Call its REST route.`,
      })
    }

    const { issues } = endpoint.settings.limits
    call.decoded = decodeInput(endpoint, call.input, call.dryRun ? Math.max(issues, maxDryRunIssues) : issues)
    return next(call)
  }

  return (call) => (call.input.receive ? receiveUpload(call).then(decode) : decode(call))
}

async function receiveUpload(call: Call): Promise<Call> {
  call.isReceiving = true
  try {
    call.input = await (call.input.receive as NonNullable<Input['receive']>)((cleanUp) => {
      call.discardUpload = cleanUp
      call.onEnd(cleanUp)
    }, call)
    return call
  } finally {
    call.isReceiving = false
    call.timer?.refresh()
  }
}
