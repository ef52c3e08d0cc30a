import { all, isShowing, on } from '../ui/delegation.ts'
import { keepPlaced } from '../ui/placing.ts'

const showing = '[role=tooltip][popover]:popover-open'
let timer: number | undefined
/** The one that the visitor has dismissed stays away until they leave its control. */
let dismissed: Element | null = null

keepPlaced('[role=tooltip][data-side]', ({ id }) => document.querySelector(`[data-tooltip="${id}"]`))

on('pointerover', '*', (element, { pointerType }) => {
  if (pointerType === 'touch') return
  clearTimeout(timer)
  if (element.closest(showing)) return

  const control = element.closest<HTMLElement>('[data-tooltip]')
  if (control !== dismissed) dismissed = null
  // The wait before hiding lets the pointer cross the gap to the bubble.
  timer = setTimeout(() => show(control ?? focusedControl()), control && all(showing).length === 0 ? 400 : 100)
})

document.documentElement.addEventListener('pointerleave', () => {
  clearTimeout(timer)
  show(focusedControl())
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
    const [bubble] = all(showing)
    if (event.key !== 'Escape' || !bubble) return

    // A dialog around it stays open.
    event.preventDefault()
    dismiss(document.querySelector(`[data-tooltip="${bubble.id}"]`))
  },
  true,
)

function show(source: HTMLElement | null): void {
  const bubble = source && source !== dismissed ? document.getElementById(source.dataset.tooltip as string) : null
  for (const other of all(showing)) if (other !== bubble) other.hidePopover()
  if (source && bubble && !isShowing(bubble)) bubble.showPopover({ source })
}

function dismiss(control: Element | null): void {
  clearTimeout(timer)
  dismissed = control
  show(null)
}

function focusedControl(): HTMLElement | null {
  return document.querySelector('[data-tooltip]:focus-visible')
}
