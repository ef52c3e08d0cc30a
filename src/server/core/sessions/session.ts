// This folder implements `ctx.session`. The browser holds a signed cookie with the session's id and expiry time (see
// session-cookie.ts). The session's values are one entry in the store. The entry is read on first use, and is updated
// by compare-and-swap, so that concurrent requests do not overwrite each other's changes.

import { setTimeout as sleep } from 'node:timers/promises'
import * as devalue from 'devalue'
import { parseJsonSafely } from '../../../contract/codec/safe-parse.ts'
import type { AppStore } from '../app/app-store.ts'
import type { Signer } from '../app/secrets.ts'
import type { Call } from '../call/call.ts'
import type { CookieOptions, Session } from '../call/context.ts'
import type { Exchange } from '../call/exchange.ts'
import { createTicket, formatVersion, readTicket, type SessionTicket, signTicket } from './session-cookie.ts'
import { generateSessionId } from './session-id.ts'

/**
 * How long sessions last, and the attributes of their cookie. The cookie is always `HttpOnly`, with `Path=/`. Behind a
 * proxy that ends TLS, set `secure` or the app's `trustProxy`. Options that would make browsers drop the cookie stop
 * the start.
 */
export interface SessionOptions extends Pick<CookieOptions, 'domain' | 'secure' | 'sameSite'> {
  /** Milliseconds that a session lasts. The server enforces this. Default: 30 days. */
  ttl?: number
  /**
   * Whether using a session starts its `ttl` again, once a tenth of that time has passed. A public response does not
   * carry the renewed cookie. Default: false.
   */
  rolling?: boolean
  /** The cookie's name. With the prefix `__Host-`, subdomains cannot set the cookie. Default: `kingpost_session`. */
  cookie?: string
  /** Keeps a separate session for each site that embeds yours. Use it with `sameSite: 'none'`. Default: false. */
  partitioned?: boolean
}

export type SessionSettings = SessionOptions & Required<Pick<SessionOptions, 'ttl' | 'rolling' | 'cookie'>>

const maxLength = 64 * 1024

/** The session state of one request. The calls of a batch share it, and their operations run one at a time. */
interface SessionState {
  ticket: SessionTicket | undefined
  /** The id in the request's cookie, if that cookie is valid. */
  sentId: string | undefined
  needsNewCookie: boolean
  /** The entry as it was last read from or written to the store. */
  cached: { text: string | undefined } | undefined
  /** The last operation in the queue. The next operation waits for it. */
  lastTask: Promise<unknown> | undefined
}

export function getSession(call: Call): Session {
  return new CallSession(call)
}

/**
 * This is a class because V8 allocates an object literal's getter in its old generation, where the getter would delay
 * the garbage collection of each call.
 */
class CallSession implements Session {
  readonly #call: Call
  readonly #store: AppStore
  readonly #settings: SessionSettings
  readonly #signer: Signer
  readonly #state: SessionState

  constructor(call: Call) {
    const { store, settings, getSigner } = call.exchange.environment
    this.#call = call
    this.#store = store
    this.#settings = settings.session
    this.#signer = getSigner()
    this.#state = getState(call)
  }

  get id(): string {
    const ticket = this.#state.ticket ?? this.#start()
    // Returning the id does not need the store, so a failed renewal is ignored. A later call tries again.
    if (this.#state.needsNewCookie || this.#isRenewalDue(ticket))
      this.#enqueueWrite(() => this.#keepAlive()).catch(() => {})
    return ticket.id
  }

  get<Value>(key: string): Promise<Value | undefined> {
    return this.#enqueue(async () => deserialize(await this.#read()).get(key) as Value | undefined)
  }

  set(key: string, value: unknown): Promise<void> {
    return this.#enqueueWrite(() => this.#update((values) => values.set(key, value)))
  }

  delete(key: string): Promise<void> {
    return this.#enqueueWrite(() => this.#update((values) => values.delete(key)))
  }

  clear(): Promise<void> {
    const { ttl, rolling, cookie, ...attributes } = this.#settings

    return this.#enqueueWrite(async () => {
      await this.#destroy()
      if (!this.#call.exchange.request.isSocket) this.#call.deleteCookie(cookie, attributes)
    })
  }

  regenerate(): Promise<void> {
    const { ttl } = this.#settings
    const state = this.#state

    return this.#enqueueWrite(async () => {
      this.#call.requireCookies()
      const text = state.ticket && (await this.#store.get(state.ticket.key))
      const ticket = createTicket(generateSessionId(state.ticket?.id), Date.now() + ttl)

      // The values are copied first, so that they are not lost if the store fails halfway.
      if (text !== undefined) await this.#store.set(ticket.key, text, ttl)
      await this.#destroy()
      this.#issueCookie(ticket.id, ticket.expires)
      state.cached = { text }
    })
  }

  #issueCookie(id: string, expires: number): SessionTicket {
    const { ttl, rolling, cookie, ...attributes } = this.#settings
    const ticket = createTicket(id, expires)
    const maxAge = Math.ceil((expires - Date.now()) / 1000)

    this.#call.setCookie(cookie, signTicket(ticket, this.#signer), { ...attributes, maxAge })
    Object.assign(this.#state, { ticket, needsNewCookie: false })
    return ticket
  }

  #start(): SessionTicket {
    this.#state.cached = { text: undefined }
    return this.#issueCookie(generateSessionId(), Date.now() + this.#settings.ttl)
  }

  /** A rolling session is renewed only after a tenth of its lifetime, which saves a write on most calls. */
  #isRenewalDue({ expires }: SessionTicket): boolean {
    const { rolling, ttl } = this.#settings
    return rolling && expires - Date.now() < ttl * 0.9
  }

  /**
   * Extends the cookie's lifetime if renewal is due, and if the stored entry (when there is one) could be extended too.
   * Otherwise, signs the cookie again if a retired secret had signed it.
   */
  async #renew(ticket: SessionTicket, text: string | undefined): Promise<void> {
    if (this.#call.exchange.openedAt !== undefined) return

    const { ttl } = this.#settings
    const isExtended =
      this.#isRenewalDue(ticket) && (text === undefined || (await this.#store.swap(ticket.key, text, text, ttl)))

    if (!isExtended && !this.#state.needsNewCookie) return

    this.#issueCookie(ticket.id, isExtended ? Date.now() + ttl : ticket.expires)
    // The browser's cookie is still valid, so a public reply can leave the renewal to a later request.
    this.#call.exchange.markLastCookieOptional()
  }

  async #read(): Promise<string | undefined> {
    const state = this.#state
    const { ticket } = state
    if (state.cached || !ticket) return state.cached?.text

    const text = await this.#store.get(ticket.key)
    state.cached = { text }
    // If there is no entry, another request may just have regenerated the session. Renewing the old cookie would then
    // overwrite the new cookie.
    if (text !== undefined && (state.needsNewCookie || this.#isRenewalDue(ticket))) await this.#renew(ticket, text)
    return text
  }

  /** Renews the session even if it has no entry, as when only its id is used. */
  async #keepAlive(): Promise<void> {
    if ((await this.#read()) === undefined && this.#state.ticket) await this.#renew(this.#state.ticket, undefined)
  }

  /**
   * Applies an edit by compare-and-swap. If another request changed the session first, the edit is applied again to the
   * new values.
   */
  async #update(edit: (values: Map<string, unknown>) => void): Promise<void> {
    const { rolling, ttl } = this.#settings

    for (let attempt = 0; attempt < 200; attempt++) {
      const before = await this.#read()
      const values = deserialize(before)
      edit(values)
      if (before === undefined && values.size === 0) return

      const after = serialize(values)
      const ticket = this.#state.ticket ?? this.#start()
      // Another request may have renewed a rolling session, and the entry must last as long as the renewed cookie.
      const timeLeft = rolling ? ttl : Math.max(ticket.expires - Date.now(), 1)
      const isSwapped = await this.#store.swap(ticket.key, before, after, timeLeft)
      this.#state.cached = isSwapped ? { text: after } : undefined
      if (isSwapped) return this.#notifyStreams()
      await sleep(Math.random() * attempt)
    }
    throw new Error('The session is being changed by too many requests at once.')
  }

  async #destroy(): Promise<void> {
    if (this.#state.ticket) await this.#store.delete(this.#state.ticket.key)
    Object.assign(this.#state, { ticket: undefined, cached: undefined })
    this.#notifyStreams()
  }

  /** Reauthorizes the session's open streams. The change may be a sign-out, and the streams must then stop. */
  #notifyStreams(): void {
    const { exchange } = this.#call
    exchange.environment.streams.reauthorizeSession(readUnverifiedSessionId(exchange))
  }

  #enqueue<Value>(work: () => Promise<Value>): Promise<Value> {
    const state = this.#state
    const result = state.lastTask ? state.lastTask.then(work) : work()
    state.lastTask = result.catch(() => {})
    return result
  }

  /**
   * Queues a write, and delays the response until it is done. The returned promise is a separate one, so an error that
   * the user's code does not await is still reported as an unhandled rejection.
   */
  async #enqueueWrite(work: () => Promise<void>): Promise<void> {
    await this.#call.waitBeforeReply(this.#enqueue(work))
  }
}

/**
 * Returns the request's session cookie, and any session cookies that the response will set. Together they identify the
 * session that a call sees.
 */
export function listSessionCookies({ exchange }: Call): unknown[] {
  const name = exchange.environment.settings.session.cookie
  const issued = [exchange.replyHeaders?.['set-cookie'] ?? []].flat().filter((line) => line.startsWith(`${name}=`))
  return [exchange.cookie(name), ...issued]
}

/**
 * Returns the id of the session that the browser will have after this response, if any. This never starts a session.
 */
export function getSessionId(call: Call): string | undefined {
  return getState(call).ticket?.id
}

/** Returns the id of the session that the request came with, even if a call has replaced that session since. */
export function getSentSessionId(call: Call): string | undefined {
  return getState(call).sentId
}

/**
 * Returns the id in the request's cookie, without verifying the signature. Renewing a cookie does not change its id.
 */
export function readUnverifiedSessionId(exchange: Exchange): string | undefined {
  return exchange.cookie(exchange.environment.settings.session.cookie)?.split('.')[1]
}

function getState(call: Call): SessionState {
  return call.exchange.once(getSession, () => readCookie(call))
}

function readCookie({ exchange }: Call): SessionState {
  const { settings, getSigner } = exchange.environment
  const cookie = exchange.cookie(settings.session.cookie)
  const sent = cookie ? readTicket(cookie, getSigner()) : undefined
  // An open WebSocket or stream never receives a renewed rolling cookie. So the cookie only has to be valid when the
  // connection opened, and after that the expiry of the stored entry decides.
  const now = (settings.session.rolling && exchange.openedAt) || Date.now()
  const ticket = sent && sent.expires > now ? sent : undefined

  exchange.noteCallerRead(ticket !== undefined)
  return { ticket, sentId: ticket?.id, needsNewCookie: ticket?.isOld === true, cached: undefined, lastTask: undefined }
}

function deserialize(text: string | undefined): Map<string, unknown> {
  if (text === undefined) return new Map()
  if (!text.startsWith(`${formatVersion}:`)) throw new Error('The session was written by a newer version of Kingpost.')

  return devalue.unflatten(parseJsonSafely(text.slice(formatVersion.length + 1)))
}

function serialize(values: Map<string, unknown>): string {
  let text: string

  try {
    text = `${formatVersion}:${devalue.stringify(values)}`
  } catch (cause) {
    throw new TypeError(
      'A session cannot hold a function, a symbol or an instance of your own class. Store plain data.',
      { cause },
    )
  }

  if (text.length > maxLength)
    throw new RangeError(`A session holds at most ${maxLength} characters. Keep large values in a database.`)
  return text
}
