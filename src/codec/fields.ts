import type { Invalid } from './invalid.ts'

/** Named text, as a query string or a form gives it, sorted into a tree by its names. No type is known yet. */
export interface Fields {
  /** The values of this very name, in the order they came. */
  values: FieldValue[]
  children: Map<string, Fields> | undefined
  /** On a root, how many places `addField` has made below it. */
  places?: number
}

/** The last two come from the reader of a page's form, which knows what a blank means and what it cannot convert. */
export type FieldValue = string | Blob | null | Invalid

export function createFields(values: FieldValue[] = []): Fields {
  return { values, children: undefined }
}

/** Files a value under the keys of its name. */
export function addField(root: Fields, keys: string[], value: FieldValue): void {
  let fields = root

  for (const key of keys) {
    fields.children ??= new Map()
    let child = fields.children.get(key)
    if (!child) {
      child = createFields()
      fields.children.set(key, child)
      root.places = (root.places ?? 0) + 1
    }
    fields = child
  }
  fields.values.push(value)
}

/**
 * `owner.email`, `owner[email]` and `rows[0].id` name a place inside a value; `tags[]` is the same as `tags`.
 * Brackets keep a dot as part of a key. A name that is not written that way is one key.
 */
export function splitName(name: string): string[] {
  const step = /(?:^|\.)([^.[\]]+)|\[([^[\]]+)\]|\[\]$/y
  const keys: string[] = []

  while (step.lastIndex < name.length) {
    const match = step.exec(name)
    if (!match) return [name]

    const key = match[1] ?? match[2]
    if (key !== undefined) keys.push(key)
  }
  return keys.length > 0 ? keys : [name]
}
