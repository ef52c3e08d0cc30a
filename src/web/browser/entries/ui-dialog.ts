import { closeOnSuccess } from '../ui/close-on-success.ts'
import { on } from '../ui/delegation.ts'
import { watchServerDialogs } from '../ui/server-dialogs.ts'

watchServerDialogs()
closeOnSuccess<HTMLDialogElement>('dialog', (dialog) => dialog.close())

// This handler covers three cases: older browsers lack invoker commands, no browser runs the command of a submit
// button, and a fragment cannot name the dialog that contains it.
on('click', 'button[command=show-modal], button[command=close]', (button) => {
  const named = document.getElementById(button.getAttribute('commandfor') ?? '')
  const dialog = named ?? button.closest('dialog')
  if (!(dialog instanceof HTMLDialogElement)) return

  if (button.matches('[command=close]')) dialog.close()
  else if (!('command' in button) && !dialog.open) dialog.showModal()
})

if (!('closedBy' in HTMLDialogElement.prototype)) {
  on('pointerdown', '[data-dialog][closedby=any]', (dialog: HTMLDialogElement, { target, clientX: x, clientY: y }) => {
    const { left, right, top, bottom } = dialog.getBoundingClientRect()
    if (target === dialog && (x < left || x > right || y < top || y > bottom)) dialog.close()
  })
}

// A dialog that an action added is removed when it closes, if nothing can reopen it: the action adds a new dialog each
// time. A dialog that came with the page must stay, or a refresh would insert it as new and open it again.
on('close', '[data-dialog=passing][data-added]', async (dialog: HTMLDialogElement, { target }) => {
  if (target !== dialog) return
  await Promise.allSettled(dialog.getAnimations().map(({ finished }) => finished))

  // Removal waits for pending calls, because the response to a call is dropped if its button has been removed.
  const remove = (): void => {
    if (dialog.querySelector('[aria-busy]')) addEventListener('htmx:finally:request', remove, { once: true })
    else if (!dialog.open) dialog.remove()
  }
  remove()
})
