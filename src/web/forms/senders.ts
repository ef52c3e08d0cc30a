// What a form says about itself when it is sent.

import type { Fields } from '../../contract/codec/fields.ts'
import type { Exchange } from '../../server/core/call/exchange.ts'
import { ownFields } from '../browser/protocol.ts'

export interface FormMark {
  id: string
  /** A signed `Sketch`. */
  sketch: string | undefined
}

/** Where in a page an action's result is shown with no script: at the target `id`, or else at the form. */
export interface Anchor {
  form: string
  id: string | undefined
  isInside: boolean
}

/** The form that sent a request, for the forms in its reply. It has an anchor only if no script sent it. */
export function senderOf(exchange: Exchange): { id?: string | undefined; anchor?: Anchor | undefined } {
  return exchange.once(senderOf, () => ({}))
}

export function writeFormMark({ id, sketch }: FormMark): string {
  return [id, sketch].join(' ').trimEnd()
}

export function readFormMark(fields: Fields): FormMark | undefined {
  const [id, sketch] = lastTextOf(fields, ownFields.form)?.split(' ') ?? []
  return id ? { id, sketch } : undefined
}

export function lastTextOf(fields: Fields, name: string): string | undefined {
  const value = fields.children?.get(name)?.values.at(-1)
  return typeof value === 'string' ? value : undefined
}
