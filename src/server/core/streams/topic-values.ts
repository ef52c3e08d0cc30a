import { stringify, unflatten } from 'devalue'
import type { Encoder } from '../../../contract/codec/runtime.ts'
import { parseJsonSafely } from '../../../contract/codec/safe-parse.ts'
import type { TopicEvent } from '../../store/topic-log.ts'
import type { Call } from '../call/call.ts'
import { fail } from '../call/failure.ts'

/** An event's value. It is deserialized once, and shared by all the subscribers in a process. */
export interface SharedValue {
  value: unknown
  /** The value's JSON for each type that it has been sent as, so that a broadcast is encoded only once. */
  jsonByEncoder: Map<Encoder, string>
}

const maxLength = 2 ** 20

/** Values are held weakly, so that the topic's backlog keeps only the text of each event in memory. */
const shared = new WeakMap<TopicEvent, WeakRef<SharedValue>>()
let latest: { event: TopicEvent; value: SharedValue } | undefined

/**
 * Serializes a value to publish. This happens even within one process, so that an app behaves the same when it later
 * runs in several processes.
 */
export function serializeValue(value: unknown, topic: string): string {
  let text: string
  try {
    text = stringify(value)
  } catch (error) {
    const { message, path } = error as Error & { path?: string }
    throw new TypeError(`The topic ${topic} carries plain data, and value${path ?? ''} is not: ${message}.`)
  }

  if (text.length > maxLength)
    throw new RangeError(`An event of the topic ${topic} is longer than the limit of ${maxLength} characters.`)
  return text
}

export function deserializeEvent(event: TopicEvent): SharedValue {
  if (latest?.event === event) return latest.value

  let value = shared.get(event)?.deref()
  if (!value) {
    value = { value: freeze(unflatten(parseJsonSafely(event.text))), jsonByEncoder: new Map() }
    shared.set(event, new WeakRef(value))
  }
  latest = { event, value }
  return value
}

/** Freezes a value deeply. Subscribers share the value, so a change must throw instead of affecting all of them. */
function freeze<Value>(value: Value): Value {
  if (typeof value !== 'object' || value === null || Object.isFrozen(value) || ArrayBuffer.isView(value)) return value

  Object.freeze(value)
  for (const item of value instanceof Map || value instanceof Set ? value : Object.values(value)) freeze(item)
  return value
}

/** Reports why Redis could not be reached, and returns the failure for the caller. */
export function reportBrokerError(error: unknown, call: Call): unknown {
  const message = `${call.name} cannot reach its topic: ${(error as Error).message}`
  // The message has the cause, and a stack for each call would flood the log during an outage.
  call.exchange.environment.errors.report(error, { source: 'store', message, call, fields: { err: undefined } })
  return fail('UNAVAILABLE', { message: 'The service cannot reach its store. Try again shortly.' })
}
