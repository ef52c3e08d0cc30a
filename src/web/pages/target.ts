import { randomBytes } from 'node:crypto'
import { type Child, type Directive, Markup } from '../html/node.ts'
import type { Writer } from '../html/writer.ts'
import { PageRendering } from './page-rendering.ts'
import { swapInResult } from './placing.ts'

/** Targets that are made as modules load are numbered, so that every instance has the same. Later ones are random. */
let targetCount: number | undefined = 0

/**
 * A place in the page that an action can update. Spread it on its element. Give it a name, and whatever else tells it
 * from its like, to make the same target again in an action.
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

  const escaped = keys.map((key) => String(key).replace(/[^a-z\d]/gi, (each) => `_${each.charCodeAt(0).toString(16)}_`))
  return new Target([name, ...escaped].join('-'), true)
}

/** From now on, what calls `target()` is a request. */
export function stopNumberingTargets(): void {
  targetCount = undefined
}

/** Its methods make updates, which an action can return in any number beside its own markup. */
export class Target {
  readonly id: string
  readonly '~target': Directive & { readonly isStable: boolean }

  constructor(id: string, isStable: boolean) {
    this.id = id
    this['~target'] = { isStable, '~apply': (element, writer) => applyTarget(id, element, writer) }
  }

  replace(markup: Child): Markup {
    return this.#update('outerMorph', markup)
  }

  render(markup: Child): Markup {
    return this.#update('innerMorph', markup)
  }

  append(markup: Child): Markup {
    return this.#update('append', markup)
  }

  prepend(markup: Child): Markup {
    return this.#update('prepend', markup)
  }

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
