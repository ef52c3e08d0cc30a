import { page } from './needs.ts'
import { toastsId } from './protocol.ts'

const shownTime = 6000

export function showToast(text: string, isError?: boolean): void {
  const region = document.getElementById(toastsId) as HTMLElement
  const toast = Object.assign(document.createElement('div'), { textContent: text, role: isError ? 'alert' : null })

  // A poll that fails would otherwise fill the screen.
  for (const other of [...region.children]) if (isError && other.textContent === text) other.remove()
  region.append(toast)
  equip(toast)

  // As the newest in the top layer, it shows above an open dialog.
  region.popover = 'manual'
  region.togglePopover(false)
  region.togglePopover(true)
}

/** Those that came with the page. */
export function adoptToasts(): void {
  for (const toast of document.querySelectorAll<HTMLElement>(`#${toastsId} > *`)) equip(toast)
}

function equip(toast: HTMLElement): void {
  const dismiss = (): void => toast.remove()
  toast.append(
    Object.assign(document.createElement('button'), {
      type: 'button',
      ariaLabel: page.texts?.dismiss,
      onclick: dismiss,
    }),
  )

  const leave = (): unknown => (toast.matches(':hover, :focus-within') ? setTimeout(leave, 1000) : dismiss())
  if (toast.role !== 'alert') setTimeout(leave, shownTime)
}
