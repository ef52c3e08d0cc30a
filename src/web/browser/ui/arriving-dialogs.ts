import { all } from './delegation.ts'
import { beforeSwap, type Swap, type Task, whenDrawn } from './swaps.ts'

/** The ids of the dialogs that are to open once they are in the page. */
const awaited = new Set(all('[data-dialog][data-open]').map(({ id }) => id))
const spared = new Set<Element>()

/** Opens the dialogs that the server sends with `open`. */
export function watchArrivals(): void {
  beforeSwap(moveToBody, { first: true })
  beforeSwap(({ ctx, tasks }) => {
    for (const task of tasks) {
      for (const dialog of all('[data-dialog][data-open]', task.fragment)) {
        // It is for a page with no script, and would show the dialog as no modal.
        dialog.removeAttribute('open')
        // A refresh or a live region says the same again, and must not reopen what the visitor has closed.
        if (!ctx.isQuiet || !document.getElementById(dialog.id)?.hasAttribute('data-open')) awaited.add(dialog.id)
      }
      if (task.swapSpec.style.endsWith('Morph')) spare(task)
    }
  })
  whenDrawn(settle)
}

/** A reply that is only a dialog is meant to cover the page, and not to take the place of the button that asked. */
function moveToBody({ ctx, tasks: [task] }: Swap): void {
  const [dialog, ...others] = task?.fragment.childNodes ?? []
  const isAlone = dialog instanceof Element && dialog.matches('[data-dialog][data-open]') && others.length === 0
  if (!task || !isAlone || task.target !== ctx.sourceElement || task.swapSpec.style !== 'outerMorph') return

  dialog.toggleAttribute('data-added', true)
  const present = document.getElementById(dialog.id)
  const isPresent = present && dialog.matches('[data-dialog=lasting]')
  task.target = isPresent ? present : document.body
  task.swapSpec = { style: isPresent ? 'outerMorph' : 'beforeend' }
}

/** The page knows nothing of a dialog that an action added to it, so a refresh would take it away. */
function spare({ target, fragment }: Task): void {
  if (target !== document.body) return

  for (const dialog of all('body > [data-dialog][data-added][open]')) {
    if (fragment.getElementById(dialog.id)) continue
    ;(fragment.querySelector('body') ?? fragment).append(
      Object.assign(document.createElement('dialog'), { id: dialog.id }),
    )
    spared.add(dialog)
    dialog.toggleAttribute('hx-morph-skip', true)
  }
}

function settle(): void {
  for (const dialog of spared) dialog.removeAttribute('hx-morph-skip')
  spared.clear()

  for (const dialog of all<HTMLDialogElement>('[data-dialog]')) {
    // A browser with no moveBefore takes a dialog out of the top layer when a morph moves it.
    const isDue = awaited.delete(dialog.id) || dialog.open
    if (!isDue || dialog.matches(':modal')) continue

    dialog.removeAttribute('open')
    dialog.showModal()
  }
}
