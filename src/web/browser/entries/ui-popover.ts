import { closeOnSuccess } from '../ui/closing.ts'
import { on, queryAll } from '../ui/delegation.ts'
import { findTrigger, keepPositioned } from '../ui/placing.ts'

keepPositioned('[data-popover]', findTrigger)
closeOnSuccess('[data-popover]', (popover) => popover.togglePopover(false))

// So that one button closes a dialog and a popover alike.
on('click', 'button[command=close]', (button) => {
  const overlay = button.closest<HTMLElement>('dialog, [data-popover]')
  if (overlay?.popover) overlay.togglePopover(false)
})

// It would cover whatever has the focus next.
on('focusin', '*', (focused) => {
  for (const popover of queryAll('[data-popover]:popover-open'))
    if (!popover.contains(focused) && focused !== findTrigger(popover)) popover.hidePopover()
})
