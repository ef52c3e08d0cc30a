import type { Elements } from './attribute-types.ts'
import { type Child, type Component, Markup, type Props, type Settable } from './node.ts'

/** Children may follow the props as more arguments. The props are optional when no prop is required. */
type ComponentArguments<Own> =
  | [props: Own]
  | (object extends WithoutChildren<Own> ? [] : never)
  | ('children' extends keyof Own ? [props: WithoutChildren<Own>, ...children: Child[]] : never)

type WithoutChildren<Own> = { [Name in keyof Own as Exclude<Name, 'children'>]: Own[Name] }

/**
 * Creates any element or component without JSX. Use it also for the elements that have no function of their own:
 * `link`, `var`, `data`, `map`, `object`, MathML and most of SVG.
 *
 * @example
 * ```ts
 * import { element, p } from 'kingpost/html'
 * import { Card } from 'kingpost/ui'
 *
 * export const icon = element('link', { rel: 'icon', href: '/favicon.svg' })
 * export const card = element(Card, { title: 'Hi' }, p('Text'))
 * ```
 */
export function element<Tag extends keyof Elements>(
  tag: Tag,
  attributes?: Settable<Elements[Tag]>,
  ...children: Elements[Tag]['children'] extends null | undefined ? [] : Child[]
): Markup<Elements[Tag]>
export function element<Own extends object>(
  component: Component<Own>,
  ...rest: NoInfer<ComponentArguments<Own>>
): Markup<Partial<Own>>
export function element(tag: string | Component<never>, props: unknown = {}, ...children: unknown[]): Markup {
  if (typeof props !== 'object' || props instanceof Markup || Array.isArray(props)) {
    const name = typeof tag === 'string' ? `'${tag}'` : tag.name
    throw new TypeError(`The second argument of element() is the props. Write element(${name}, {}, child).`)
  }

  const all: Props = { ...props }
  if (children.length > 0) all.children = children.length > 1 ? children : children[0]
  return new Markup(tag, all)
}
