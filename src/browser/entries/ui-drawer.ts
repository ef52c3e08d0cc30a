import { all, on } from '../ui/delegation.ts'
import { triggerOf } from '../ui/placing.ts'

const open = '[data-drawer]:popover-open'

// A link to an anchor loads no page, and so would leave the drawer over what it leads to.
on('click', `${open} a[href]`, () => closeWhere(() => true))
on('focusin', '*', (focused) => closeWhere((drawer) => !drawer.contains(focused) && focused !== triggerOf(drawer)))
// Its button is hidden once the screen is wide enough for the links.
addEventListener('resize', () => closeWhere((drawer) => !triggerOf(drawer)?.offsetWidth))

function closeWhere(isDue: (drawer: HTMLElement) => boolean): void {
  for (const drawer of all(open).filter(isDue)) drawer.hidePopover()
}
