import { addField, type Fields, type FieldValue } from '../codec/fields.ts'
import { fail } from './failure.ts'

/** A place takes two bytes to send and some hundreds to hold, so `limits.body` alone would let one form fill the heap. */
const maxPlaces = 50_000

/** As `addField`, for a name that a caller chose. */
export function addSentField(root: Fields, keys: string[], value: FieldValue): void {
  addField(root, keys, value)
  if ((root.places ?? 0) > maxPlaces)
    throw fail('TOO_LARGE', { message: `The form names more than the limit of ${maxPlaces} fields and groups.` })
}
