import { createHmac } from 'node:crypto'
import type { Fields } from '../../../contract/codec/fields.ts'
import { digest } from '../app/secrets.ts'
import type { Call } from '../call/call.ts'
import type { Decoded } from '../input/input.ts'
import { type Recording, stringifyCanonically } from './recording.ts'

/**
 * An entry is stored as JSON under `once:DIGEST`. The hash of the input is keyed with the idempotency key, which is
 * not stored, and with `KINGPOST_SECRET`. For a call with no user, the `Authorization` and `X-API-Key` headers are
 * hashed with the idempotency key alone.
 */
export const formatVersion = 2

/** The stored entry for an idempotency key. It is first a claim, and the outcome is added when the call ends. */
export interface IdempotencyEntry {
  version: 1 | typeof formatVersion
  /** A random id for this claim, so that only the call that made the claim can withdraw it. */
  owner?: string
  /** Keyed hashes of the input. A repeat has the same input if any one of them matches. */
  fingerprints: string[]
  /** Version 1 has this unkeyed hash instead of `fingerprints`. */
  input?: string
  /** If the claim has no outcome after this time, the process that made it is assumed to have died. */
  deadline: number
  /** The tag of the session that the request came with. */
  sentSession?: string | undefined
  /** The tag of the session that the caller has after the call. */
  givenSession?: string | undefined
  outcome?: Recording
}

/**
 * Fills the store key that version 1 uses for a call whose entry is under a session's key. A process that knows only
 * version 1 then fails the retry, where it would otherwise run the function again.
 */
export const placeholder: string = JSON.stringify({ version: formatVersion, isPlaceholder: true })

/** Returns undefined if the store key is free. Throws if the entry's version is unknown. */
export function parseEntry(text: string | undefined): IdempotencyEntry | undefined {
  if (text === undefined || text === placeholder) return undefined

  const entry: IdempotencyEntry = JSON.parse(text)
  if (entry.version === 1 || entry.version === formatVersion) return entry
  throw new Error('The idempotency entry was written by a newer version of Kingpost.')
}

/**
 * Compares a call's input with that of an entry, without storing anything from which a password could be worked out.
 * The hashes are keyed with the idempotency key, which is never stored, and then with the app's secret if it has one.
 */
export class InputFingerprint {
  readonly #call: Call
  readonly #hashes: string[]

  constructor(idempotencyKey: string, call: Call) {
    this.#call = call
    this.#hashes = [describeArguments(call), describeRequestInput(call)].map((value) =>
      createHmac('sha256', idempotencyKey)
        .update(stringifyCanonically([call.name, value]) as string)
        .digest('base64url'),
    )
  }

  sign(): string[] {
    const signer = this.#call.exchange.environment.findSigner()
    return this.#hashes.map((hash) => signer?.sign('input', hash) ?? hash)
  }

  matches({ version, input, fingerprints }: IdempotencyEntry): boolean {
    if (version === 1) return listVersion1Hashes(this.#call).includes(input as string)

    // The entry may be from before the secret was set, or from before it was rotated.
    const signer = this.#call.exchange.environment.findSigner()
    return this.#hashes.some(
      (hash, index) => hash === fingerprints[index] || signer?.verify('input', hash, fingerprints[index] as string),
    )
  }
}

/** Describes the arguments that were sent, by name. This is the same however they were sent. */
function describeArguments({ decoded }: Call): unknown {
  const { overload, sent } = decoded as Decoded
  const named = overload.signature.parameters.map(({ name, rest }, index) => {
    const isEmptyRest = rest && (sent[index] as unknown[] | undefined)?.length === 0
    return [name, isEmptyRest ? undefined : sent[index]]
  })
  return Object.fromEntries(named)
}

/**
 * Describes the input as it arrived. This is the same for two versions of a function that read it differently, as when
 * only one of them knows a parameter.
 */
function describeRequestInput({ input: { json, text, bound } }: Call): unknown {
  return [json, bound, text && [describeFields(text.fields), text.isForm, [...text.named], text.segments]]
}

function describeFields({ values, children = new Map(), isList }: Fields): unknown {
  return [values, isList, [...children].map(([name, child]) => [name, describeFields(child)])]
}

/**
 * Returns each hash that version 1 may have stored for this input. It hashed one line for each parameter, and the
 * function may have gained optional parameters since.
 */
function listVersion1Hashes({ decoded, endpoint }: Call): string[] {
  const { overload, sent } = decoded as Decoded
  const lines = overload.signature.parameters.map((_, index) => stringifyCanonically(sent[index]) ?? '')
  const hashLines = (): string => digest(`${endpoint.overloads.indexOf(overload)}\n${lines.join('\n')}`)
  const hashes = [hashLines()]

  while (['', '[]', '{}'].includes(lines.pop() as string)) hashes.push(hashLines())
  return hashes
}
