/** Lists the events in an element's `hx-trigger`, except events that it listens for on other elements with `from:`. */
export function listTriggers(element: Element): string[] {
  const triggers = (element.getAttribute('hx-trigger') as string).split(',')
  return triggers.filter((each) => !each.includes(' from:')).map((each) => each.trim().split(' ')[0] as string)
}

/**
 * Whether a click was meant for a nested element that makes its own call. For example, a click on a row's button,
 * checkbox or form bubbles to the row, but must not trigger the row's call.
 */
export function targetsInnerCall(event: Event | undefined, source: Element): boolean {
  if (event?.type !== 'click') return false

  const clicked = event.target as Element
  const control = clicked.closest('label')?.control
  return [...source.querySelectorAll('[hx-post][hx-trigger]')]
    .filter((inner) => inner.contains(clicked) || inner === control)
    .flatMap(listTriggers)
    .some((name) => ['click', 'change', 'input', 'submit'].includes(name))
}
