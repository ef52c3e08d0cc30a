// Asks before a dialog or a popover closes over unsaved changes, and discards the changes if the visitor agrees.
import { forgetDraft } from './drafts.ts'
import type { TrackedForm } from './tracked-form.ts'
import { listUnsaved } from './tracking.ts'

export function guardOverlays(): void {
  // The listeners capture on the window, so that they run before those of the kit and of htmx.
  addEventListener('click', onClick, true)
  addEventListener('cancel', onCancel, true)
  addEventListener('close', onClosed, true)
  addEventListener('toggle', onClosed, true)
}

function onClick(event: MouseEvent): void {
  const button = (event.target as Element).closest?.<HTMLButtonElement>('button[command=close]')
  const named = document.getElementById(button?.getAttribute('commandfor') ?? '')
  const overlay = named ?? button?.closest('dialog, [data-popover]')
  if (!button || !overlay) return

  const unsaved = listUnsaved(overlay).filter((tracked) => !isSubmittedBy(button, tracked))
  if (confirmDiscard(unsaved)) return
  event.preventDefault()
  event.stopPropagation()
}

function isSubmittedBy(button: HTMLButtonElement, { form }: TrackedForm): boolean {
  return button.type === 'submit' && button.form === form
}

/** Escape and the backdrop fire `cancel`. A browser does not let a page cancel two in a row, so `onClosed` asks then. */
function onCancel(event: Event): void {
  const { target, cancelable } = event
  if (target instanceof HTMLDialogElement && cancelable && !confirmDiscard(listUnsaved(target))) event.preventDefault()
}

/** Handles every way of closing that cannot be prevented, by opening the overlay again. */
function onClosed(event: Event): void {
  const overlay = event.target as HTMLElement
  const isDialog = overlay instanceof HTMLDialogElement
  if (isDialog ? event.type !== 'close' || overlay.open : !overlay.popover || overlay.matches(':popover-open')) return

  // A form that is being sent is not given up. On a wide screen, a closed drawer still shows its content.
  const unsaved = listUnsaved(overlay).filter(({ form }) => !form.ariaBusy && (isDialog || !form.offsetParent))
  if (confirmDiscard(unsaved)) return

  event.stopPropagation()
  if (isDialog) overlay.showModal()
  else overlay.showPopover({ source: findOpener(overlay) })
  unsaved[0]?.form.querySelector<HTMLElement>('input:not([type=hidden], [type=submit]), select, textarea')?.focus()
}

function findOpener({ id }: Element): HTMLElement {
  return document.querySelector<HTMLElement>(`[popovertarget="${CSS.escape(id)}"]`) ?? document.body
}

function confirmDiscard(unsaved: TrackedForm[]): boolean {
  if (unsaved[0] && !confirm(unsaved[0].form.dataset.unsaved)) return false

  for (const tracked of unsaved) {
    forgetDraft(tracked)
    tracked.discard()
  }
  return true
}
