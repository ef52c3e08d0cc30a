import type { Props } from './node.ts'

/** A value that was collected during rendering, with its position in the markup. */
export interface Positioned<Value> {
  /** The number of layouts around the value. */
  depth: number
  /** A sort key for source order, which does not depend on the order in which async children finish. */
  position: string
  value: Value
}

export interface HeadEntry {
  /** Identifies duplicates. Of the entries with the same key, only the innermost is rendered. */
  key: string | undefined
  html: string
}

export interface RenderingOptions {
  /** The value that components receive as their second argument. */
  context: unknown
  /** Whether `<html>`, `<head>`, `<body>`, `<title>` and `<meta>` are collected instead of being rendered in place. */
  collectsHead: boolean
  nonce?: string | undefined
}

/**
 * The state of one render: everything that is collected besides the HTML. Renders share no state, so several can run
 * concurrently.
 */
export class Rendering {
  readonly context: unknown
  readonly collectsHead: boolean
  readonly nonce: string | undefined
  /** Maps each `class` value in the markup to its rendered attribute. The stylesheet is chosen from the keys. */
  readonly classes: Map<string, string> = new Map()
  /** The names of Kingpost's browser scripts that the markup needs. */
  readonly scripts: Set<string> = new Set()
  readonly head: Positioned<HeadEntry>[] = []
  /** The props of each `<html>` and `<body>` in the page and its layouts. */
  readonly documentElements: Positioned<{ tag: string; props: Props }>[] = []
  #idCounts: Map<string, number> | undefined

  constructor({ context, collectsHead, nonce }: RenderingOptions) {
    this.context = context
    this.collectsHead = collectsHead
    this.nonce = nonce
  }

  /**
   * Returns `id` on its first use, and adds a number on later uses. The next render produces the same ids, so a morph
   * keeps the elements.
   */
  createUniqueId(id: string): string {
    this.#idCounts ??= new Map()
    const count = (this.#idCounts.get(id) ?? 0) + 1
    this.#idCounts.set(id, count)
    return count === 1 ? id : `${id}-${count}`
  }
}

/** Returns the values from the outermost layout inward, and in source order within a layout. */
export function sortByPosition<Value>(entries: Positioned<Value>[]): Value[] {
  const sorted =
    entries.length < 2 ? entries : entries.toSorted((a, b) => a.depth - b.depth || (a.position < b.position ? -1 : 1))
  return sorted.map(({ value }) => value)
}
