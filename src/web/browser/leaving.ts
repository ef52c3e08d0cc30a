import { formEvents, type LeaveDetail } from './form-events.ts'

/** Marks the navigation that returns to the page after a Back or Forward that could not be cancelled. */
const undo = {}

/** Announces that the page will be left. Returns false if the visitor wants to stay. */
export function announceLeave(url: URL, isFullLoad: boolean): boolean {
  const detail: LeaveDetail = { url, isFullLoad }
  return dispatchEvent(new CustomEvent(formEvents.leave, { detail, cancelable: !isFullLoad }))
}

/** Stops a Back or Forward if the visitor wants to stay. Returns true if the page must not be swapped. */
export function blockTraversal(event: NavigateEvent): boolean {
  if (event.info === undo) return true
  if (announceLeave(new URL(event.destination.url), false)) return false

  const key = navigation.currentEntry?.key as string
  // A browser lets a page cancel only one traversal for each interaction with the page.
  if (event.cancelable) event.preventDefault()
  else addEventListener('popstate', () => navigation.traverseTo(key, { info: undo }), { once: true })
  return true
}
