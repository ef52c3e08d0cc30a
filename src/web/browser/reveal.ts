/** Opens everything that hides an element: accordions, tabs, steps, dialogs and popovers. Returns false if it cannot. */
export function reveal(element: Element): boolean {
  const ancestors: HTMLElement[] = []
  for (let each = element.parentElement; each; each = each.parentElement) ancestors.unshift(each)

  // A dialog must not cover the error summary for the sake of an element that would stay hidden anyway.
  const canOpen = 'details, dialog, [popover], [role=tabpanel], [data-step]'
  if ([...ancestors, element].some((each) => !each.matches(canOpen) && getComputedStyle(each).display === 'none'))
    return false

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
  return true
}

/** An element that is still sliding or fading in cannot take the focus, so the focus is tried for some frames. */
const maxFrames = 30

/** Reveals an element and focuses it. Resolves to false if the element stays hidden. */
export async function revealAndFocus(element: HTMLElement): Promise<boolean> {
  const frames = reveal(element) ? maxFrames : 0

  for (let frame = 0; frame < frames; frame++) {
    element.focus()
    if (document.activeElement === element) return true
    await new Promise(requestAnimationFrame)
  }
  return false
}
