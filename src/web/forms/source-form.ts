// Identifies the form that sent a request, and where that form is on its page.

import type { Fields } from '../../contract/codec/fields.ts'
import type { Exchange } from '../../server/core/call/exchange.ts'
import { reservedFields } from '../browser/protocol.ts'

/** The content of the hidden `_form` field that every form submits. */
export interface FormMarker {
  id: string
  /** A signed `FormSnapshot`. */
  snapshot: string | undefined
}

/** Where an action's result is shown without JavaScript: at the target `id`, or at the form if there is no `id`. */
export interface ResultAnchor {
  form: string
  id: string | undefined
  /** Whether the result replaces the children of the element, and not the element itself. */
  isInside: boolean
}

interface SourceForm {
  id?: string | undefined
  anchor?: ResultAnchor | undefined
  /** Everything that the form sent. */
  fields?: Fields
}

/**
 * Returns the form that sent the request. Forms in the response use it to choose their id and their anchor. `anchor` is
 * set only for a submission without JavaScript.
 */
export function getSourceForm(exchange: Exchange): SourceForm {
  return exchange.once(getSourceForm, () => ({}))
}

export function writeFormMarker({ id, snapshot }: FormMarker): string {
  return [id, snapshot].join(' ').trimEnd()
}

export function readFormMarker(fields: Fields): FormMarker | undefined {
  const [id, snapshot] = getLastText(fields, reservedFields.form)?.split(' ') ?? []
  return id ? { id, snapshot } : undefined
}

export function getLastText(fields: Fields, name: string): string | undefined {
  const value = fields.children?.get(name)?.values.at(-1)
  return typeof value === 'string' ? value : undefined
}
