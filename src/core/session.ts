import { randomBytes } from 'node:crypto'
import { setTimeout as pause } from 'node:timers/promises'
import type { Call } from './call.ts'
import type { CookieOptions, Session } from './context.ts'

export interface SessionOptions extends Pick<CookieOptions, 'domain' | 'secure' | 'sameSite'> {
  /** Milliseconds that a session lasts. Default: 30 days. */
  ttl?: number
  /** Whether using a session starts its time again. Default: false. */
  rolling?: boolean
  /** The cookie's name. Default: `kingpost_session`. */
  cookie?: string
}

export type SessionSettings = SessionOptions & Required<Pick<SessionOptions, 'ttl' | 'rolling' | 'cookie'>>

/** Starts both the cookie and the stored entry. */
const formatVersion = '1'
const maxLength = 64 * 1024

/** What the cookie says, under a signature: `1.id.expires.signature`. */
interface Ticket {
  id: string
  expires: number
}

/** The one session of a request, which the calls of a batch take turns at. */
interface State {
  ticket: Ticket | undefined
  needsNewCookie: boolean
  /** The entry as last seen in the store. */
  seen: { text: string | undefined } | undefined
  queue: Promise<unknown>
}

let devalue: Promise<typeof import('devalue')> | undefined

export function sessionOf(call: Call): Session {
  const { exchange } = call
  const { store, settings } = exchange.environment
  const { ttl, rolling, cookie, ...attributes } = settings.session
  const signer = exchange.environment.signer()
  const state = exchange.once(sessionOf, () => readCookie(call))

  function issue(id: string, expires: number): Ticket {
    const text = `${formatVersion}.${id}.${expires}`
    const maxAge = Math.ceil((expires - Date.now()) / 1000)

    call.setCookie(cookie, `${text}.${signer.sign('session', text)}`, { ...attributes, maxAge })
    Object.assign(state, { ticket: { id, expires }, needsNewCookie: false })
    return { id, expires }
  }

  function start(): Ticket {
    state.seen = { text: undefined }
    return issue(randomBytes(24).toString('base64url'), Date.now() + ttl)
  }

  async function read(): Promise<string | undefined> {
    const { ticket } = state
    if (state.seen || !ticket) return state.seen?.text

    const text = await store.get(keyOf(ticket))
    state.seen = { text }
    if (text === undefined) return text

    // Renewed only once a tenth of its time is used, which saves a write on most calls.
    const isDue = rolling && ticket.expires - Date.now() < ttl * 0.9
    if (isDue && (await store.swap(keyOf(ticket), text, text, ttl))) issue(ticket.id, Date.now() + ttl)
    else if (state.needsNewCookie) issue(ticket.id, ticket.expires)
    return text
  }

  /** Another request may be changing the same session, so a change is made again on top of whatever it finds. */
  async function change(edit: (values: Map<string, unknown>) => void): Promise<void> {
    for (let attempt = 0; attempt < 200; attempt++) {
      const before = await read()
      const values = await parse(before)
      edit(values)
      if (before === undefined && values.size === 0) return

      const after = await write(values)
      const ticket = state.ticket ?? start()
      const hasWon = await store.swap(keyOf(ticket), before, after, Math.max(ticket.expires - Date.now(), 1))
      state.seen = hasWon ? { text: after } : undefined
      if (hasWon) return
      await pause(Math.random() * attempt)
    }
    throw new Error('The session is being changed by too many requests at once.')
  }

  async function drop(): Promise<void> {
    if (state.ticket) await store.delete(keyOf(state.ticket))
    Object.assign(state, { ticket: undefined, seen: undefined })
  }

  function inTurn<Value>(work: () => Promise<Value>): Promise<Value> {
    const result = state.queue.then(work)
    state.queue = result.catch(() => {})
    return result
  }

  // A write gives a promise of its own, so that a failure that nobody awaits is still reported.
  const writing = async (work: () => Promise<void>): Promise<void> => await call.beforeReply(inTurn(work))

  return {
    get id() {
      return (state.ticket ?? start()).id
    },

    get: <Value>(key: string) => inTurn(async () => (await parse(await read())).get(key) as Value | undefined),
    set: (key, value) => writing(() => change((values) => values.set(key, value))),
    delete: (key) => writing(() => change((values) => values.delete(key))),

    clear: () =>
      writing(async () => {
        await drop()
        call.deleteCookie(cookie, attributes)
      }),

    regenerate: () =>
      writing(async () => {
        const text = state.ticket && (await store.get(keyOf(state.ticket)))
        await drop()

        const ticket = start()
        if (text !== undefined) await store.set(keyOf(ticket), text, ttl)
        state.seen = { text }
      }),
  }
}

function readCookie({ exchange }: Call): State {
  const { settings, signer } = exchange.environment
  const [version, id = '', expires, signature = ''] = exchange.cookie(settings.session.cookie)?.split('.') ?? []
  const isLive = version === formatVersion && Number(expires) > Date.now()
  const signedBy = isLive ? signer().verify('session', `${version}.${id}.${expires}`, signature) : undefined

  return {
    ticket: signedBy && { id, expires: Number(expires) },
    needsNewCookie: signedBy === 'old',
    seen: undefined,
    queue: Promise.resolve(),
  }
}

function keyOf({ id }: Ticket): string {
  return `session:${id}`
}

async function parse(text: string | undefined): Promise<Map<string, unknown>> {
  if (text === undefined) return new Map()
  if (!text.startsWith(`${formatVersion}:`)) throw new Error('The session was written by a newer version of Kingpost.')

  devalue ??= import('devalue')
  return (await devalue).parse(text.slice(formatVersion.length + 1))
}

async function write(values: Map<string, unknown>): Promise<string> {
  devalue ??= import('devalue')
  const text = `${formatVersion}:${(await devalue).stringify(values)}`

  if (text.length > maxLength)
    throw new RangeError(`A session holds at most ${maxLength} characters. Keep large values in a database.`)
  return text
}
