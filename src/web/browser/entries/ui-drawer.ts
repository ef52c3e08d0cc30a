import { on, queryAll } from '../ui/delegation.ts'
import { findTrigger } from '../ui/placing.ts'

const openDrawerSelector = '[data-drawer]:popover-open'

// A link to an anchor loads no page, and so would leave the drawer over what it leads to.
on('click', `${openDrawerSelector} a[href]`, () => closeDrawers(() => true))
on('focusin', '*', (focused) => closeDrawers((drawer) => !drawer.contains(focused) && focused !== findTrigger(drawer)))
// Its button is hidden once the screen is wide enough for the links.
addEventListener('resize', () => closeDrawers((drawer) => !findTrigger(drawer)?.offsetWidth))

// The backdrop of a popover lets presses through, and one that is meant to close it must not also press the page.
let isDismissing = false
on('pointerdown', '*', (pressed) => {
  isDismissing = queryAll(openDrawerSelector).some((drawer) => !drawer.contains(pressed))
})
addEventListener(
  'click',
  (event) => {
    if (!isDismissing || event.detail === 0) return
    event.preventDefault()
    event.stopPropagation()
    closeDrawers(() => true)
  },
  true,
)

function closeDrawers(shouldClose: (drawer: HTMLElement) => boolean): void {
  for (const drawer of queryAll(openDrawerSelector).filter(shouldClose)) drawer.hidePopover()
}
