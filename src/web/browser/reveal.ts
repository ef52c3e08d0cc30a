/** Opens everything that hides an element: accordions, tabs, steps, dialogs and popovers. */
export function reveal(element: Element): void {
  const ancestors: HTMLElement[] = []
  for (let each = element.parentElement; each; each = each.parentElement) ancestors.unshift(each)

  // A dialog must not cover the error summary for the sake of an element that would stay hidden anyway.
  const canOpen = 'details, dialog, [popover], [role=tabpanel], [data-step]'
  if ([...ancestors, element].some((each) => !each.matches(canOpen) && getComputedStyle(each).display === 'none'))
    return

  for (const ancestor of ancestors) {
    if (ancestor instanceof HTMLDetailsElement) ancestor.open = true
    else if (ancestor.matches('[popover]:not(:popover-open)')) ancestor.showPopover()
    else if (ancestor.matches('dialog:not([open])')) (ancestor as HTMLDialogElement).showModal()
    else if (ancestor.matches('[hidden=until-found], [data-inactive]')) {
      // The browser fires the same event before it shows text that the visitor searched for.
      ancestor.dispatchEvent(new Event('beforematch', { bubbles: true }))
      ancestor.hidden = false
    }
  }
}

/** Reveals an element and focuses it. An element that fades in cannot take the focus before its first frame. */
export function revealAndFocus(element: HTMLElement): void {
  reveal(element)
  element.focus()
  if (document.activeElement !== element) afterNextFrame(() => element.focus())
}

export function afterNextFrame(run: () => void): void {
  requestAnimationFrame(() => requestAnimationFrame(run))
}
