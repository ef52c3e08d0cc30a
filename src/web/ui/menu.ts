import { variants } from '../css/variants.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import { type Child, Dynamic, type Markup } from '../html/node.ts'
import { provideUiContext } from './context.ts'
import { getFloatingProps, type Placement, panelClasses } from './floating.ts'
import { renderGlyph } from './glyphs.ts'
import { createStableId, getTextContent } from './ids.ts'
import { type PressableAttributes, renderButtonOrLink } from './pressable.ts'
import { requireScripts } from './scripts.ts'
import { renderTrigger } from './trigger.ts'

interface MenuProps extends Placement, AttributesOf<'div'> {
  /** The element that opens the menu, such as a `Button`, or a `Tooltip` around one. */
  trigger: Markup
}

/**
 * A dropdown menu that a button opens. Its children are `MenuItem`s, `MenuGroup`s and `Separator`s.
 *
 * Enter, Space or Down opens the menu at the first item, and Up at the last. Up, Down, Home, End and letters move in
 * it, and Escape or Tab closes it. Without JavaScript, the menu opens and Tab moves in it.
 *
 * @example
 * ```tsx
 * import { Button, Menu, MenuItem } from 'kingpost/ui'
 *
 * export const menu = <Menu trigger={<Button>More</Button>}><MenuItem href="/settings">Settings</MenuItem></Menu>
 * ```
 */
export function Menu({ trigger, side, align, children, ...rest }: MenuProps): Child {
  return new Dynamic((writer) => {
    const id = rest.id ?? createStableId(writer, 'menu', getTextContent(trigger).replace(/\d/g, ''))
    const triggerId = trigger?.props?.id ?? `${id}_trigger`
    const menuClasses = 'max-h-[min(28rem,100dvh-1rem)] min-w-44 p-1 *:[hr]:-mx-1 *:[hr]:my-1'
    const attributes = {
      'aria-labelledby': rest['aria-label'] ? undefined : triggerId,
      ...rest,
      id,
      role: 'menu',
      popover: 'auto',
      'data-menu': true,
      ...getFloatingProps({ side, align }, panelClasses, menuClasses, rest.class),
    }

    const { renderAfterMenu, collectedDialogs } = collectDialogs()
    return [
      requireScripts('ui-ids', 'ui-menu'),
      renderTrigger(trigger, { id: triggerId, popovertarget: id, 'aria-haspopup': 'menu' }, 'The trigger of <Menu>'),
      make('div', attributes, provideUiContext({ renderAfterMenu }, children)),
      collectedDialogs,
    ]
  })
}

interface MenuItemLook {
  /** Colours the item as a dangerous action. Default: a plain item. */
  variant?: 'destructive' | undefined
  /** Makes the item a checkbox item, and sets its state. */
  checked?: boolean | undefined
}

/** An item of a `Menu`: a button, or with `href` a link. It can be the trigger of a `Dialog` or a `Confirm`. */
export function MenuItem({ variant, checked, children, ...rest }: MenuItemLook & PressableAttributes): Markup {
  return renderButtonOrLink({
    role: checked === undefined ? 'menuitem' : 'menuitemcheckbox',
    'aria-checked': checked,
    ...rest,
    class: menuItemVariants({ variant, class: rest.class }),
    children: [children, checked && renderGlyph('tick', 'ms-auto size-4 shrink-0')],
  })
}

/** A labelled group of items in a `Menu`. */
export function MenuGroup({
  label,
  children,
  ...rest
}: AttributesOf<'div'> & {
  /** The heading above the items. */
  label: string
}): Markup {
  return make('div', { role: 'group', 'aria-label': label, ...rest }, [
    make('div', { 'aria-hidden': true, class: 'px-2 py-1.5 text-xs font-medium text-muted-foreground' }, label),
    children,
  ])
}

/** Collects the dialogs inside a menu, to render them after the menu. Closing the menu would otherwise hide them. */
function collectDialogs(): { renderAfterMenu(dialog: Child): void; collectedDialogs: Child } {
  const dialogs: Child[] = []
  let isWritten = false

  return {
    renderAfterMenu(dialog) {
      if (isWritten)
        throw new TypeError(
          'A dialog in a <Menu> cannot come from an async component. Await its data outside the menu.',
        )
      dialogs.push(dialog)
    },
    collectedDialogs: new Dynamic(() => {
      isWritten = true
      return dialogs
    }),
  }
}

const menuItemVariants = /* @__PURE__ */ variants({
  base: [
    'flex w-full cursor-pointer items-center gap-2 rounded-sm px-2 py-1.5 text-start select-none *:[svg]:text-muted-foreground',
    'focus:bg-accent focus:outline-hidden noscript:hover:bg-accent',
    'disabled:pointer-events-none disabled:opacity-50 aria-disabled:pointer-events-none aria-disabled:opacity-50',
  ],
  variants: { variant: { destructive: 'text-destructive *:[svg]:text-current' } },
})
