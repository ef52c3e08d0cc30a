import type { Signer } from './secrets.ts'

/** Starts both the cookie and the stored entry. */
export const formatVersion = '1'

/** What the cookie says, under a signature: `1.id.expires.signature`. */
export interface SessionTicket {
  readonly id: string
  readonly expires: number
  /** Of its entry in the store. */
  readonly key: string
  /** It was signed by a retired secret. */
  readonly isOld: boolean
}

const maxCachedTickets = 20_000

/** The cookies that each signer has found good. One comes with every call, and an HMAC would double its cost. */
const verifiedTickets = new WeakMap<Signer, Map<string, SessionTicket>>()

export function createTicket(id: string, expires: number, isOld = false): SessionTicket {
  return { id, expires, key: `session:${id}`, isOld }
}

export function signTicket({ id, expires }: SessionTicket, signer: Signer): string {
  const text = `${formatVersion}.${id}.${expires}`
  return `${text}.${signer.sign('session', text)}`
}

/** Gives nothing unless the signature is good. The ticket may have expired. */
export function readTicket(cookie: string, signer: Signer): SessionTicket | undefined {
  return verifiedTickets.get(signer)?.get(cookie) ?? verifyTicket(cookie, signer)
}

function verifyTicket(sentCookie: string, signer: Signer): SessionTicket | undefined {
  // A copy, since a slice of a string keeps the whole Cookie header alive.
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
