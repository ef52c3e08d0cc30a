import type { FieldIssue } from '../browser/protocol.ts'
import type { Fields } from '../codec/fields.ts'
import type { Call } from '../core/call.ts'
import { translate } from '../pages/wording.ts'
import { fieldsAt } from './reading.ts'
import { anyIndex, nameOf, type Slot } from './slots.ts'

/** What the fields of one form share while it is rendered. */
export interface FormState {
  id: string
  root: Slot
  call: Call
  values: unknown
  /** What was typed, when the form is shown again with no script. */
  typed: Fields | undefined
  issues: FieldIssue[]
  labels: Record<string, string | undefined>
  /** The label of each field that has been drawn with a place for its errors. */
  drawn: Map<string, string>
}

/** Ids come from names, so that a morph finds the same element, and focus stays. */
export function idOf({ id }: FormState, { path }: Slot): string {
  return `${id}.${nameOf(path).replace(/\s/g, '_')}`
}

export function labelOf({ labels, call }: FormState, { path }: Slot, given?: string): string {
  const named = path.filter((key) => key !== anyIndex && !/^\d+$/.test(key))
  const name = named.join('.')
  return translate(
    given ?? (Object.hasOwn(labels, name) ? labels[name] : undefined) ?? asWords(named.at(-1) ?? ''),
    call,
  )
}

/** `firstName` and `first_name` become `First name`, and `homeURL` becomes `Home URL`. */
export function asWords(name: string): string {
  const words = name
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .split(/[\s_-]+/)
    .filter(Boolean)
  const text = words
    .map((word, index) => (index > 0 && /^[A-Z][a-z\d]*$/.test(word) ? word.toLowerCase() : word))
    .join(' ')
  return text.charAt(0).toUpperCase() + text.slice(1)
}

/** What the form was given for a place. */
export function valueAt({ values }: FormState, { path }: Slot): unknown {
  return path.reduce((value, key) => (value instanceof Set ? Array.from(value) : Object(value))[key], values)
}

/** What was typed there, or nothing if the form is not being shown again. */
export function typedAt({ typed }: FormState, { path }: Slot): string[] | undefined {
  return typed && (fieldsAt(typed, path)?.values ?? []).filter((value) => typeof value === 'string')
}
