import { watchServerDialogs } from '../ui/arriving-dialogs.ts'
import { closeOnSuccess } from '../ui/closing.ts'
import { on } from '../ui/delegation.ts'

watchServerDialogs()
closeOnSuccess<HTMLDialogElement>('dialog', (dialog) => dialog.close())

// Older browsers have no commands, none runs that of a submit button, and a fragment cannot name the dialog around it.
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

// Nothing can open it again, and an action adds a new one each time. One that came with its page must stay, or a refresh
// would bring it back as new.
on('close', '[data-dialog=passing][data-added]', async (dialog: HTMLDialogElement, { target }) => {
  if (target !== dialog) return
  await Promise.allSettled(dialog.getAnimations().map(({ finished }) => finished))

  // The reply to a call that a button in it made is dropped if that button is gone.
  const remove = (): void => {
    if (dialog.querySelector('[aria-busy]')) addEventListener('htmx:finally:request', remove, { once: true })
    else if (!dialog.open) dialog.remove()
  }
  remove()
})
