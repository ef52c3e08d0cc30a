/**
 * Makes a double click send only one call. htmx drops a click while a call is in flight, but the response can arrive
 * before the second click. By then, another row may be under the pointer.
 */
export function ignoreDoubleClicks(): void {
  document.addEventListener('click', ignoreSecondClick, true)
}

/** Only the second click is ignored, because a third click is deliberate. */
function ignoreSecondClick(event: MouseEvent): void {
  if (event.detail !== 2 || !startsCall(event.target as Element)) return

  event.preventDefault()
  event.stopPropagation()
}

function startsCall(clicked: Element): boolean {
  const caller = clicked.closest('[hx-post]')
  if (!caller?.matches('[hx-sync="this:drop"]')) return false
  if (!caller.matches('form')) return caller.matches('[hx-trigger^=click]')

  // The buttons that add and remove rows have `formnovalidate`, and make no call.
  const button = clicked.closest('button, input') as HTMLButtonElement | null
  return button?.type === 'submit' && !button.formNoValidate
}
