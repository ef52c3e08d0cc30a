import { htmx } from './htmx.ts'
import { page } from './needs.ts'
import type { Effect } from './protocol.ts'
import { showToast } from './toasts.ts'

export function runEffects(effects: Effect[], source: Element, isFromHistory = false): void {
  for (const effect of effects) {
    if (effect.kind === 'toast') showToast(effect.text, effect.isError)
    else if (effect.kind === 'redirect') visit(effect.url, source, isFromHistory)
    else if (effect.kind === 'event')
      (source.isConnected ? source : document).dispatchEvent(
        new CustomEvent(effect.name, { detail: effect.detail, bubbles: true }),
      )
    else if (effect.kind === 'reload') location.reload()
    else
      htmx.ajax('GET', location.href.split('#')[0] as string, {
        target: document.body,
        swap: 'innerMorph',
        isQuiet: true,
      })
  }
}

/** It tells whether the app has such a page. */
export function goToSignIn(source: Element): boolean {
  if (page.signIn === undefined || page.signIn === location.pathname) return false

  visit(`${page.signIn}?next=${encodeURIComponent(location.pathname + location.search)}`, source, false)
  return true
}

/** It swaps the page where a link in the same place would. */
function visit(url: string, source: Element, replaces: boolean): void {
  const boost = (source.isConnected ? source : document.body)
    .closest('[hx-boost\\:inherited]')
    ?.getAttribute('hx-boost:inherited')
  const { origin, pathname, search, hash } = new URL(url, location.href)

  if (boost && boost !== 'false' && origin === location.origin && !hash) {
    const swap = 'outerSync transition:true show:top showTarget:html'
    htmx.ajax('GET', origin + pathname + search, {
      target: document.body,
      swap,
      [replaces ? 'replace' : 'push']: 'true',
    })
  } else location[replaces ? 'replace' : 'assign'](url)
}
