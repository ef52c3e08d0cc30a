import { isPopoverOpen, on, queryAll } from '../ui/delegation.ts'
import { findNextItem, hasModifier } from '../ui/keyboard-navigation.ts'
import { findTrigger, keepPositioned } from '../ui/positioning.ts'

const triggerSelector = '[aria-haspopup=menu][popovertarget]'
const itemSelector = '[data-menu] [role^=menuitem]:not(:disabled, [aria-disabled=true])'
const arrows = ['ArrowUp', 'ArrowDown']
const typeahead = { text: '', at: 0 }

keepPositioned('[data-menu]', findTrigger)

// The browser would open the menu only after this event, so a quick key press would miss the first item.
on('click', triggerSelector, (button, event) => {
  const menu = findMenu(button)
  if (!menu) return

  event.preventDefault()
  if (isPopoverOpen(menu)) close(menu)
  else open(menu, button, 'ArrowDown')
})

on('keydown', triggerSelector, (button, event) => {
  const menu = findMenu(button)
  if (!menu || !arrows.includes(event.key)) return

  event.preventDefault()
  open(menu, button, event.key)
})

on('keydown', '[data-menu]', (menu, event) => {
  const { key } = event
  const current = event.target as HTMLElement
  if (hasModifier(event)) return
  // Closing focuses the trigger, and the browser then moves the focus to the element after it.
  if (key === 'Tab') return close(menu)

  if (key === 'Escape') close(menu)
  else if (key === ' ') current.click()
  else {
    const items = queryAll(itemSelector, menu)
    const next = findNextItem(key, items, current, arrows) ?? findByTypeahead(event, items)
    if (!next) return
    next.focus()
  }
  event.preventDefault()
})

on('pointermove', itemSelector, (element) => element.focus({ preventScroll: true }))

// The menu closes before the item's action runs, so that a dialog opened by the item returns the focus to the trigger.
addEventListener(
  'click',
  ({ target }) => {
    const menu = (target as Element).closest?.(itemSelector)?.closest<HTMLElement>('[data-menu]')
    if (menu) close(menu)
  },
  true,
)

function open(menu: HTMLElement, source: HTMLElement, arrow: string): void {
  if (!isPopoverOpen(menu)) menu.showPopover({ source })
  findNextItem(arrow, queryAll(itemSelector, menu), undefined, arrows)?.focus()
}

function close(menu: HTMLElement): void {
  menu.togglePopover(false)
  findTrigger(menu)?.focus()
}

function findMenu(button: Element): HTMLElement | undefined {
  const menu = document.getElementById(button.getAttribute('popovertarget') as string)
  return menu?.matches('[data-menu]') ? menu : undefined
}

/**
 * Finds the item that starts with the letters typed in quick succession. Repeating one letter cycles through the items
 * that start with that letter.
 */
function findByTypeahead({ key, timeStamp, target }: KeyboardEvent, items: HTMLElement[]): HTMLElement | undefined {
  if (key.length !== 1) return undefined

  const letter = key.toLowerCase()
  typeahead.text = timeStamp - typeahead.at < 600 && typeahead.text !== letter ? typeahead.text + letter : letter
  typeahead.at = timeStamp

  const start = items.indexOf(target as HTMLElement) + (typeahead.text.length === 1 ? 1 : 0)
  const rotated = [...items.slice(start), ...items.slice(0, start)]
  return rotated.find(({ textContent }) => textContent.trim().toLowerCase().startsWith(typeahead.text))
}
