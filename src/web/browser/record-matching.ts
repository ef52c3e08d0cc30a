// Makes a morph match forms, rows and controls by their record, and never by their position.
//
// htmx matches elements by id, and matches the rest by tag and position. Before a morph, each old element therefore
// gets the id of the new element for the same record. An old element whose record is gone gets an id that matches
// nothing, so the morph removes it together with the visitor's input.
import type { SwapContext, SwapDetail, SwapTask } from './htmx.ts'
import {
  findContainerId,
  getId,
  groupSelector,
  identify,
  markRecords,
  type RecordIdentity,
  readRecordFields,
  visibleControlSelector,
} from './records.ts'
import { hasEditedRows } from './rows.ts'

interface Candidate extends RecordIdentity {
  element: Element
  container: string
}

interface Matching {
  ctx: SwapContext & { sourceEvent?: Event }
  /** The original id of each element that must match nothing. The morph may skip such an element, which then stays. */
  retired: Map<Element, string>
  focused: Element | null
}

/** The start of a temporary id that pairs two elements without ids, and of one that matches nothing. */
export const pairedPrefix = 'kp-paired-'
export const retiredPrefix = 'kp-retired-'

const idAttributes = ['id', 'for', 'aria-describedby', 'aria-labelledby', 'aria-controls']
const matchings = new WeakMap<SwapContext, Matching>()
let lastId = 0

export const recordHooks: object = {
  // htmx reads `form.id`, which is the field and not the id if the form has a field named `id`.
  init(internals: { isSoftMatch(old: Node, next: Element): boolean }) {
    const { isSoftMatch } = internals
    internals.isSoftMatch = (old, next) =>
      old instanceof HTMLFormElement && next.matches('form') ? getId(old) === getId(next) : isSoftMatch(old, next)
  },

  htmx_before_swap(_: Element, { ctx, tasks }: SwapDetail) {
    const matching: Matching = { ctx, retired: new Map(), focused: document.activeElement }
    matchings.set(ctx, matching)

    for (const task of tasks) {
      markRecords(task.fragment)
      // A redraw is rendered from the form as it is, so its records are the same even if a hidden field changes.
      if (task.target && task.swapSpec.style.endsWith('Morph') && !ctx.isRedraw) matchTask(task, matching)
    }
  },

  htmx_finally_swap(_: Element, { ctx }: SwapDetail) {
    const { retired, focused } = matchings.get(ctx) ?? {}
    for (const element of document.querySelectorAll(`[id^=${pairedPrefix}]`)) element.removeAttribute('id')
    for (const [element, id] of retired ?? []) {
      if (id) element.setAttribute('id', id)
      else element.removeAttribute('id')
    }

    // In a background update the visitor may still be typing, and the keys must not go to another record.
    if (focused && !focused.isConnected && !ctx.isQuiet && !document.activeElement?.matches('[autofocus]'))
      document.getElementById(retired?.get(focused) ?? '')?.focus({ preventScroll: true })
  },
}

function matchTask({ fragment, target: given, swapSpec }: SwapTask, matching: Matching): void {
  // A dialog that an action returns is morphed into the page's dialog with the same id, wherever the target is.
  const dialog = fragment.firstElementChild?.matches('[data-dialog=lasting][data-open]') && fragment.firstElementChild
  const existing = dialog && given === matching.ctx.sourceElement && document.getElementById(dialog.id)
  const target = existing || (given as Element)

  const isOuter = swapSpec.style === 'outerMorph'
  const boundary = isOuter ? target.parentElement : target
  const roots = isOuter ? [target] : [...target.children]
  const [oldId, newId] = [target, fragment].map((root) => JSON.parse(readRecordFields(root) || '{}').id)

  // A swap can replace a part of a form, including the field that says which record the form is for.
  if (boundary?.closest('form') && oldId && newId && oldId !== newId) for (const root of roots) retire(root, matching)
  else matchAll(listCandidates(roots, boundary), listCandidates(fragment.children, null), matching)
}

/** Lists the outermost forms, rows and controls whose ids do not already identify them. */
function listCandidates(elements: Iterable<Element>, boundary: Element | null): Candidate[] {
  return [...elements].flatMap((element) =>
    element.matches(groupSelector) || needsMatching(element)
      ? { ...identify(element), element, container: findContainerId(element, boundary) }
      : listCandidates(element.children, boundary),
  )
}

function needsMatching(element: Element): boolean {
  // The `ui-ids` script matches the kit's components.
  if (!element.matches(visibleControlSelector) || element.id.startsWith('ui-')) return false
  if (element.matches('[data-key], [data-record]')) return true

  // Alpine can give a control a name, an id or a value that the server's markup lacks.
  const isBound = element.getAttributeNames().some((name) => /^(x-model|(x-bind)?:(name|id|value))/.test(name))
  return element.matches('[name]:not([id])') && !isBound
}

function matchAll(oldOnes: Candidate[], newOnes: Candidate[], matching: Matching): void {
  const [olds, news] = [new Set(oldOnes), new Set(newOnes)]
  const describe = ({ kind, key, fields, container }: Candidate): string => [kind, key, fields, container].join('\n')
  const likes = new Map<string, [Candidate[], Candidate[]]>()

  function pair(old: Candidate, next: Candidate | undefined): void {
    if (!next) return
    olds.delete(old)
    news.delete(next)
    join(old.element, next.element, matching)
  }

  for (const each of [...oldOnes, ...newOnes]) {
    const sides = likes.get(describe(each)) ?? [[], []]
    sides[olds.has(each) ? 0 : 1].push(each)
    likes.set(describe(each), sides)
  }
  for (const [before, after] of likes.values()) {
    // Like forms are paired in order, so that the rows inside them are still matched by record.
    const isInOrder = before.length === 1 || before[0]?.element.matches(groupSelector)
    if (isInOrder && before.length === after.length)
      for (const [index, old] of before.entries()) pair(old, after[index])
    else if (before.length > 0 && after.length > 0) {
      // Nothing tells these elements apart, so the morph matches them by their ids and the markup around them.
      for (const each of before) olds.delete(each)
      for (const each of after) news.delete(each)
    }
  }
  for (const isMatch of [isSameRecord, isOwnResponse]) {
    for (const old of olds) {
      const next = [...news].find((each) => each.kind === old.kind && isMatch(old, each, matching))
      pair(old, next)
    }
  }
  for (const { element } of olds) if (!hasEditedRows(element.parentElement as Element)) retire(element, matching)
}

/** A hidden field that only one side has does not count, unless it is the `id`. */
function isSameRecord(old: Candidate, next: Candidate): boolean {
  if (old.key !== next.key) return false
  if (!old.key && !old.fields && old.container && next.container && old.container !== next.container) return false

  const [before, after] = [old, next].map(({ fields }) => JSON.parse(fields || '{}'))
  return before.id === after.id && Object.keys(before).every((name) => !(name in after) || before[name] === after[name])
}

/** An element's own call can change its key, or give a new record its first id. Only a submit leads to another record. */
function isOwnResponse(old: Candidate, next: Candidate, { ctx }: Matching): boolean {
  const { sourceElement: source, sourceEvent } = ctx
  const isOwn = old.element === source || (old.element.contains(source) && source.matches(visibleControlSelector))
  if (!isOwn) return false

  const [before, after] = [old, next].map(({ fields }) => JSON.parse(fields || '{}').id)
  if (before && after && before !== after) return false
  return sourceEvent?.type !== 'submit' || !(old.key || old.fields)
}

/** Gives two elements the same id, and then matches what is inside them. */
function join(old: Element, next: Element, matching: Matching): void {
  // The morph skips a list whose rows the visitor has added or removed.
  if (hasEditedRows(old.parentElement as Element)) return

  const [from, to] = [old, next].map(getIdPrefix)
  if (from && to && from !== to) replaceIds(old, from, to)
  if (!getId(old) && !getId(next)) {
    const id = pairedPrefix + ++lastId
    for (const element of [old, next]) element.setAttribute('id', id)
  }
  if (old.matches(groupSelector))
    matchAll(listCandidates(old.children, old), listCandidates(next.children, next), matching)
}

/** The ids of a form's fields start with the form's id, and continue with the name of their row. */
function getIdPrefix(element: Element): string {
  const form = element.closest('form')
  const row = element.getAttribute('data-row')
  return form && row ? `${getId(form)}.${row}` : getId(element)
}

function replaceIds(root: Element, from: string, to: string): void {
  const replace = (id: string): string =>
    id.startsWith(from) && /^([._]|$)/.test(id.slice(from.length)) ? to + id.slice(from.length) : id

  for (const element of [root, ...root.querySelectorAll('*')]) {
    for (const name of idAttributes) {
      const ids = element.getAttribute(name)
      if (ids) element.setAttribute(name, ids.split(' ').map(replace).join(' '))
    }
  }
}

function retire(root: Element, { retired }: Matching): void {
  for (const element of [root, ...root.querySelectorAll('[id]')]) {
    if (retired.has(element)) continue
    retired.set(element, getId(element))
    element.setAttribute('id', retiredPrefix + ++lastId)
  }
}
