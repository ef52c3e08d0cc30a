/** Adds a delegated listener for all elements that match a selector, including elements that are added later. */
export function on<Name extends keyof HTMLElementEventMap, Found extends HTMLElement = HTMLElement>(
  name: Name,
  selector: string,
  listener: (element: Found, event: HTMLElementEventMap[Name]) => void,
): void {
  // These events do not bubble, so the listener uses the capture phase.
  const captures = ['toggle', 'close', 'invalid'].includes(name)

  document.addEventListener(
    name,
    (event) => {
      const element = (event.target as Element).closest?.<Found>(selector)
      if (element) listener(element, event as HTMLElementEventMap[Name])
    },
    captures,
  )
}

export function queryAll<Found extends HTMLElement = HTMLElement>(
  selector: string,
  root: ParentNode = document,
): Found[] {
  return [...root.querySelectorAll<Found>(selector)]
}

export function isPopoverOpen(popover: Element): boolean {
  return popover.matches(':popover-open')
}
