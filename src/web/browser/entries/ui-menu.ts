import { all, isShowing, on } from '../ui/delegation.ts'
import { keepPlaced, triggerOf } from '../ui/placing.ts'
import { hasModifier, stepBy } from '../ui/stepping.ts'

const trigger = '[aria-haspopup=menu][popovertarget]'
const item = '[data-menu] [role^=menuitem]:not(:disabled, [aria-disabled=true])'
const arrows = ['ArrowUp', 'ArrowDown']
const typed = { text: '', at: 0 }

keepPlaced('[data-menu]', triggerOf)

// The browser would open it only after this event, and a quick next key would miss the first item.
on('click', trigger, (button, event) => {
  const menu = menuOf(button)
  if (!menu) return

  event.preventDefault()
  if (isShowing(menu)) close(menu)
  else open(menu, button, 'ArrowDown')
})

on('keydown', trigger, (button, event) => {
  const menu = menuOf(button)
  if (!menu || !arrows.includes(event.key)) return

  event.preventDefault()
  open(menu, button, event.key)
})

on('keydown', '[data-menu]', (menu, event) => {
  const { key } = event
  const current = event.target as HTMLElement
  if (hasModifier(event)) return
  // From the trigger, the browser goes on to whatever is next.
  if (key === 'Tab') return close(menu)

  if (key === 'Escape') close(menu)
  else if (key === ' ') current.click()
  else {
    const items = all(item, menu)
    const next = stepBy(key, items, current, arrows) ?? byTyping(event, items)
    if (!next) return
    next.focus()
  }
  event.preventDefault()
})

on('pointermove', item, (element) => element.focus({ preventScroll: true }))

// It closes before the item acts, so that a dialog which the item opens gives the focus back to the menu's trigger.
addEventListener(
  'click',
  ({ target }) => {
    const menu = (target as Element).closest?.(item)?.closest<HTMLElement>('[data-menu]')
    if (menu) close(menu)
  },
  true,
)

function open(menu: HTMLElement, source: HTMLElement, arrow: string): void {
  if (!isShowing(menu)) menu.showPopover({ source })
  stepBy(arrow, all(item, menu), undefined, arrows)?.focus()
}

function close(menu: HTMLElement): void {
  menu.togglePopover(false)
  triggerOf(menu)?.focus()
}

function menuOf(button: Element): HTMLElement | undefined {
  const menu = document.getElementById(button.getAttribute('popovertarget') as string)
  return menu?.matches('[data-menu]') ? menu : undefined
}

/** Letters in quick succession spell the start of an item. One letter, again and again, goes round those that have it. */
function byTyping({ key, timeStamp, target }: KeyboardEvent, items: HTMLElement[]): HTMLElement | undefined {
  if (key.length !== 1) return undefined

  const letter = key.toLowerCase()
  typed.text = timeStamp - typed.at < 600 && typed.text !== letter ? typed.text + letter : letter
  typed.at = timeStamp

  const start = items.indexOf(target as HTMLElement) + (typed.text.length === 1 ? 1 : 0)
  const inTurn = [...items.slice(start), ...items.slice(0, start)]
  return inTurn.find(({ textContent }) => textContent.trim().toLowerCase().startsWith(typed.text))
}
