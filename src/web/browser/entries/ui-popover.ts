import { closeOnSuccess } from '../ui/closing.ts'
import { all, on } from '../ui/delegation.ts'
import { keepPlaced, triggerOf } from '../ui/placing.ts'

keepPlaced('[data-popover]', triggerOf)
closeOnSuccess('[data-popover]', (popover) => popover.togglePopover(false))

// So that one button closes a dialog and a popover alike.
on('click', 'button[command=close]', (button) => {
  const overlay = button.closest<HTMLElement>('dialog, [data-popover]')
  if (overlay?.popover) overlay.togglePopover(false)
})

// It would cover whatever has the focus next.
on('focusin', '*', (focused) => {
  for (const popover of all('[data-popover]:popover-open'))
    if (!popover.contains(focused) && focused !== triggerOf(popover)) popover.hidePopover()
})
