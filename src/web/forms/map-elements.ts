import { type Child, Dynamic, Markup, raw } from '../html/node.ts'
import { writeTree } from '../html/writer.ts'

/** Returns a copy of a tree with `change` applied to each element, including the elements that components return later. */
export function mapElements(child: Child, change: (element: Markup) => Child): Child {
  const mapInside = (inner: unknown): Child => mapElements(inner as Child, change)

  if (child instanceof Promise) return child.then(mapInside) as Child
  if (child instanceof Dynamic) return new Dynamic((writer) => mapInside(child['~write'](writer)))
  if (!(child instanceof Markup))
    return typeof child === 'object' && child && Symbol.iterator in child ? Array.from(child, mapInside) : child

  const { tag, props } = child
  if (typeof tag === 'function')
    return new Markup((componentProps: never, ctx: never) => mapInside(tag(componentProps, ctx)), props)
  return change(
    props.children === undefined ? child : new Markup(tag, { ...props, children: mapInside(props.children) }),
  )
}

/** Renders `child` completely, with its async components, and then passes the HTML to `finish`. */
export function renderThen(child: Child, finish: (html: Child) => Child): Child {
  return new Dynamic(({ rendering, scope }) => {
    const html = writeTree(child, rendering, scope)
    return typeof html === 'string' ? finish(raw(html)) : (html.then((text) => finish(raw(text))) as Child)
  })
}

/** Whether an element is a control with a value of its own to submit. */
export function isNamedControl({ tag, props: { name, type } }: Markup): boolean {
  if (!/^(input|select|textarea)$/.test(tag as string) || typeof name !== 'string') return false
  return !/^(submit|button|image|reset)$/.test(type as string)
}

/** Returns the text that an `<option>` submits. */
export function getOptionText({ props }: Markup): string {
  if (props.value !== undefined && props.value !== null) return String(props.value)

  const parts = [props.children].flat(9).filter((part) => ['string', 'number', 'bigint'].includes(typeof part))
  return parts
    .join('')
    .replace(/[\t\n\f\r ]+/g, ' ')
    .replace(/^ | $/g, '')
}
