import { merge } from '../css/merge.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import { type Child, Dynamic, Fragment, Markup } from '../html/node.ts'
import { focusRing } from './focus-ring.ts'
import { createStableId, getTextContent } from './ids.ts'
import { requireScripts } from './scripts.ts'

interface TabsProps extends AttributesOf<'div'> {
  /** Describes the tab list for screen readers. */
  label: string
  /** The name of the tab to show. The visitor's selection is kept until this value changes. Default: the first tab. */
  value?: string | undefined
}

/** `class` goes on the panel. Any other prop, such as a `call`, goes on the tab's button. */
interface TabProps extends AttributesOf<'button'> {
  /** Identifies the tab for the `value` of `Tabs`. Each name must be different. */
  name: string
  /** The content of the tab's button. */
  label: Child
}

/**
 * Tabs that show one panel at a time. Left, Right, Home and End choose a tab, and the Tab key goes to its panel.
 * Without JavaScript, every panel is shown under its label.
 *
 * @example
 * ```tsx
 * import { Tab, Tabs } from 'kingpost/ui'
 *
 * export const settings = (
 *   <Tabs label="Settings">
 *     <Tab name="general" label="General">The shop's name and address</Tab>
 *     <Tab name="billing" label="Billing">Its plan and invoices</Tab>
 *   </Tabs>
 * )
 * ```
 */
export function Tabs({ label, value, children, ...rest }: TabsProps): Child {
  const tabs = collectTabs(children)
  const names = tabs.map(({ name }) => name)
  if (new Set(names).size < names.length)
    throw new TypeError(`Two tabs of "${label}" have the same name: ${names.join(', ')}. Give each tab its own name.`)

  // The value may come from a URL, so an unknown value selects the first enabled tab instead of throwing.
  const enabled = tabs.filter(({ disabled }) => !disabled)
  const selected = enabled.find(({ name }) => name === value) ?? enabled[0]

  return new Dynamic((writer) => {
    const id = rest.id ?? createStableId(writer, 'tabs', label)
    const parts = tabs.map((tab) => renderTab(tab, `${id}_${encodeURIComponent(tab.name)}`, tab === selected))
    const attributes = {
      ...rest,
      id,
      'data-tabs': value ?? '',
      class: merge('flex min-w-0 flex-col gap-4', rest.class),
    }

    return make('div', attributes, [
      requireScripts('ui-ids', 'ui-tabs'),
      make(
        'div',
        { role: 'tablist', 'aria-label': label, class: tabListClasses },
        parts.map(({ button }) => button),
      ),
      parts.map(({ panel }) => panel),
    ])
  })
}

/** One tab of `Tabs`. Its children are the content of its panel. It must be directly inside `Tabs`. */
export function Tab({ name }: TabProps): Child {
  throw new TypeError(
    `The <Tab> "${name}" is outside <Tabs>, or wrapped in a component. Put it directly inside <Tabs>.`,
  )
}

function collectTabs(child: unknown): TabProps[] {
  if (child === undefined || child === null || typeof child === 'boolean' || child === '') return []
  if (Array.isArray(child)) return child.flatMap(collectTabs)
  if (child instanceof Markup && child.tag === Fragment) return collectTabs(child.props.children)
  if (child instanceof Markup && child.tag === Tab) return [child.props as unknown as TabProps]
  throw new TypeError('A child of <Tabs> is not a <Tab>. Move the child into a <Tab>, or out of <Tabs>.')
}

function renderTab(tab: TabProps, key: string, isSelected: boolean): { button: Child; panel: Child } {
  const { name: _, label, class: classes, children, ...buttonProps } = tab
  const [id, panelId] = [buttonProps.id ?? `${key}-tab`, `${key}-panel`]
  const state = { 'aria-selected': isSelected, 'aria-controls': panelId, tabindex: isSelected ? 0 : -1 }
  const panel = { id: panelId, role: 'tabpanel', 'aria-labelledby': id, tabindex: 0, 'data-inactive': !isSelected }

  return {
    button: make(
      'button',
      { ...buttonProps, id, type: 'button', role: 'tab', ...state, class: [tabClasses, focusRing] },
      label,
    ),
    panel: make(
      'div',
      { ...panel, 'data-title': getTextContent(label), class: merge(panelClasses, focusRing, classes) },
      children,
    ),
  }
}

const tabListClasses = 'flex w-fit max-w-full overflow-x-auto rounded-lg bg-muted p-0.75 noscript:hidden'
const tabClasses = [
  'inline-flex h-7.5 shrink-0 cursor-pointer items-center gap-1.5 rounded-md border border-transparent px-3 text-sm font-medium whitespace-nowrap text-muted-foreground transition-colors hover:text-foreground disabled:pointer-events-none disabled:opacity-50',
  'aria-selected:bg-background aria-selected:text-foreground aria-selected:shadow-xs forced-colors:aria-selected:underline',
]
const panelClasses =
  'min-w-0 rounded-md not-noscript:data-inactive:hidden noscript:before:mb-2 noscript:before:block noscript:before:font-medium noscript:before:content-[attr(data-title)]'
