// The server numbers like components from 1 in each reply. Here, one that is drawn again gets the id that it has in the
// page, so that a morph keeps its state, and a new one gets an id that is free.
import { all } from '../ui/delegation.ts'
import { beforeSwap, type Task } from '../ui/swaps.ts'

const wholeId = /^(ui-[a-z]+-[\da-f]{6})(-\d+)?$/
const anyId = /(?<![\w-])ui-[a-z]+-[\da-f]{6}(-\d+)?/g
const references =
  /^(id|for|name|commandfor|popovertarget|hx-target|data-tooltip|aria-(controls|describedby|labelledby))$/

beforeSwap(
  ({ tasks }) => {
    const given = new Set<string>()
    for (const task of tasks) rename(task.fragment, newIds(task, given))
  },
  { first: true },
)

function newIds(task: Task, given: Set<string>): Map<string, string> {
  const leaving = new Map<string, Element[]>()
  const changes = new Map<string, string>()

  for (const element of replacedBy(task)) {
    const key = keyOf(element, task)
    leaving.set(key, [...(leaving.get(key) ?? []), element])
  }

  for (const element of componentsIn(task.fragment)) {
    const base = baseOf(element)
    let id = leaving.get(keyOf(element))?.shift()?.id

    for (let number = 1; id === undefined; number++) {
      const candidate = number === 1 ? element.id : `${base}-${given.size + number}`
      if (!given.has(candidate) && !document.getElementById(candidate)) id = candidate
    }
    given.add(id)
    if (id !== element.id) changes.set(element.id, id)
  }
  return changes
}

function replacedBy({ target, swapSpec: { style } }: Task): Element[] {
  if (!target || !/^(inner|outer)/.test(style)) return []
  return [...(style.startsWith('outer') && wholeId.test(target.id) ? [target] : []), ...componentsIn(target)]
}

/** Rows come and go, so a component is known by the nearest element around it that the app gave an id. */
function keyOf(element: Element, task?: Task): string {
  const home = element.parentElement?.closest('[id]:not([id^=ui-], body)')
  const isSwapped =
    !task || (home === task.target ? task.swapSpec.style.startsWith('outer') : task.target?.contains(home ?? null))
  return `${baseOf(element)} ${(isSwapped && home?.getAttribute('id')) || ''}`
}

function rename(fragment: DocumentFragment, changes: Map<string, string>): void {
  if (changes.size === 0) return

  for (const attribute of all('*', fragment).flatMap(({ attributes }) => [...attributes]))
    if (references.test(attribute.name)) attribute.value = attribute.value.replace(anyId, (id) => changes.get(id) ?? id)
}

function componentsIn(root: ParentNode): Element[] {
  return all('[id^=ui-]', root).filter(({ id }) => wholeId.test(id))
}

function baseOf({ id }: Element): string {
  return id.replace(wholeId, '$1')
}
