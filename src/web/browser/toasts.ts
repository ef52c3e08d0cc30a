import { pageManifest } from './page-assets.ts'
import { toastsId } from './protocol.ts'

const toastDuration = 6000

/**
 * The toast region inside the open modal dialog. Everything outside a modal dialog is inert, so a toast there could not
 * be clicked or read by a screen reader.
 */
let modalRegion: HTMLElement | undefined

export function showToast(text: string, isError?: boolean): void {
  const toast = Object.assign(document.createElement('div'), { textContent: text, role: isError ? 'alert' : null })

  // An error replaces an identical toast, because a failing poll would otherwise fill the screen.
  for (const other of document.querySelectorAll(`.${toastsId} > *`))
    if (isError && other.textContent === text) other.remove()

  const modal = findTopModal()
  const region = modal ? attachModalRegion(modal) : getPageRegion()
  region.append(toast)
  makeDismissible(toast)
  bringToFront(region)
}

/** Sets up the toasts that the server rendered with the page. */
export function initPageToasts(): void {
  for (const toast of document.querySelectorAll<HTMLElement>(`#${toastsId} > *`)) makeDismissible(toast)
}

function getPageRegion(): HTMLElement {
  return document.getElementById(toastsId) as HTMLElement
}

function findTopModal(): Element | undefined {
  return document.activeElement?.closest('dialog:modal') ?? [...document.querySelectorAll('dialog:modal')].at(-1)
}

/** Shows the region again, which puts it above everything else in the top layer. */
function bringToFront(region: HTMLElement): void {
  region.popover = 'manual'
  region.togglePopover(false)
  region.togglePopover(true)
}

function attachModalRegion(modal: Element): HTMLElement {
  if (!modalRegion) {
    // The region has a custom tag name, so that a morph never matches it with another element.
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

/** Moves the toasts when their dialog closes or is morphed, so that they stay visible. */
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

/** Turns off the animation of toasts that are about to move, because a moved toast would fade in again. */
function disableAnimation(toasts: HTMLCollection): HTMLElement[] {
  const all = [...toasts] as HTMLElement[]
  for (const toast of all) toast.style.animation = 'none'
  return all
}

/** Adds a close button. A toast that is not an error also closes after a delay, unless it is hovered or focused. */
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
