import { page } from './needs.ts'
import { toastsId } from './protocol.ts'

const shownTime = 6000

/** All else is inert behind a modal dialog: neither read aloud nor pressed. So its toasts are in a region inside it. */
let inModal: HTMLElement | undefined

export function showToast(text: string, isError?: boolean): void {
  const toast = Object.assign(document.createElement('div'), { textContent: text, role: isError ? 'alert' : null })

  // A poll that fails would otherwise fill the screen.
  for (const other of document.querySelectorAll(`.${toastsId} > *`))
    if (isError && other.textContent === text) other.remove()

  const modal = topModal()
  const region = modal ? regionIn(modal) : pageRegion()
  region.append(toast)
  equip(toast)
  raise(region)
}

/** Those that came with the page. */
export function adoptToasts(): void {
  for (const toast of document.querySelectorAll<HTMLElement>(`#${toastsId} > *`)) equip(toast)
}

function pageRegion(): HTMLElement {
  return document.getElementById(toastsId) as HTMLElement
}

function topModal(): Element | undefined {
  return document.activeElement?.closest('dialog:modal') ?? [...document.querySelectorAll('dialog:modal')].at(-1)
}

/** Makes it the newest in the top layer. */
function raise(region: HTMLElement): void {
  region.popover = 'manual'
  region.togglePopover(false)
  region.togglePopover(true)
}

function regionIn(modal: Element): HTMLElement {
  if (!inModal) {
    // With a tag of its own, a morph takes it for nothing else.
    inModal = Object.assign(document.createElement(toastsId), { className: toastsId, ariaLive: 'polite' })
    new MutationObserver(follow).observe(document, { subtree: true, childList: true, attributeFilter: ['open'] })
  }
  if (inModal.parentElement !== modal) modal.append(inModal)
  inModal.prepend(...settled(pageRegion().children))
  return inModal
}

/** The toasts outlast their dialog, and a morph of it. */
function follow(_: unknown, observer: MutationObserver): void {
  const [region, modal] = [inModal as HTMLElement, topModal()]
  if (modal && region.hasChildNodes()) {
    if (region.parentElement === modal) return
    settled(region.children)
    raise(regionIn(modal))
    return
  }

  observer.disconnect()
  inModal = undefined
  region.remove()
  pageRegion().prepend(...settled(region.children))
  raise(pageRegion())
}

/** A toast that is moved would fade in again. */
function settled(toasts: HTMLCollection): HTMLElement[] {
  const all = [...toasts] as HTMLElement[]
  for (const toast of all) toast.style.animation = 'none'
  return all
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
