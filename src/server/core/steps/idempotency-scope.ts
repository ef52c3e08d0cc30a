import type { Endpoint } from '../app/endpoint.ts'
import { digest } from '../app/secrets.ts'
import type { Call } from '../call/call.ts'
import { isPersonalCookie } from '../call/credential-names.ts'
import { getSentSessionId, getSessionId } from '../sessions/session.ts'
import { readPreviousTag, tagSession } from '../sessions/session-id.ts'
import type { IdempotencyEntry } from './idempotency-entry.ts'
import type { Recording } from './recording.ts'

/**
 * A key of this length is taken to be random, so that whoever knows it is the caller who made it. Two callers can
 * choose the same shorter key, such as `order-1`.
 */
const minRandomKeyLength = 20

const warnedEndpoints = new WeakSet<Endpoint>()

/** A store key that may hold the entry of an attempt from before the caller's session started or changed. */
export interface EarlierKey {
  key: string
  /** Whether the attempt was made before the caller signed in. */
  isBeforeSignIn: boolean
  /** Returns whether the entry belongs to this caller. */
  isOwn(entry: IdempotencyEntry): boolean
}

/**
 * Decides whose an idempotency key is. A key belongs to a function, a caller and a session. The session can change
 * between a call and its retry, often through the call itself, so a retry also looks where its earlier attempt may be.
 *
 * | Between the call and its retry | A random key gets | A shorter key gets |
 * |---|---|---|
 * | The call started a session, or the session was regenerated once | The first outcome | The first outcome |
 * | The guest signed in, in that session | The first result, or a new call after a failure | The same |
 * | The call signed its user out, and the retry has the old cookie | The first outcome | The first outcome |
 * | The call cleared the session, and the retry has no cookie | The first outcome | A new call |
 * | Another request started a guest's session | The first outcome | A new call |
 * | The same user signed in again, in a new session | The first outcome | A new call |
 *
 * A retry gets the first call's personal cookies only if it sends the session that the first call sent. If neither has
 * a valid session, the retry also needs a random key or a user.
 */
export class IdempotencyScope {
  /** The store key that the call claims. */
  readonly key: string
  /** The caller's store key without a session. It is the only key that version 1 uses. */
  readonly plainKey: string
  readonly sentSession: string | undefined
  readonly #call: Call
  readonly #idempotencyKey: string
  readonly #isRandom: boolean
  readonly #sessionId: string | undefined
  /** What identifies the caller if there is no user. Cookies do not, because the first attempt may have set one. */
  readonly #guest: unknown[]
  readonly #caller: unknown[]

  constructor(idempotencyKey: string, call: Call) {
    const { request, environment } = call.exchange
    this.#call = call
    this.#idempotencyKey = idempotencyKey
    this.#isRandom = idempotencyKey.length >= minRandomKeyLength
    this.#guest = ['', request.header('authorization'), request.header('x-api-key')]
    this.#caller = call.user ? [call.user.id] : this.#guest
    this.#sessionId = environment.findSigner() && getSentSessionId(call)

    this.sentSession = this.#sessionId && tagSession(this.#sessionId)
    this.plainKey = this.#toKey(this.#caller)
    // A user who signs in again and then repeats a random key is retrying, and must not run the function twice.
    this.key = call.user && this.#isRandom ? this.plainKey : this.#toKey(this.#caller, this.sentSession)
  }

  /** Lists the other store keys that may hold this call's entry, the likeliest first. */
  listEarlierKeys(): EarlierKey[] {
    if (!this.#sessionId) return []

    const sessions = [this.sentSession, readPreviousTag(this.#sessionId)]
    const callers = new Set(this.key === this.plainKey ? [this.#guest] : [this.#caller, this.#guest])

    return [...callers].flatMap((caller) => {
      const isBeforeSignIn = caller !== this.#caller
      const inSessions = sessions.map((tag) => ({ key: this.#toKey(caller, tag), isBeforeSignIn, isOwn: () => true }))

      // Version 1 did not record the session, so its entries still belong to everyone that they belonged to then.
      const isOwn = ({ version, givenSession }: IdempotencyEntry): boolean =>
        this.#isRandom ||
        caller !== this.#guest ||
        sessions.includes(givenSession) ||
        (version === 1 && !isBeforeSignIn)
      return [...inSessions.filter(({ key }) => key !== this.key), { key: this.#toKey(caller), isBeforeSignIn, isOwn }]
    })
  }

  /**
   * Returns the entries to store once the call has ended, by store key. If the call has ended its own session, the
   * retry arrives as a guest, with the old cookie or with none. It finds a copy of the entry.
   */
  listFinalEntries(claim: IdempotencyEntry, outcome: Recording): Map<string, IdempotencyEntry> {
    const { user, exchange } = this.#call
    const givenId = exchange.environment.findSigner() && getSessionId(this.#call)
    const entry = { ...claim, givenSession: givenId && tagSession(givenId), outcome }
    const entries = new Map<string, IdempotencyEntry>([[this.key, entry]])
    if (!this.#sessionId || givenId === this.#sessionId) return entries

    // The old cookie may have been replaced because it was stolen, so it must not be enough to get the new cookie.
    const sentSession = this.#isRandom ? this.sentSession : undefined
    if (user) entries.set(this.#toKey(this.#guest, this.sentSession), { ...entry, sentSession })
    if (!givenId && this.#isRandom) entries.set(this.#toKey(this.#guest), entry)
    return entries
  }

  /** Removes the cookies that identify a caller, unless the repeat is known to come from the first call's client. */
  withholdCookies({ version, sentSession }: IdempotencyEntry, outcome: Recording): Recording {
    const isSameSession = version === 1 || sentSession === this.sentSession
    if (isSameSession && (sentSession || this.#isRandom || this.#call.user)) return outcome

    const { endpoint } = this.#call
    const headers = outcome.headers.filter(
      ([name, value]) => name !== 'set-cookie' || !isPersonalCookie(value, endpoint.settings),
    )
    if (isSameSession && headers.length < outcome.headers.length) warnOfShortKey(endpoint)
    return { ...outcome, headers }
  }

  #toKey(caller: unknown[], session?: string): string {
    const { name, input } = this.#call
    return `once:${digest(name, caller, this.#idempotencyKey, input.earlier, ...(session ? [session] : []))}`
  }
}

function warnOfShortKey(endpoint: Endpoint): void {
  if (warnedEndpoints.has(endpoint)) return

  warnedEndpoints.add(endpoint)
  endpoint.settings.logger.warn(
    { function: endpoint.name },
    `A repeated call of ${endpoint.name} did not get the cookies that identify the first caller, because another caller could have chosen the same Idempotency-Key. Use a random key of at least ${minRandomKeyLength} characters, such as a UUID.`,
  )
}
