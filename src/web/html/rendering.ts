import type { Props } from './node.ts'

/** Something that a page put into its document, from wherever in its markup. */
export interface Positioned<Value> {
  /** How many layouts are around it. */
  depth: number
  /** Sorts as the markup reads, whichever async part finished first. */
  position: string
  value: Value
}

export interface HeadEntry {
  /** Of the entries with one key, only the innermost is kept. */
  key: string | undefined
  html: string
}

export interface RenderingOptions {
  /** What components get as their second argument. */
  context: unknown
  /** Whether `<html>`, `<head>`, `<body>`, `<title>` and `<meta>` are collected, and not written where they stand. */
  collectsHead: boolean
  nonce?: string | undefined
}

/** All that one rendering gathers besides its text. Nothing is shared between two, so they can run at once. */
export class Rendering {
  readonly context: unknown
  readonly collectsHead: boolean
  readonly nonce: string | undefined
  /** Each list of classes as it was given, with the attribute that it makes. */
  readonly classes: Map<string, string> = new Map()
  /** The names of Kingpost's scripts that the markup needs. */
  readonly scripts: Set<string> = new Set()
  readonly head: Positioned<HeadEntry>[] = []
  readonly documentElements: Positioned<{ tag: string; props: Props }>[] = []
  #idCounts: Map<string, number> | undefined

  constructor({ context, collectsHead, nonce }: RenderingOptions) {
    this.context = context
    this.collectsHead = collectsHead
    this.nonce = nonce
  }

  /** The id itself, and numbered from its second use. It is the same in the next rendering, so a morph keeps its element. */
  uniqueId(id: string): string {
    this.#idCounts ??= new Map()
    const count = (this.#idCounts.get(id) ?? 0) + 1
    this.#idCounts.set(id, count)
    return count === 1 ? id : `${id}-${count}`
  }
}

/** Outermost first, and else as the markup reads. */
export function sortByPosition<Value>(entries: Positioned<Value>[]): Value[] {
  return entries.toSorted((a, b) => a.depth - b.depth || (a.position < b.position ? -1 : 1)).map(({ value }) => value)
}
