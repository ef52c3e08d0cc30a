import { closeOnSuccess } from '../ui/close-on-success.ts'
import { on, queryAll } from '../ui/delegation.ts'
import { findTrigger, keepPositioned } from '../ui/positioning.ts'

keepPositioned('[data-popover]', findTrigger)
closeOnSuccess('[data-popover]', (popover) => popover.togglePopover(false))

// The same close button works in a dialog and in a popover.
on('click', 'button[command=close]', (button) => {
  const overlay = button.closest<HTMLElement>('dialog, [data-popover]')
  if (overlay?.popover) overlay.togglePopover(false)
})

// A popover closes when the focus leaves it, because it could cover the focused element.
on('focusin', '*', (focused) => {
  for (const popover of queryAll('[data-popover]:popover-open'))
    if (!popover.contains(focused) && focused !== findTrigger(popover)) popover.hidePopover()
})
