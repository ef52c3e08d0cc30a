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
 * Creates a target: an element that an action can update. Spread the target on one element. The same name and keys
 * always give the same target, so an action can create it again. Use the keys to tell similar elements apart.
 *
 * Without a name, a target that is created while a module loads is numbered, so a deployment can change what it means
 * to a page that is still open. One that is created during a render is random, and only the calls of that render can
 * use it.
 *
 * @example
 * ```tsx
 * import { target } from 'kingpost/html'
 *
 * export const Cart = () => <ul {...target('cart')} />
 * export const addToCart = (name: string) => target('cart').append(<li>{name}</li>)
 * ```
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
 * together with its own markup. An update whose target is not on the page is dropped.
 *
 * `replace` and `render` morph the page: they change only what differs. A morph keeps:
 *
 * - The focus, the caret and the text of the field in use. Another field changes only if the server's value has.
 * - Whether a `<dialog>` or `<details>` is open. To change that from the server, remove the element or use `emit()`.
 * - Alpine's state, and what `x-for` and `x-if` rendered, unless the element becomes another component.
 * - Scripts, which do not run again.
 *
 * A new `autofocus` element takes the focus. If the focused element is removed, the nearest remaining one gets it.
 *
 * What the visitor typed, chose or opened follows its record, and is dropped with the record. Give any row that this
 * table does not cover a target or an `id`.
 *
 * | Element | Its record is identified by |
 * |---|---|
 * | A row of a `Table` | Its `id` field, or `rowKey` |
 * | A form | Its bound arguments and its hidden fields |
 * | A row of a form's list | Its hidden `id` field |
 * | A field with a `call` | The bound arguments of the call |
 * | A menu or a dialog | The bound arguments of the first call inside |
 * | The only dialog, popover or accordion item of its kind | Any call or form inside, or else its links |
 * | An option, a radio button or a checkbox | Its value |
 *
 * If an argument or a hidden field is named `id`, only names like `id` and `projectId` count. Names like `version`,
 * `updatedAt` and `token` never count. The only dialog, popover or accordion item of its kind also stays open when a
 * call inside it swaps in another record.
 */
export class Target {
  /** The `id` attribute of the element. */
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
