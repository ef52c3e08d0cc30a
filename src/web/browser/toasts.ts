import { pageManifest } from './needs.ts'
import { toastsId } from './protocol.ts'

const toastDuration = 6000

/** All else is inert behind a modal dialog: neither read aloud nor pressed. So its toasts are in a region inside it. */
let modalRegion: HTMLElement | undefined

export function showToast(text: string, isError?: boolean): void {
  const toast = Object.assign(document.createElement('div'), { textContent: text, role: isError ? 'alert' : null })

  // A poll that fails would otherwise fill the screen.
  for (const other of document.querySelectorAll(`.${toastsId} > *`))
    if (isError && other.textContent === text) other.remove()

  const modal = findTopModal()
  const region = modal ? attachModalRegion(modal) : getPageRegion()
  region.append(toast)
  makeDismissible(toast)
  bringToFront(region)
}

/** Those that came with the page. */
export function initPageToasts(): void {
  for (const toast of document.querySelectorAll<HTMLElement>(`#${toastsId} > *`)) makeDismissible(toast)
}

function getPageRegion(): HTMLElement {
  return document.getElementById(toastsId) as HTMLElement
}

function findTopModal(): Element | undefined {
  return document.activeElement?.closest('dialog:modal') ?? [...document.querySelectorAll('dialog:modal')].at(-1)
}

/** Makes it the newest in the top layer. */
function bringToFront(region: HTMLElement): void {
  region.popover = 'manual'
  region.togglePopover(false)
  region.togglePopover(true)
}

function attachModalRegion(modal: Element): HTMLElement {
  if (!modalRegion) {
    // With a tag of its own, a morph takes it for nothing else.
    modalRegion = Object.assign(document.createElement(toastsId), { className: toastsId, ariaLive: 'polite' })
    new MutationObserver(followTopModal).observe(document, {
      subtree: true,
      childList: true,
      attributeFilter: ['open'],
    })
  }
  if (modalRegion.parentElement !== modal) modal.append(modalRegion)
  modalRegion.prepend(...disableAnimation(getPageRegion().children))
  return modalRegion
}

/** The toasts outlast their dialog, and a morph of it. */
function followTopModal(_: unknown, observer: MutationObserver): void {
  const [region, modal] = [modalRegion as HTMLElement, findTopModal()]
  if (modal && region.hasChildNodes()) {
    if (region.parentElement === modal) return
    disableAnimation(region.children)
    bringToFront(attachModalRegion(modal))
    return
  }

  observer.disconnect()
  modalRegion = undefined
  region.remove()
  getPageRegion().prepend(...disableAnimation(region.children))
  bringToFront(getPageRegion())
}

/** A toast that is moved would fade in again. */
function disableAnimation(toasts: HTMLCollection): HTMLElement[] {
  const all = [...toasts] as HTMLElement[]
  for (const toast of all) toast.style.animation = 'none'
  return all
}

function makeDismissible(toast: HTMLElement): void {
  const dismiss = (): void => toast.remove()
  toast.append(
    Object.assign(document.createElement('button'), {
      type: 'button',
      ariaLabel: pageManifest.texts?.dismiss,
      onclick: dismiss,
    }),
  )

  const dismissWhenIdle = (): unknown =>
    toast.matches(':hover, :focus-within') ? setTimeout(dismissWhenIdle, 1000) : dismiss()
  if (toast.role !== 'alert') setTimeout(dismissWhenIdle, toastDuration)
}
