import { goTo, refreshPage } from './navigation.ts'
import { pageManifest } from './page-assets.ts'
import { navigateOnce } from './pending-redirects.ts'
import type { WireEffect } from './protocol.ts'
import { showToast } from './toasts.ts'
import { listTriggers } from './triggers.ts'

export function runEffects(effects: WireEffect[], source: Element): void {
  for (const effect of effects) {
    if (effect.kind === 'toast') showToast(effect.text, effect.isError)
    else if (effect.kind === 'redirect') navigateOnce(source, () => goTo(effect.url, source))
    else if (effect.kind === 'event') emit(effect.name, effect.detail, source)
    else if (effect.kind === 'reload') navigateOnce(source, () => location.reload())
    else refreshPage()
  }
}

/** Navigates to the sign-in page. Returns false if the app has no sign-in page, or if that page is already open. */
export function goToSignIn(source: Element): boolean {
  if (pageManifest.signIn === undefined || pageManifest.signIn === location.pathname) return false

  goTo(`${pageManifest.signIn}?next=${encodeURIComponent(location.pathname + location.search)}`, source)
  return true
}

/**
 * Dispatches an event that bubbles from the source. An element that the event does not reach gets its own copy, if its
 * `hx-trigger` names the event.
 */
function emit(name: string, detail: unknown, source: Element): void {
  const start = source.isConnected ? source : document
  const listeners = [...document.querySelectorAll('[hx-trigger]')].filter(
    (element) => !element.contains(start) && listTriggers(element).includes(name),
  )

  start.dispatchEvent(new CustomEvent(name, { detail, bubbles: true }))
  for (const element of listeners) element.dispatchEvent(new CustomEvent(name, { detail }))
}
