import { all, on } from '../ui/delegation.ts'
import { triggerOf } from '../ui/placing.ts'

const open = '[data-drawer]:popover-open'

// A link to an anchor loads no page, and so would leave the drawer over what it leads to.
on('click', `${open} a[href]`, () => closeWhere(() => true))
on('focusin', '*', (focused) => closeWhere((drawer) => !drawer.contains(focused) && focused !== triggerOf(drawer)))
// Its button is hidden once the screen is wide enough for the links.
addEventListener('resize', () => closeWhere((drawer) => !triggerOf(drawer)?.offsetWidth))

// The backdrop of a popover lets presses through, and one that is meant to close it must not also press the page.
let isDismissing = false
on('pointerdown', '*', (pressed) => {
  isDismissing = all(open).some((drawer) => !drawer.contains(pressed))
})
addEventListener(
  'click',
  (event) => {
    if (!isDismissing || event.detail === 0) return
    event.preventDefault()
    event.stopPropagation()
    closeWhere(() => true)
  },
  true,
)

function closeWhere(isDue: (drawer: HTMLElement) => boolean): void {
  for (const drawer of all(open).filter(isDue)) drawer.hidePopover()
}
