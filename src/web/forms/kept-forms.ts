// Keeps the forms that cannot be rendered again from their source, so that they can still be redrawn.

import { randomBytes } from 'node:crypto'
import type { Fields } from '../../contract/codec/fields.ts'
import type { Call } from '../../server/core/call/call.ts'
import { getSessionId } from '../../server/core/sessions/session.ts'
import { toNetwork } from '../../server/core/steps/rate-limits.ts'
import { findInheritance, type Inheritance } from '../pages/issuers.ts'
import type { PageRendering } from '../pages/page-rendering.ts'
import type { Site } from '../pages/site.ts'
import { FairCache } from './fair-cache.ts'
import type { RedrawableForm } from './redraw-sources.ts'
import { getSourceForm } from './source-form.ts'

export interface KeptForm extends RedrawableForm {
  inheritance: Inheritance
  /** As with a token, a form belongs to the session if no issuer had a user. */
  sessionId: string | undefined
}

const keptForms = new WeakMap<Site, FairCache<KeptForm>>()
const maxKeptBytes = 64 * 2 ** 20
const maxIdleTime = 12 * 3_600_000
/** Estimates of the memory that a form holds on to besides its request's body, and of one parsed field of that body. */
const bytesPerForm = 16_384
const bytesPerField = 400

/** Returns the key of the form, which cannot be guessed. */
export function keepForm(form: RedrawableForm, { call, site }: PageRendering): string {
  const forms = keptForms.get(site) ?? new FairCache<KeptForm>(maxKeptBytes, maxIdleTime)
  const key = randomBytes(16).toString('base64url')
  const inheritance = findInheritance(call)
  const user = inheritance.issuers.findLast((issuer) => issuer.user)?.user
  // Anyone can start any number of sessions, so a visitor who is not signed in is counted by address.
  const owner = user
    ? { group: 'users', id: String(user.id) }
    : { group: 'anonymous', id: toNetwork(call.exchange.origin.ip) }

  keptForms.set(site, forms)
  forms.set(key, { ...form, inheritance, sessionId: user ? undefined : getSessionId(call) }, owner, estimateSize(call))
  return key
}

export function findKeptForm(site: Site, key: string): KeptForm | undefined {
  return keptForms.get(site)?.get(key)
}

/** The form's child function holds on to its call, and so to everything that the caller sent. */
function estimateSize({ exchange, endpoint }: Call): number {
  const { request } = exchange
  const maxBody = endpoint.settings.limits.body
  const declared = request.header('transfer-encoding') ? maxBody : Number(request.header('content-length')) || 0
  const { fields } = getSourceForm(exchange)
  return bytesPerForm + Math.min(declared, maxBody) + (fields ? measureFields(fields) : 0)
}

function measureFields({ values, children = new Map() }: Fields): number {
  let size = bytesPerField
  for (const value of values) size += typeof value === 'string' ? 32 + value.length : bytesPerField
  for (const [name, child] of children) size += name.length + measureFields(child)
  return size
}
