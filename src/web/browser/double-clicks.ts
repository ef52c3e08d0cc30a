/**
 * Makes a double click one call. htmx drops a click while a call is in flight, but the reply can be back before the
 * second click, and by then another row may be under the pointer.
 */
export function ignoreDoubleClicks(): void {
  document.addEventListener('click', ignoreSecondClick, true)
}

/** Whoever goes on to a third click means it. */
function ignoreSecondClick(event: MouseEvent): void {
  if (event.detail !== 2 || !startsCall(event.target as Element)) return

  event.preventDefault()
  event.stopPropagation()
}

function startsCall(clicked: Element): boolean {
  const caller = clicked.closest('[hx-post]')
  if (!caller?.matches('[hx-sync="this:drop"]')) return false
  if (!caller.matches('form')) return caller.matches('[hx-trigger^=click]')

  // The buttons that add and remove rows skip validation, and call nothing.
  const button = clicked.closest('button, input') as HTMLButtonElement | null
  return button?.type === 'submit' && !button.formNoValidate
}
