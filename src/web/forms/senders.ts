// What a form says about itself when it is sent.

import type { Fields } from '../../contract/codec/fields.ts'
import type { Exchange } from '../../server/core/call/exchange.ts'
import { ownFields } from '../browser/protocol.ts'

export interface FormMarker {
  id: string
  /** A signed `Sketch`. */
  snapshot: string | undefined
}

/** Where in a page an action's result is shown with no script: at the target `id`, or else at the form. */
export interface ResultAnchor {
  form: string
  id: string | undefined
  isInside: boolean
}

/** The form that sent a request, for the forms in its reply. It has an anchor only if no script sent it. */
export function getSourceForm(exchange: Exchange): { id?: string | undefined; anchor?: ResultAnchor | undefined } {
  return exchange.once(getSourceForm, () => ({}))
}

export function writeFormMarker({ id, snapshot }: FormMarker): string {
  return [id, snapshot].join(' ').trimEnd()
}

export function readFormMarker(fields: Fields): FormMarker | undefined {
  const [id, snapshot] = getLastText(fields, ownFields.form)?.split(' ') ?? []
  return id ? { id, snapshot } : undefined
}

export function getLastText(fields: Fields, name: string): string | undefined {
  const value = fields.children?.get(name)?.values.at(-1)
  return typeof value === 'string' ? value : undefined
}
