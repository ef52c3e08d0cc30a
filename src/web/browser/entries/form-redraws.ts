// Redraws a form from its current values when a field with `redraws` changes. Only the latest request counts, and a
// submit waits for it, because the response may still change other fields.
import type { Control } from '../control-values.ts'
import { formEvents } from '../form-events.ts'
import { getFormHost } from '../form-host.ts'
import { carryControls, hasChanged, rememberHiddenValues } from '../live-forms/control-states.ts'
import { encodeForm, getRouteUrl, listControls, onSaved, post, typingPause } from '../live-forms/dry-runs.ts'
import { waitForPointer, watchPointer } from '../live-forms/pointer.ts'
import { reservedFields } from '../protocol.ts'
import { on, queryAll } from '../ui/delegation.ts'
import { beforeSwap, onRender, type UiSwapDetail } from '../ui/htmx-events.ts'

interface RedrawState {
  /** Aborts the request that is scheduled or in flight. */
  pending?: AbortController | undefined
  /** The fields that the form was last drawn from. */
  drawnFrom?: string | undefined
  /** Set when the visitor causes a redraw. Until then, the form shows nothing but saved values. */
  isChanged?: true
  /** The names of the fields that were edited after the latest request was sent. */
  edited: Set<string>
  lastEdited?: Control
  /** What to call when no redraw is pending any more. */
  waiting: (() => void)[]
  heldSubmit?: { submitter: HTMLElement | null } | undefined
}

const sourceSelector = `input[name=${reservedFields.source}]`
const formSelector = `form:has(> ${sourceSelector})`
/** Fields that are derived from each other in a circle must not send requests for ever. */
const maxRounds = 5

const states = new WeakMap<Element, RedrawState>()
/** What must be done as soon as the current swap has changed the page. */
let afterSwap: (() => void)[] = []
let changedNames: string[] = []

watchPointer()
on('input', formSelector, onEdit)
on('change', formSelector, onEdit)
on('reset', formSelector, (form: HTMLFormElement) => redrawSaved(form))
onSaved(redrawSaved)
addEventListener('submit', holdSubmit, true)
addEventListener(formEvents.settle, holdUntilSettled)

beforeSwap((swap) => (swap.ctx.isRedraw ? prepareRedraw(swap) : prepareOtherSwap(swap)))
addEventListener('htmx:after:swap', finishSwap, true)

onRender(() => {
  // That button is for visitors without JavaScript, and the Enter key could press it.
  for (const button of queryAll(`${formSelector} > [name=${reservedFields.redraw}]`)) button.remove()
  for (const form of queryAll<HTMLFormElement>(formSelector)) rememberHiddenValues(form)
})

// The visitor may be quicker than this script, and a browser restores a form's values after Back.
redrawChangedForms()
addEventListener('pageshow', () => setTimeout(redrawChangedForms))

function getState(form: Element): RedrawState {
  if (!states.has(form)) states.set(form, { edited: new Set(), waiting: [] })
  return states.get(form) as RedrawState
}

function redrawChangedForms(): void {
  for (const form of queryAll<HTMLFormElement>(formSelector)) {
    const isChanged = listControls(form).some((control) => control.closest('[data-redraws]') && hasChanged(control))
    if (isChanged) form.dispatchEvent(new Event('change', { bubbles: true }))
  }
}

/** Adding or removing a row fires `change` on the form itself. */
function onEdit(form: HTMLFormElement, { target, type }: Event): void {
  const state = getState(form)
  const control = target as Control

  if (target !== form) {
    state.edited.add(control.name)
    state.lastEdited = control
    if (!control.closest('[data-redraws]')) return
  }
  state.isChanged = true
  schedule(form, type === 'input' ? typingPause : 0)
}

function redrawSaved(form: HTMLFormElement): void {
  if (!states.get(form)?.isChanged) return
  forget(form)
  schedule(form, 0)
}

function forget(form: Element): void {
  states.get(form)?.pending?.abort()
  for (const resume of states.get(form)?.waiting ?? []) resume()
  states.delete(form)
}

function schedule(form: HTMLFormElement, delay: number): void {
  const state = getState(form)
  const controller = new AbortController()

  state.pending?.abort()
  state.pending = controller
  setTimeout(async () => {
    const isDrawn = await redrawUntilStable(form, state, controller.signal)
    if (controller.signal.aborted) return

    const { heldSubmit } = state
    state.pending = state.heldSubmit = undefined
    for (const resume of state.waiting.splice(0)) resume()
    // After a failure the form may show an outdated price, so the visitor must decide to submit it.
    if (heldSubmit && isDrawn) form.requestSubmit(form.contains(heldSubmit.submitter) ? heldSubmit.submitter : null)
  }, delay)
}

/** A response can change fields on which others depend, such as a price in a total, so it may take another round. */
async function redrawUntilStable(form: HTMLFormElement, state: RedrawState, signal: AbortSignal): Promise<boolean> {
  for (let round = 0; round < maxRounds && !signal.aborted && form.matches(formSelector) && form.isConnected; round++) {
    const body = encodeFields(form)
    if (String(body) === state.drawnFrom) break
    state.edited.clear()

    const reply = await requestRedraw(form, body, signal)
    await waitForPointer()
    if (signal.aborted || !form.isConnected) return false
    if (typeof reply !== 'function') {
      if (state.isChanged) getFormHost().showError(reply)
      return false
    }

    state.drawnFrom = String(body)
    await reply(form)
    if (changedNames.length === 0) break

    for (const name of changedNames) getFormHost().clearFieldIssues(form, name)
    form.dispatchEvent(new Event('kingpost:derive', { bubbles: true }))
  }
  return true
}

/** A control that sends nothing is named in `_shown`, so that the server can tell it from a field that is new. */
function encodeFields(form: HTMLFormElement): URLSearchParams {
  const body = encodeForm(form)
  const names = new Set(listControls(form).flatMap((control) => (control.matches(':disabled') ? [] : control.name)))
  for (const name of names) if (!body.has(name)) body.append(reservedFields.shown, name)
  return body
}

/** Returns a function that shows the response, or else the message of the failure. */
async function requestRedraw(
  form: HTMLFormElement,
  body: URLSearchParams,
  signal: AbortSignal,
): Promise<((form: HTMLFormElement) => Promise<void>) | string | undefined> {
  const [, address] = /^page (.*)/.exec(body.get(reservedFields.source) as string) ?? []
  const url = address?.replace(new RegExp(`(?<=[?&])${reservedFields.action}=`), `${reservedFields.redraw}=`)

  try {
    const type = url?.startsWith('?') ? 'full' : 'partial'
    const response = await post(url ?? getRouteUrl(form, 'redraw'), body, signal, type)
    return response.ok ? await getFormHost().prepareRedraw(await response.text()) : (await response.json()).detail
  } catch {
    return undefined
  }
}

function holdSubmit(event: SubmitEvent): void {
  const state = states.get(event.target as Element)
  if (!state?.pending || !state.isChanged) return

  event.preventDefault()
  event.stopImmediatePropagation()
  state.heldSubmit = { submitter: event.submitter }
}

function holdUntilSettled(event: Event): void {
  const state = states.get(event.target as Element)
  if (!state?.pending) return

  event.preventDefault()
  state.waiting.push((event as CustomEvent).detail)
}

function prepareRedraw({ ctx, tasks: [task] }: UiSwapDetail): void {
  if (!task) return
  const form = ctx.sourceElement as HTMLFormElement
  const { edited, lastEdited } = getState(form)
  const isTyping = lastEdited === document.activeElement && lastEdited.matches('textarea, input:read-write')

  for (const element of queryAll('[autofocus]', task.fragment)) element.removeAttribute('autofocus')
  const restore = carryControls(form, task.fragment, new Set([...edited, ...(isTyping ? [lastEdited.name] : [])]))
  afterSwap.push(() => {
    changedNames = restore()
  })
}

/**
 * A refresh or a live region renders a form from its initial values, which would undo its redraws. Such a form is
 * skipped and then redrawn. Any other swap of the form starts it afresh.
 */
function prepareOtherSwap({ ctx, tasks }: UiSwapDetail): void {
  for (const next of tasks.flatMap(({ fragment }) => queryAll(formSelector, fragment))) {
    // If the new form is for another record, the old form has already lost its id.
    const form = document.getElementById(next.getAttribute('id') as string)
    const state = form && states.get(form)
    if (!state || !(form instanceof HTMLFormElement)) continue

    if (!ctx.isQuiet || !state.isChanged) {
      forget(form)
      continue
    }
    for (const selector of [sourceSelector, `input[name=${reservedFields.bound}]`]) {
      const [current, fresh] = [form, next].map((each) => each.querySelector<HTMLInputElement>(`:scope > ${selector}`))
      if (current && fresh) current.value = fresh.value
    }
    form.toggleAttribute('hx-morph-skip', true)
    afterSwap.push(() => {
      form.removeAttribute('hx-morph-skip')
      state.drawnFrom = undefined
      // A region that updates often would otherwise abort every redraw before its response arrives.
      if (!state.pending) schedule(form, 0)
    })
  }
}

function finishSwap(): void {
  const tasks = afterSwap
  afterSwap = []
  for (const task of tasks) task()
}
