import { Invalid } from './invalid.ts'

/** Named text, as a query string or a form gives it, sorted into a tree by its names. Nothing is converted yet. */
export interface Fields {
  /** The values of this very name, in the order they came. */
  values: FieldValue[]
  children: Map<string, Fields> | undefined
  /** The name was written with `[]`. */
  isList?: true
  /** The child that the latest name went into. */
  lastKey?: string
  /** The index of the latest row that `[]` began. */
  lastRow?: number
  /** On a root, how many places `addField` has made below it. */
  nodeCount?: number
}

/** The last two come from readers that know what a blank means, or what they cannot convert. */
export type FieldValue = string | Blob | null | Invalid

/** One step of a field's name. `null` stands for `[]`. */
export type NameKey = string | null

export function createFields(values: FieldValue[] = []): Fields {
  return { values, children: undefined }
}

/** Files a value under the keys of its name. With no value, it only makes the place. */
export function addField(root: Fields, keys: NameKey[], value: FieldValue | undefined): void {
  let fields = root

  for (const [depth, key] of keys.entries()) {
    if (key === null) {
      fields.isList = true
      if (depth === keys.length - 1) break

      // For `grid[][]=1&grid[][]=2`, qs means one inner list or two, and writes both alike.
      if (keys[depth + 1] === null && fields.children) {
        fields.values.push(new Invalid('does not show where each inner list ends. Give indexes, as in [0][] and [1][]'))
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

/** As in Rails, `rows[][id]` goes into the latest row, unless that row has an `id` already. */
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
    // A sender writes the items of an inner list together, so the same list after another field is the next row's.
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
