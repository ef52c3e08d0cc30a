import type { Signer } from './secrets.ts'

/** Starts both the cookie and the stored entry. */
export const formatVersion = '1'

/** What the cookie says, under a signature: `1.id.expires.signature`. */
export interface Ticket {
  readonly id: string
  readonly expires: number
  /** Of its entry in the store. */
  readonly key: string
  /** It was signed by a retired secret. */
  readonly isOld: boolean
}

const maxKnown = 20_000

/** The cookies that each signer has found good. One comes with every call, and an HMAC would double its cost. */
const known = new WeakMap<Signer, Map<string, Ticket>>()

export function createTicket(id: string, expires: number, isOld = false): Ticket {
  return { id, expires, key: `session:${id}`, isOld }
}

export function writeTicket({ id, expires }: Ticket, signer: Signer): string {
  const text = `${formatVersion}.${id}.${expires}`
  return `${text}.${signer.sign('session', text)}`
}

/** Gives nothing unless the signature is good. The ticket may have expired. */
export function readTicket(cookie: string, signer: Signer): Ticket | undefined {
  return known.get(signer)?.get(cookie) ?? verifyTicket(cookie, signer)
}

function verifyTicket(given: string, signer: Signer): Ticket | undefined {
  // A copy, since a slice of a string keeps the whole Cookie header alive.
  const cookie = Buffer.from(given).toString()
  const parts = cookie.split('.')
  const [version, id = '', expires, signature = ''] = parts
  if (parts.length !== 4 || version !== formatVersion) return undefined

  const signedBy = signer.verify('session', `${version}.${id}.${expires}`, signature)
  if (!signedBy) return undefined

  const ticket = createTicket(id, Number(expires), signedBy === 'old')
  const tickets = known.get(signer) ?? new Map<string, Ticket>()
  if (tickets.size >= maxKnown) tickets.clear()
  known.set(signer, tickets.set(cookie, ticket))
  return ticket
}
