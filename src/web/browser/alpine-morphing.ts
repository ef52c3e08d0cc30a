import type { SwapDetail, SwapTask } from './htmx.ts'

interface HtmxInternals {
  isSoftMatch(old: Node, next: Element): boolean
}

/** The elements that an `x-for` or `x-if` template has rendered. They are moved out of the target during a morph. */
interface DetachedClones {
  template: Element
  clones: Element[]
}

const detachedByTask = new WeakMap<SwapTask, DetachedClones[]>()

/** Hooks for the cases that htmx's own Alpine extension does not handle. */
export const alpineHooks: object = {
  // A component is never morphed into a different one, because Alpine would evaluate the new markup with the old data.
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

  // This hook runs synchronously after the morph, before Alpine observes the DOM changes.
  htmx_before_settle: (_: Element, { task }: { task: SwapTask }) => reattachClones(task),
}

/** Returns the component name in `x-data`. For an object literal, returns the first key. */
function getComponentName(element: Element): string | undefined {
  return element.getAttribute('x-data')?.match(/[a-z_$]\w*|$/i)?.[0]
}

/**
 * Removes an old element's id if the new markup has that id inside other components. The morph would otherwise match
 * the two elements by id, regardless of their components.
 */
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

/**
 * Moves a template's rendered elements out of the target. The server's markup does not contain them, so the morph would
 * remove them without Alpine's knowledge.
 */
function detachClones(template: Element): DetachedClones {
  const clones: Element[] = []
  // A template that an outer template rendered is already outside the body, together with its own clones.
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

/** Uses `moveBefore` if the browser has it, because that method preserves the focus. */
function move(element: Element, parent: Element, before: Node | null): void {
  parent['moveBefore' in document ? 'moveBefore' : 'insertBefore'](element, before)
}
