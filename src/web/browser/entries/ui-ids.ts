// The server numbers identical components from 1 in each response, so their ids can clash with ids in the page. Before
// a swap, a component that is rendered again gets its existing id, so that a morph keeps its state. A new component
// gets an unused id.
import { queryAll } from '../ui/delegation.ts'
import { beforeSwap, type UiSwapTask } from '../ui/htmx-events.ts'

interface RecordUse {
  /** What is done with the record: a function, or a kind of link. */
  use: string
  record: string
}

const componentIdPattern = /^(ui-[a-z]+-[\da-f]{6})(-\d+)?$/
const embeddedIdPattern = /(?<![\w-])ui-[a-z]+-[\da-f]{6}(-\d+)?/g
const idAttributePattern =
  /^(id|for|name|commandfor|popovertarget|hx-target|data-tooltip|aria-(controls|describedby|labelledby))$/

beforeSwap(
  ({ ctx, tasks }) => {
    const assigned = new Set<string>()
    for (const task of tasks) rename(task.fragment, assignIds(task, ctx.sourceElement, assigned))
  },
  { first: true },
)

function assignIds(task: UiSwapTask, source: Element, assigned: Set<string>): Map<string, string> {
  const replaced = groupComponents(listReplacedComponents(task), task)
  const counterparts = new Map<Element, Element>()
  const changes = new Map<string, string>()

  for (const [key, likes] of groupComponents(listComponents(task.fragment)))
    for (const [element, old] of pairByRecord(replaced.get(key) ?? [], likes, source)) counterparts.set(element, old)

  for (const element of listComponents(task.fragment)) {
    const base = getBaseId(element)
    let id = counterparts.get(element)?.id

    for (let number = 1; id === undefined; number++) {
      const candidate = number === 1 ? element.id : `${base}-${assigned.size + number}`
      if (!assigned.has(candidate) && !document.getElementById(candidate)) id = candidate
    }
    assigned.add(id)
    if (id !== element.id) changes.set(element.id, id)
  }
  return changes
}

function groupComponents(components: Element[], task?: UiSwapTask): Map<string, Element[]> {
  const groups = new Map<string, Element[]>()
  for (const element of components) {
    const key = getMatchKey(element, task)
    groups.set(key, [...(groups.get(key) ?? []), element])
  }
  return groups
}

/** Maps each new component to the old component for the same record. Rows without ids still differ in their calls. */
function pairByRecord(olds: Element[], news: Element[], source: Element): Map<Element, Element> {
  const unpaired = new Map(olds.map((old) => [old, describeRecord(old)]))
  const pairs = new Map<Element, Element>()

  for (const element of news) {
    const record = describeRecord(element)
    const old = olds.find((each) => unpaired.get(each) === record)
    if (old && unpaired.delete(old)) pairs.set(element, old)
  }

  const [old, next] = [olds[0], news[0]] as [Element, Element]
  if (olds.length === 1 && news.length === 1 && keepsState(old, next, source)) pairs.set(next, old)
  return pairs
}

/** The only component of its kind keeps its state while its content changes, unless it is now for another record. */
function keepsState(old: Element, next: Element, source: Element): boolean {
  if (old === source) return true
  if (old.matches('[data-menu], [data-record], [data-key]:not([role=combobox])')) return false
  // A call from inside, such as a button for the next record, changes the content on purpose.
  if (!old.matches('dialog, details, [data-popover]') || old.contains(source)) return true

  // Only the same function can be compared, because a later step of a dialog calls another. In a list of records, one
  // record that remains is enough.
  const [before, after] = [old, next].map(listRecords) as [RecordUse[], RecordUse[]]
  const comparable = after.filter(({ use }) => before.some((each) => each.use === use))
  return comparable.length === 0 || comparable.some(({ record }) => before.some((each) => each.record === record))
}

/** Lists the records that the calls and forms in a component are for, or else those that its links lead to. */
function listRecords(component: Element): RecordUse[] {
  const calls = queryAll('[data-key], [data-record]', component).map((part) => ({
    use: part.getAttribute('hx-post') ?? part.localName,
    record: describeRecord(part),
  }))
  if (calls.length > 0) return calls

  const paths = queryAll('a[href]', component).map((link) => link.getAttribute('href')?.split(/[?#]/)[0] ?? '')
  return paths.map((path) => ({ use: path.replace(/\d+|[^/]+$/g, ''), record: path }))
}

/** Describes a component's record by the first call, form or link in it, or else by its title. */
function describeRecord(component: Element): string {
  const keyed = '[data-key], [data-record]'
  const part = component.matches(keyed) ? component : component.querySelector(keyed)
  if (part) return `${part.getAttribute('data-key')} ${part.getAttribute('data-record')}`
  return component.querySelector('a')?.getAttribute('href') ?? component.querySelector('summary')?.textContent ?? ''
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
