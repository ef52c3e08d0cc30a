import { Invalid } from './invalid.ts'

/**
 * The fields of a query string or form, as a tree with one node for each segment of a name. The values are not
 * converted yet.
 */
export interface Fields {
  /** The values that were sent for exactly this name, in order of arrival. */
  values: FieldValue[]
  children: Map<string, Fields> | undefined
  /** The name was written with `[]`. */
  isList?: true
  /** The key of the child that most recently received a field. */
  lastKey?: string
  /** The index of the most recent row that `[]` started. */
  lastRow?: number
  /** On the root only: how many nodes `addField` has created below it. */
  nodeCount?: number
}

/**
 * A reader, such as that of a page's form, stores `null` for a blank that means null, and `Invalid` for text that it
 * cannot convert.
 */
export type FieldValue = string | Blob | null | Invalid | JsonValue

/** A value that a reader already has as JSON, so that the text decoder passes it on unchanged. */
export class JsonValue {
  readonly json: unknown

  constructor(json: unknown) {
    this.json = json
  }
}

/** One segment of a field name. `null` stands for `[]`. */
export type NameKey = string | null

export function createFields(values: FieldValue[] = []): Fields {
  return { values, children: undefined }
}

/** Adds a value at the path `keys`. Without a value, it only creates the nodes of the path. */
export function addField(root: Fields, keys: NameKey[], value: FieldValue | undefined): void {
  let fields = root

  for (const [depth, key] of keys.entries()) {
    if (key === null) {
      fields.isList = true
      if (depth === keys.length - 1) break

      // qs writes `grid[][]=1&grid[][]=2` both for one inner list and for two, so the meaning is unclear.
      if (keys[depth + 1] === null && fields.children) {
        fields.values.push(
          new Invalid('does not show where each inner list ends. Give indexes, as in [0][] and [1][]', 'syntax'),
        )
        return
      }
    }
    fields = getOrCreateChild(root, fields, key ?? chooseRow(fields, keys.slice(depth + 1)))
  }
  if (value !== undefined) fields.values.push(value)
}

function getOrCreateChild(root: Fields, parent: Fields, key: string): Fields {
  parent.children ??= new Map()
  parent.lastKey = key

  let child = parent.children.get(key)
  if (!child) {
    child = createFields()
    parent.children.set(key, child)
    root.nodeCount = (root.nodeCount ?? 0) + 1
  }
  return child
}

/**
 * Returns the index of the row for a name such as `rows[][id]`. As in Rails, that is the most recent row, unless that
 * row already has an `id`.
 */
function chooseRow(list: Fields, rest: NameKey[]): string {
  const latest = list.lastRow === undefined ? undefined : list.children?.get(String(list.lastRow))
  if (latest && fitsInRow(latest, rest)) return String(list.lastRow)

  let index = (list.lastRow ?? findHighestIndex(list)) + 1
  while (list.children?.has(String(index))) index++
  list.lastRow = index
  return String(index)
}

function fitsInRow(row: Fields, keys: NameKey[]): boolean {
  let fields = row
  let followsItself = true

  for (const key of keys) {
    // A sender writes the items of an inner list together. If another field came between, a new row has started.
    if (key === null) return followsItself

    const child = fields.children?.get(key)
    if (!child) return fields.values.length === 0
    followsItself &&= fields.lastKey === key
    fields = child
  }
  return false
}

function findHighestIndex({ children }: Fields): number {
  const indexes = [...(children?.keys() ?? [])].filter((key) => /^\d{1,9}$/.test(key))
  return indexes.reduce((highest, key) => Math.max(highest, Number(key)), -1)
}
