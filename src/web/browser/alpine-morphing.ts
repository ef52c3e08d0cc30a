import type { SwapDetail, SwapTask } from './htmx.ts'

interface HtmxInternals {
  isSoftMatch(old: Node, next: Element): boolean
}

/** What an `x-for` or an `x-if` has drawn, while a morph is under way. */
interface DetachedClones {
  template: Element
  clones: Element[]
}

const detachedByTask = new WeakMap<SwapTask, DetachedClones[]>()

/** What htmx's own extension for Alpine leaves undone. */
export const alpineHooks: object = {
  // One component is never morphed into another: its markup would be read with the old one's data.
  init(internals: HtmxInternals) {
    const { isSoftMatch } = internals
    internals.isSoftMatch = (old, next) =>
      isSoftMatch(old, next) && getComponentName(old as Element) === getComponentName(next)
  },

  htmx_before_swap(_: Element, { tasks }: SwapDetail) {
    for (const task of tasks) {
      if (!window.Alpine || !task.target || !task.swapSpec.style.endsWith('Morph')) continue
      removeMovedIds(task)
      detachedByTask.set(task, [...task.target.querySelectorAll('template[x-for], template[x-if]')].map(detachClones))
    }
  },

  // This comes in the same turn as the morph, before Alpine looks at what has changed.
  htmx_before_settle: (_: Element, { task }: { task: SwapTask }) => reattachClones(task),
}

/** Its name or, for an object, its first key. */
function getComponentName(element: Element): string | undefined {
  return element.getAttribute('x-data')?.match(/[a-z_$]\w*|$/i)?.[0]
}

/** An id would make a match of two elements, whatever components they are in. */
function removeMovedIds({ fragment, target, swapSpec }: SwapTask): void {
  const boundary = swapSpec.style === 'outerMorph' ? target?.parentElement : target
  const listEnclosingComponents = (element: Element | null): string[] =>
    !element || element === boundary || element.localName === 'body'
      ? []
      : [...listEnclosingComponents(element.parentElement), getComponentName(element) ?? []].flat()

  for (const next of fragment.querySelectorAll('[id]')) {
    const old = document.getElementById(next.id)
    if (
      old &&
      old !== boundary &&
      target?.contains(old) &&
      `${listEnclosingComponents(old)}` !== `${listEnclosingComponents(next)}`
    )
      old.removeAttribute('id')
  }
}

/** The server's markup does not have these elements, so the morph would remove them behind Alpine's back. */
function detachClones(template: Element): DetachedClones {
  const clones: Element[] = []
  // A template that another has drawn is parked already, with all that follows it.
  let next = document.body.contains(template) ? template.nextElementSibling : null

  while (next && ('_x_refreshXForScope' in next || Object(next.previousElementSibling)._x_currentIfEl === next)) {
    clones.push(next)
    next = next.nextElementSibling
  }
  for (const element of clones) move(element, document.documentElement, null)
  return { template, clones }
}

function reattachClones(task: SwapTask): void {
  for (const { template, clones } of detachedByTask.get(task) ?? []) {
    const { isConnected, parentElement, nextSibling } = template
    for (const element of clones) {
      if (isConnected) move(element, parentElement as Element, nextSibling)
      else element.remove()
    }
  }
}

/** `moveBefore` keeps the focus, where a browser has it. */
function move(element: Element, parent: Element, before: Node | null): void {
  parent['moveBefore' in document ? 'moveBefore' : 'insertBefore'](element, before)
}
