import { queryAll } from './delegation.ts'
import { beforeSwap, onRender, type UiSwapDetail, type UiSwapTask } from './htmx-events.ts'

/** The ids of the dialogs that must open after they are inserted into the page. */
const pendingIds = new Set(queryAll('[data-dialog][data-open]').map(({ id }) => id))
const preservedDialogs = new Set<Element>()

/** Opens the dialogs that the server sends with `open`. */
export function watchServerDialogs(): void {
  beforeSwap(moveToBody, { first: true })
  beforeSwap(({ ctx, tasks }) => {
    for (const task of tasks) {
      for (const dialog of queryAll('[data-dialog][data-open]', task.fragment)) {
        // The `open` attribute is for pages without JavaScript. Here it would show the dialog as non-modal.
        dialog.removeAttribute('open')
        // A refresh or a live region sends the same markup again, and must not reopen a dialog that the visitor closed.
        if (!ctx.isQuiet || !document.getElementById(dialog.id)?.hasAttribute('data-open')) pendingIds.add(dialog.id)
      }
      if (task.swapSpec.style.endsWith('Morph')) preserveAddedDialogs(task)
    }
  })
  onRender(openPendingDialogs)
}

/**
 * A response that contains only a dialog is appended to the body, and does not replace the button that requested it.
 */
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

/** Keeps open dialogs that an action added. The page's own markup lacks them, so a refresh would remove them. */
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
    // In a browser without `moveBefore`, a dialog leaves the top layer when a morph moves it, so it is opened again.
    const shouldOpen = pendingIds.delete(dialog.id) || dialog.open
    if (!shouldOpen || dialog.matches(':modal')) continue

    dialog.removeAttribute('open')
    dialog.showModal()
  }
}
