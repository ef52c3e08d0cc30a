import { randomBytes } from 'node:crypto'
import { type Child, type Directive, Markup } from '../html/node.ts'
import type { Writer } from '../html/writer.ts'
import { PageRendering } from './page-rendering.ts'
import { swapInResult } from './server-swap.ts'

/**
 * Unnamed targets that are created while modules load get sequential ids, so that all server instances agree on them.
 * After start-up the count is undefined, and new unnamed targets get random ids.
 */
let targetCount: number | undefined = 0

/**
 * Creates a target: an element that an action can update. Spread the target on its element. The same name and keys
 * always give the same target, so an action can create it again. Use the keys to tell similar elements apart.
 *
 * @example const row = target('todo', todo.id)
 */
export function target(name?: string, ...keys: (string | number | bigint)[]): Target {
  if (name === undefined) {
    return targetCount === undefined
      ? new Target(`t-${randomBytes(9).toString('hex')}`, false)
      : new Target(`t-${++targetCount}`, true)
  }
  if (!/^[a-z][\w-]*$/i.test(name))
    throw new TypeError(
      `${JSON.stringify(name)} cannot name a target. Use letters, digits and hyphens, and pass other text as a key: target('row', text).`,
    )

  return new Target([name, ...keys.map(escapeKey)].join('-'), true)
}

/** Converts a key to text that is safe in an id and in a selector. Different keys give different texts. */
export function escapeKey(key: string | number | bigint): string {
  return String(key).replace(/[^a-z\d]/gi, (each) => `_${each.charCodeAt(0).toString(16)}_`)
}

/** Ends start-up for targets. Any later call of `target()` happens during a request. */
export function stopNumberingTargets(): void {
  targetCount = undefined
}

/**
 * An element that actions can update. Each method returns an update, and an action can return any number of updates
 * together with its own markup.
 */
export class Target {
  readonly id: string
  readonly '~target': Directive & { readonly isStable: boolean }

  constructor(id: string, isStable: boolean) {
    this.id = id
    this['~target'] = { isStable, '~apply': (element, writer) => applyTarget(id, element, writer) }
  }

  /** Replaces the element with `markup`, by morphing. */
  replace(markup: Child): Markup {
    return this.#update('outerMorph', markup)
  }

  /** Replaces the children of the element with `markup`, by morphing. */
  render(markup: Child): Markup {
    return this.#update('innerMorph', markup)
  }

  /** Inserts `markup` after the last child of the element. */
  append(markup: Child): Markup {
    return this.#update('append', markup)
  }

  /** Inserts `markup` before the first child of the element. */
  prepend(markup: Child): Markup {
    return this.#update('prepend', markup)
  }

  /** Removes the element. */
  remove(): Markup {
    return this.#update('delete', undefined)
  }

  #update(swap: string, children: Child): Markup {
    return new Markup('template', { hx: true, type: 'partial', 'hx-target': `#${this.id}`, 'hx-swap': swap, children })
  }
}

function applyTarget(id: string, element: Markup, writer: Writer): Child {
  if (element.props.id !== id)
    throw new TypeError(
      `An element has both the target ${id} and another id. Name the target instead: target('${element.props.id}').`,
    )

  const { rendering } = writer
  return rendering instanceof PageRendering && rendering.submission?.result?.id === id
    ? swapInResult(element, writer)
    : element
}
