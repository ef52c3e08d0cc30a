/** The events that an element with `hx-trigger` listens for on itself. */
export function listTriggers(element: Element): string[] {
  const triggers = (element.getAttribute('hx-trigger') as string).split(',')
  return triggers.filter((each) => !each.includes(' from:')).map((each) => each.trim().split(' ')[0] as string)
}

/** A click on a row's button, box or form bubbles to the row, but is not meant for the row's own call. */
export function targetsInnerCall(event: Event | undefined, source: Element): boolean {
  if (event?.type !== 'click') return false

  const clicked = event.target as Element
  const control = clicked.closest('label')?.control
  return [...source.querySelectorAll('[hx-post][hx-trigger]')]
    .filter((inner) => inner.contains(clicked) || inner === control)
    .flatMap(listTriggers)
    .some((name) => ['click', 'change', 'input', 'submit'].includes(name))
}
