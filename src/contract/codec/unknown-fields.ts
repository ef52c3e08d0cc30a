import { isObject } from './checks.ts'
import type { DeclaredType } from './declared-type.ts'
import type { PathKey } from './invalid.ts'
import { listDroppedNames } from './text.ts'

/** A field that was sent, but that the function does not receive. */
export interface UnknownField {
  path: PathKey[]
  /** The path as text, with `[]` for each index and `*` for each record key, because those are the caller's data. */
  pattern: string
  /** The names that are declared at the field's position. */
  declared: Set<string>
}

/** A path, stored as a linked list from a value up to the root, so that no array is built for a known field. */
export interface PathNode {
  parent: PathNode | undefined
  key: PathKey
  isRecordKey?: boolean
}

/** Receives each unknown field, and returns whether the search should continue. */
export type UnknownFieldVisitor = (field: UnknownField) => boolean

/**
 * Finds the fields of `sent` that decoding drops. `type` tells which names are declared. If `decoded` is available, it
 * shows which member of a union the decoder chose, and which keys an index signature accepted. Returns false if `visit`
 * stopped the search.
 */
export function findUnknownFields(
  sent: unknown,
  decoded: unknown,
  type: DeclaredType | undefined,
  pathNode: PathNode | undefined,
  visit: UnknownFieldVisitor,
): boolean {
  if (!type || type.isOpen || typeof sent !== 'object' || sent === null || sent instanceof Blob) return true

  const kept = type.isConverted ? undefined : decoded
  if (!Array.isArray(sent)) {
    return type.objects.length === 0 || searchObject(sent as Record<string, unknown>, kept, type, pathNode, visit)
  }

  // If a Set or Map has merged duplicate items, its indexes no longer match those that were sent.
  const items = kept instanceof Set || kept instanceof Map ? [...kept] : kept
  const keptItems = Array.isArray(items) && items.length === sent.length ? items : []
  return sent.every(
    (item, key) =>
      typeof item !== 'object' ||
      findUnknownFields(item, keptItems[key], type.findItem(key, sent.length), { parent: pathNode, key }, visit),
  )
}

function searchObject(
  sent: Record<string, unknown>,
  decoded: unknown,
  union: DeclaredType,
  parent: PathNode | undefined,
  visit: UnknownFieldVisitor,
): boolean {
  const type = union.narrow(sent)
  const kept = isObject(decoded) ? decoded : undefined
  const report = (key: string): boolean => visit(createUnknownField({ parent, key }, union.names))

  for (const [key, value] of Object.entries(sent)) {
    if (value === undefined) continue

    const field = type.findField(key)
    const isRecordKey = !type.names.has(key)
    // A declared field may accept `null` to mean "omitted", and is then absent from the decoded value.
    const isCertain = !isRecordKey && (type.objects.length === 1 || value === null)
    const isKept = field && (isCertain || !kept || key in kept)

    const shouldContinue = isKept
      ? findUnknownFields(value, kept?.[key], field, { parent, key, isRecordKey }, visit)
      : report(key)
    if (!shouldContinue) return false
  }
  return listDroppedNames(sent).every(report)
}

export function createUnknownField(pathNode: PathNode, declared: Set<string>): UnknownField {
  const path: PathKey[] = []
  let pattern = ''

  for (let step: PathNode | undefined = pathNode; step; step = step.parent) {
    const { key, isRecordKey } = step
    path.unshift(key)
    if (typeof key === 'number') pattern = `[]${pattern}`
    else pattern = `${step.parent ? '.' : ''}${isRecordKey ? '*' : key.slice(0, 100)}${pattern}`
  }
  return { path, pattern, declared }
}
