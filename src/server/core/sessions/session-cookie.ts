import type { Signer } from '../app/secrets.ts'

/**
 * The format version. Both the cookie and the stored entry start with it. The cookie is signed with HMAC-SHA-256. The
 * entry is stored under `session:ID`, as `1:` and then a map in the text form of devalue.
 */
export const formatVersion = '1'

/** The signed contents of a session cookie, whose format is `1.id.expires.signature`. */
export interface SessionTicket {
  readonly id: string
  readonly expires: number
  /** The key of the session's entry in the store. */
  readonly key: string
  /** Whether a retired secret signed the cookie. */
  readonly isOld: boolean
}

const maxCachedTickets = 20_000

/**
 * Caches the cookies that each signer has verified. Every call carries a cookie, and computing an HMAC each time would
 * double the cost of a call.
 */
const verifiedTickets = new WeakMap<Signer, Map<string, SessionTicket>>()

export function createTicket(id: string, expires: number, isOld = false): SessionTicket {
  return { id, expires, key: `session:${id}`, isOld }
}

export function signTicket({ id, expires }: SessionTicket, signer: Signer): string {
  const text = `${formatVersion}.${id}.${expires}`
  return `${text}.${signer.sign('session', text)}`
}

/** Returns the cookie's ticket, or undefined if the signature is invalid. This does not check the expiry time. */
export function readTicket(cookie: string, signer: Signer): SessionTicket | undefined {
  return verifiedTickets.get(signer)?.get(cookie) ?? verifyTicket(cookie, signer)
}

function verifyTicket(sentCookie: string, signer: Signer): SessionTicket | undefined {
  // The cookie is copied because a substring would keep the whole Cookie header in memory.
  const cookie = Buffer.from(sentCookie).toString()
  const parts = cookie.split('.')
  const [version, id = '', expires, signature = ''] = parts
  if (parts.length !== 4 || version !== formatVersion) return undefined

  const signedBy = signer.verify('session', `${version}.${id}.${expires}`, signature)
  if (!signedBy) return undefined

  const ticket = createTicket(id, Number(expires), signedBy === 'old')
  const tickets = verifiedTickets.get(signer) ?? new Map<string, SessionTicket>()
  if (tickets.size >= maxCachedTickets) tickets.clear()
  verifiedTickets.set(signer, tickets.set(cookie, ticket))
  return ticket
}
