import { isPopoverOpen, on, queryAll } from '../ui/delegation.ts'
import { keepPositioned } from '../ui/positioning.ts'

const openTooltipSelector = '[role=tooltip][popover]:popover-open'
let timer: number | undefined
/** The control whose tooltip the visitor dismissed. That tooltip stays hidden until the visitor leaves the control. */
let dismissed: Element | null = null

keepPositioned('[role=tooltip][data-side]', ({ id }) => document.querySelector(`[data-tooltip="${id}"]`))

on('pointerover', '*', (element, { pointerType }) => {
  if (pointerType === 'touch') return
  clearTimeout(timer)
  if (element.closest(openTooltipSelector)) return

  const control = element.closest<HTMLElement>('[data-tooltip]')
  if (control !== dismissed) dismissed = null
  // The delay before hiding lets the pointer cross the gap between the control and the tooltip.
  timer = setTimeout(
    () => show(control ?? findFocusedControl()),
    control && queryAll(openTooltipSelector).length === 0 ? 400 : 100,
  )
})

document.documentElement.addEventListener('pointerleave', () => {
  clearTimeout(timer)
  show(findFocusedControl())
})
on('focusin', '[data-tooltip]:focus-visible', show)
on('focusout', '[data-tooltip]', () => {
  dismissed = null
  show(null)
})
on('click', '[data-tooltip]', dismiss)

addEventListener(
  'keydown',
  (event) => {
    const [bubble] = queryAll(openTooltipSelector)
    if (event.key !== 'Escape' || !bubble) return

    // Escape closes only the tooltip, and not a dialog that contains it.
    event.preventDefault()
    dismiss(document.querySelector(`[data-tooltip="${bubble.id}"]`))
  },
  true,
)

function show(source: HTMLElement | null): void {
  const bubble = source && source !== dismissed ? document.getElementById(source.dataset.tooltip as string) : null
  for (const other of queryAll(openTooltipSelector)) if (other !== bubble) other.hidePopover()
  if (source && bubble && !isPopoverOpen(bubble)) bubble.showPopover({ source })
}

function dismiss(control: Element | null): void {
  clearTimeout(timer)
  dismissed = control
  show(null)
}

function findFocusedControl(): HTMLElement | null {
  return document.querySelector('[data-tooltip]:focus-visible')
}
