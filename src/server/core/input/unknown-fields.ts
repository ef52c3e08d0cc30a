// Implements the option `unknownFields`, and the warnings that `kingpost dev` logs for dropped fields.
import { getDeclaredType } from '../../../contract/codec/declared-type.ts'
import type { Issue } from '../../../contract/codec/invalid.ts'
import {
  createUnknownField,
  findUnknownFields,
  type UnknownField,
  type UnknownFieldVisitor,
} from '../../../contract/codec/unknown-fields.ts'
import type { Endpoint, Overload } from '../app/endpoint.ts'
import { findClosestName } from './closest-name.ts'

/** One attempt to decode an input for one overload. */
export interface DecodeAttempt {
  overload: Overload
  sent: unknown[]
  /** The decoded arguments, or undefined if the decoder rejected them. */
  values: unknown[] | undefined
  /** The top-level names that match no parameter. */
  unknownNames: string[]
  /** The number of leading arguments that the server itself has bound. */
  boundCount: number
}

/** Callers choose the names, so the number of warnings for one function needs a limit. */
const maxWarnings = 100

const warned = new WeakMap<Endpoint, Set<string>>()

export function listUnknownFieldIssues(endpoint: Endpoint, attempt: DecodeAttempt): Issue[] {
  const issues: Issue[] = []

  visitUnknownFields(endpoint, attempt, (field) => {
    const name = String(field.path.at(-1))
    const message = field.declared.has(name)
      ? 'does not go with the other fields that were sent'
      : `is not a known field${suggestName(field)}`
    return issues.push({ path: field.path, message, rule: 'unknownField' }) < endpoint.settings.limits.issues
  })
  return issues
}

/** Logs the path of each dropped field once. The value may be a secret, and is never logged. */
export function logUnknownFields(endpoint: Endpoint, attempt: DecodeAttempt): void {
  const { name, settings } = endpoint
  const seen = warned.get(endpoint) ?? new Set()
  warned.set(endpoint, seen)
  if (seen.size >= maxWarnings) return

  visitUnknownFields(endpoint, attempt, (field) => {
    if (seen.has(field.pattern)) return true
    seen.add(field.pattern)

    const dropped = `${name} dropped the unknown field ${JSON.stringify(field.pattern)}${suggestName(field) || '.'}`
    const advice =
      seen.size < maxWarnings
        ? "Set unknownFields: 'refuse' to refuse such input."
        : 'No more fields are logged for this function.'
    settings.logger.warn({ function: name, field: field.pattern }, `${dropped} ${advice}`)
    return seen.size < maxWarnings
  })
}

function visitUnknownFields({ types }: Endpoint, attempt: DecodeAttempt, visit: UnknownFieldVisitor): void {
  const { overload, sent, values, unknownNames, boundCount } = attempt
  const { parameters } = overload.signature

  if (unknownNames.length > 0) {
    const open = parameters.slice(boundCount)
    const fields = open.flatMap(({ shape }) => [...getDeclaredType([shape], types).names])
    // A field of an object parameter is also accepted at the top level, so it is a candidate for the suggestion.
    const declared = new Set([...open.map(({ name }) => name), ...fields])
    if (!unknownNames.every((key) => visit(createUnknownField({ parent: undefined, key }, declared)))) return
  }

  for (const [index, { name, shape, rest }] of parameters.entries()) {
    if (index < boundCount) continue

    const decoded = rest ? values?.slice(index) : values?.[index]
    const pathNode = overload.takesOneObject ? undefined : { parent: undefined, key: name }
    if (!findUnknownFields(sent[index], decoded, getDeclaredType([shape], types), pathNode, visit)) return
  }
}

function suggestName({ path, declared }: UnknownField): string {
  const name = String(path.at(-1))
  const closest = declared.has(name) ? undefined : findClosestName(name, declared)
  return closest === undefined ? '' : `. Did you mean ${JSON.stringify(closest)}?`
}
