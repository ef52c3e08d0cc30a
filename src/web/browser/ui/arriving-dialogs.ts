import { queryAll } from './delegation.ts'
import { beforeSwap, onRender, type UiSwapDetail, type UiSwapTask } from './swaps.ts'

/** The ids of the dialogs that are to open once they are in the page. */
const pendingIds = new Set(queryAll('[data-dialog][data-open]').map(({ id }) => id))
const preservedDialogs = new Set<Element>()

/** Opens the dialogs that the server sends with `open`. */
export function watchServerDialogs(): void {
  beforeSwap(moveToBody, { first: true })
  beforeSwap(({ ctx, tasks }) => {
    for (const task of tasks) {
      for (const dialog of queryAll('[data-dialog][data-open]', task.fragment)) {
        // It is for a page with no script, and would show the dialog as no modal.
        dialog.removeAttribute('open')
        // A refresh or a live region says the same again, and must not reopen what the visitor has closed.
        if (!ctx.isQuiet || !document.getElementById(dialog.id)?.hasAttribute('data-open')) pendingIds.add(dialog.id)
      }
      if (task.swapSpec.style.endsWith('Morph')) preserveAddedDialogs(task)
    }
  })
  onRender(openPendingDialogs)
}

/** A reply that is only a dialog is meant to cover the page, and not to take the place of the button that asked. */
function moveToBody({ ctx, tasks: [task] }: UiSwapDetail): void {
  const [dialog, ...others] = task?.fragment.childNodes ?? []
  const isAlone = dialog instanceof Element && dialog.matches('[data-dialog][data-open]') && others.length === 0
  if (!task || !isAlone || task.target !== ctx.sourceElement || task.swapSpec.style !== 'outerMorph') return

  dialog.toggleAttribute('data-added', true)
  const existing = document.getElementById(dialog.id)
  const updatesExisting = existing && dialog.matches('[data-dialog=lasting]')
  task.target = updatesExisting ? existing : document.body
  task.swapSpec = { style: updatesExisting ? 'outerMorph' : 'beforeend' }
}

/** The page knows nothing of a dialog that an action added to it, so a refresh would take it away. */
function preserveAddedDialogs({ target, fragment }: UiSwapTask): void {
  if (target !== document.body) return

  for (const dialog of queryAll('body > [data-dialog][data-added][open]')) {
    if (fragment.getElementById(dialog.id)) continue
    ;(fragment.querySelector('body') ?? fragment).append(
      Object.assign(document.createElement('dialog'), { id: dialog.id }),
    )
    preservedDialogs.add(dialog)
    dialog.toggleAttribute('hx-morph-skip', true)
  }
}

function openPendingDialogs(): void {
  for (const dialog of preservedDialogs) dialog.removeAttribute('hx-morph-skip')
  preservedDialogs.clear()

  for (const dialog of queryAll<HTMLDialogElement>('[data-dialog]')) {
    // A browser with no moveBefore takes a dialog out of the top layer when a morph moves it.
    const shouldOpen = pendingIds.delete(dialog.id) || dialog.open
    if (!shouldOpen || dialog.matches(':modal')) continue

    dialog.removeAttribute('open')
    dialog.showModal()
  }
}
