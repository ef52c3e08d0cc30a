import type { SwapDetail, SwapTask } from './htmx.ts'

interface Internals {
  isSoftMatch(old: Node, next: Element): boolean
}

/** What an `x-for` or an `x-if` has drawn, while a morph is under way. */
interface Parked {
  template: Element
  drawn: Element[]
}

const parked = new WeakMap<SwapTask, Parked[]>()

/** What htmx's own extension for Alpine leaves undone. */
export const alpineHooks: object = {
  // One component is never morphed into another: its markup would be read with the old one's data.
  init(internals: Internals) {
    const { isSoftMatch } = internals
    internals.isSoftMatch = (old, next) => isSoftMatch(old, next) && componentOf(old as Element) === componentOf(next)
  },

  htmx_before_swap(_: Element, { tasks }: SwapDetail) {
    for (const task of tasks) {
      if (!window.Alpine || !task.target || !task.swapSpec.style.endsWith('Morph')) continue
      forgetMovedIds(task)
      parked.set(task, [...task.target.querySelectorAll('template[x-for], template[x-if]')].map(park))
    }
  },

  // This comes in the same turn as the morph, before Alpine looks at what has changed.
  htmx_before_settle: (_: Element, { task }: { task: SwapTask }) => unpark(task),
}

/** Its name or, for an object, its first key. */
function componentOf(element: Element): string | undefined {
  return element.getAttribute('x-data')?.match(/[a-z_$]\w*|$/i)?.[0]
}

/** An id would make a match of two elements, whatever components they are in. */
function forgetMovedIds({ fragment, target, swapSpec }: SwapTask): void {
  const boundary = swapSpec.style === 'outerMorph' ? target?.parentElement : target
  const componentsOf = (element: Element | null): string[] =>
    !element || element === boundary || element.localName === 'body'
      ? []
      : [...componentsOf(element.parentElement), componentOf(element) ?? []].flat()

  for (const next of fragment.querySelectorAll('[id]')) {
    const old = document.getElementById(next.id)
    if (old && old !== boundary && target?.contains(old) && `${componentsOf(old)}` !== `${componentsOf(next)}`)
      old.removeAttribute('id')
  }
}

/** The server's markup does not have these elements, so the morph would remove them behind Alpine's back. */
function park(template: Element): Parked {
  const drawn: Element[] = []
  // A template that another has drawn is parked already, with all that follows it.
  let next = document.body.contains(template) ? template.nextElementSibling : null

  while (next && ('_x_refreshXForScope' in next || Object(next.previousElementSibling)._x_currentIfEl === next)) {
    drawn.push(next)
    next = next.nextElementSibling
  }
  for (const element of drawn) move(element, document.documentElement, null)
  return { template, drawn }
}

function unpark(task: SwapTask): void {
  for (const { template, drawn } of parked.get(task) ?? []) {
    const { isConnected, parentElement, nextSibling } = template
    for (const element of drawn) {
      if (isConnected) move(element, parentElement as Element, nextSibling)
      else element.remove()
    }
  }
}

/** `moveBefore` keeps the focus, where a browser has it. */
function move(element: Element, parent: Element, before: Node | null): void {
  parent['moveBefore' in document ? 'moveBefore' : 'insertBefore'](element, before)
}
