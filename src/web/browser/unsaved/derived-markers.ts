// Finds the hidden inputs that record the last `value` of each derived field. forms/derived-values.ts describes them.
import { reservedFields } from '../protocol.ts'
import { queryAll } from '../ui/delegation.ts'

/** Returns the markers of a form by the name of their field. */
export function findMarkers(form: HTMLFormElement): Map<string, HTMLInputElement> {
  const markers = queryAll<HTMLInputElement>(`[name=${reservedFields.derived}]`, form)
  return new Map(markers.map((marker) => [marker.value.replace(/ \S*$/, ''), marker]))
}
