import type { Call } from '../call.ts'
import type { Endpoint } from '../endpoint.ts'
import { fail } from '../failure.ts'
import { runHook } from '../hooks.ts'
import { decodeInput, type Input } from '../input.ts'
import type { Run } from '../pipeline.ts'

/** Checks the input against the function's types. An upload is read only here, so a caller who is refused fills no disk. */
export function decoding(endpoint: Endpoint, next: Run): Run {
  function decode(call: Call): unknown {
    if (endpoint.givesFile && call.input.jsonOnly) {
      throw fail('INVALID_REQUEST', {
        message: `${endpoint.name} gives a file or a raw reply, which JSON cannot carry. Call its REST route.`,
      })
    }

    call.decoded = decodeInput(endpoint, call.input)
    return next(call)
  }

  return (call) => (call.input.receive ? receive(call).then(decode) : decode(call))
}

async function receive(call: Call): Promise<Call> {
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

export function beforeHook({ settings }: Endpoint, next: Run): Run {
  if (!settings.hooks.some(({ before }) => before)) return next

  return (call) => {
    runHook('before', call)
    return next(call)
  }
}
