import { on, queryAll } from '../ui/delegation.ts'
import { findTrigger } from '../ui/positioning.ts'

const openDrawerSelector = '[data-drawer]:popover-open'

// A link to an anchor loads no page, so the drawer would stay open and cover the link's target.
on('click', `${openDrawerSelector} a[href]`, () => closeDrawers(() => true))
on('focusin', '*', (focused) => closeDrawers((drawer) => !drawer.contains(focused) && focused !== findTrigger(drawer)))
// The drawer's button is hidden when the screen is wide enough to show the links, and the drawer then closes.
addEventListener('resize', () => closeDrawers((drawer) => !findTrigger(drawer)?.offsetWidth))

// A popover's backdrop lets clicks through. A click that dismisses the drawer must not also activate the page.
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
