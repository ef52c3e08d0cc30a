// A call that redirects is finished long before a slow page arrives. Until then, its form or button makes no more calls.
// A redirect to a download never leaves the page, and the browser does not say so. The hold therefore ends by itself.

/** After this time the source no longer looks busy, and using it repeats the navigation, but not the call. */
const busyTime = 5000
const maxHoldTime = 60_000

/** Maps each held source to what a further use of it does. */
const held = new WeakMap<Element, () => void>()

export const redirectHooks: object = {
  htmx_config_request(source: Element) {
    const use = held.get(source)
    use?.()
    return !use
  },
}

/** Runs `navigate`, and drops further calls from `source` until that navigation is over or the visitor edits a field. */
export function navigateOnce(source: Element, navigate: () => void): void {
  navigate()
  if (!source.matches('[hx-sync="this:drop"]')) return

  const controller = new AbortController()
  const { signal } = controller
  const timers = [setTimeout(allowRepeat, busyTime), setTimeout(release, maxHoldTime)]

  function allowRepeat(): void {
    source.ariaBusy = null
    held.set(source, () => {
      release()
      navigateOnce(source, navigate)
    })
  }

  function release(): void {
    controller.abort()
    for (const timer of timers) clearTimeout(timer)
    held.delete(source)
    source.ariaBusy = null
  }

  held.set(source, () => {})
  source.ariaBusy = 'true'
  source.addEventListener('input', release, { signal })
  // Back can restore this page as it was left.
  addEventListener('pageshow', release, { signal })
  if ('navigation' in window)
    for (const name of ['navigatesuccess', 'navigateerror']) navigation.addEventListener(name, release, { signal })
}
