// The server numbers identical components from 1 in each response, so their ids can clash with ids in the page. Before
// a swap, a component that is rendered again gets its existing id, so that a morph keeps its state. A new component
// gets an unused id.
import { queryAll } from '../ui/delegation.ts'
import { beforeSwap, type UiSwapTask } from '../ui/htmx-events.ts'

const componentIdPattern = /^(ui-[a-z]+-[\da-f]{6})(-\d+)?$/
const embeddedIdPattern = /(?<![\w-])ui-[a-z]+-[\da-f]{6}(-\d+)?/g
const idAttributePattern =
  /^(id|for|name|commandfor|popovertarget|hx-target|data-tooltip|aria-(controls|describedby|labelledby))$/

beforeSwap(
  ({ tasks }) => {
    const assigned = new Set<string>()
    for (const task of tasks) rename(task.fragment, assignIds(task, assigned))
  },
  { first: true },
)

function assignIds(task: UiSwapTask, assigned: Set<string>): Map<string, string> {
  const replaced = new Map<string, Element[]>()
  const changes = new Map<string, string>()

  for (const element of listReplacedComponents(task)) {
    const key = getMatchKey(element, task)
    replaced.set(key, [...(replaced.get(key) ?? []), element])
  }

  for (const element of listComponents(task.fragment)) {
    const base = getBaseId(element)
    let id = replaced.get(getMatchKey(element))?.shift()?.id

    for (let number = 1; id === undefined; number++) {
      const candidate = number === 1 ? element.id : `${base}-${assigned.size + number}`
      if (!assigned.has(candidate) && !document.getElementById(candidate)) id = candidate
    }
    assigned.add(id)
    if (id !== element.id) changes.set(element.id, id)
  }
  return changes
}

function listReplacedComponents({ target, swapSpec: { style } }: UiSwapTask): Element[] {
  if (!target || !/^(inner|outer)/.test(style)) return []
  return [
    ...(style.startsWith('outer') && componentIdPattern.test(target.id) ? [target] : []),
    ...listComponents(target),
  ]
}

/**
 * Returns the key that matches an old component with a new one. Rows can be added and removed, so the key uses the
 * nearest ancestor whose id the app set.
 */
function getMatchKey(element: Element, task?: UiSwapTask): string {
  const container = element.parentElement?.closest('[id]:not([id^=ui-], body)')
  const isSwapped = !task || isReplaced(container ?? null, task)
  return `${getBaseId(element)} ${(isSwapped && container?.getAttribute('id')) || ''}`
}

function isReplaced(element: Element | null, { target, swapSpec }: UiSwapTask): boolean {
  if (element === target) return swapSpec.style.startsWith('outer')
  return target?.contains(element) ?? false
}

function rename(fragment: DocumentFragment, changes: Map<string, string>): void {
  if (changes.size === 0) return

  for (const attribute of queryAll('*', fragment).flatMap(({ attributes }) => [...attributes]))
    if (idAttributePattern.test(attribute.name))
      attribute.value = attribute.value.replace(embeddedIdPattern, (id) => changes.get(id) ?? id)
}

function listComponents(root: ParentNode): Element[] {
  return queryAll('[id^=ui-]', root).filter(({ id }) => componentIdPattern.test(id))
}

function getBaseId({ id }: Element): string {
  return id.replace(componentIdPattern, '$1')
}
