import type { ClassValue } from '../html/attribute-types.ts'
import { joinClasses } from '../html/classes.ts'

interface CacheNode {
  next: Map<string, CacheNode> | undefined
  /** The result for the strings that lead to this node. */
  merged: string | undefined
}

const maxNodes = 5000
const maxCharacters = 1_000_000

/**
 * Creates a function that passes the joined classes to `resolve`, and remembers the result.
 *
 * tailwind-merge has a cache too, but its key is the joined text, which takes a microsecond to build and hash for a
 * button. This cache is a tree with a level for each string. Most strings are literals, whose hashes V8 already has.
 */
export function cacheMerges(resolve: (classes: string) => string): (classes: ClassValue[]) => string {
  let root = createNode()
  let nodes = 0
  let characters = 0

  function descend(node: CacheNode, value: ClassValue): CacheNode {
    if (!value) return node
    if (Array.isArray(value)) {
      let current = node
      for (const each of value) current = descend(current, each)
      return current
    }

    const text = joinClasses(value)
    return node.next?.get(text) ?? addChild(node, text)
  }

  function addChild(parent: CacheNode, text: string): CacheNode {
    const child = createNode()
    parent.next ??= new Map()
    parent.next.set(keep(text), child)
    nodes++
    return child
  }

  /** In V8 a substring keeps its parent string alive, and the parent may be a request body. So this returns a copy. */
  function keep(text: string): string {
    characters += text.length
    return structuredClone(text)
  }

  return (classes) => {
    if (nodes > maxNodes || characters > maxCharacters) {
      root = createNode()
      nodes = 0
      characters = 0
    }

    const node = descend(root, classes)
    node.merged ??= keep(resolve(joinClasses(classes)))
    return node.merged
  }
}

function createNode(): CacheNode {
  return { next: undefined, merged: undefined }
}
