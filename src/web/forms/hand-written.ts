import { splitName } from '../../contract/codec/field-names.ts'
import { getInputType } from '../../server/core/input/sent-fields.ts'
import { placeOf } from '../browser/form-issues.ts'
import { type Child, Dynamic, Markup, type Props } from '../html/node.ts'
import { isSecret } from './field-kinds.ts'
import type { FieldType } from './field-types.ts'
import { type FormState, idOf, typedAt, valueAt } from './form-state.ts'
import { nameOf, slotAt } from './slots.ts'
import { instantOf, textsOf } from './texts.ts'

/** A browser keeps what was typed while a script sends a form. With none, the server must put it back in each control. */
export function followHandWritten(fields: Child, state: FormState): Child {
  return changeControls(fields, state, (element, name) => {
    const { type } = element.props
    const isKept = type === 'hidden' || type === 'password'
    if (slotAt(state.root, name) && !state.placed.some((each) => each.name === name))
      state.placed.push({ name, ...(isKept && { type: type as FieldType }) })
    return type === 'hidden' ? element : refilled(element, splitName(name, getInputType(state.endpoint)), state)
  })
}

/** Puts the form's `values` in each control that has no value of its own. */
export function fillHandWritten(fields: Child, state: FormState): Child {
  if (state.values === undefined) return fields

  return changeControls(fields, state, (element, name) => {
    const slot = slotAt(state.root, name)
    const value = slot && valueAt(state, slot)
    if (!slot || value === undefined || hasOwnValue(element)) return element

    const { tag, props } = element
    const kind = props.type === 'datetime-local' ? 'datetime' : props.type === 'date' ? 'date' : 'text'
    const isBareBox = props.type === 'checkbox' && props.value === undefined && value === true
    // These take a number as a program writes it, whatever the locale.
    const isPlain = (props.type === 'number' || props.type === 'range') && typeof value === 'number'
    const texts = isBareBox ? ['on'] : isPlain ? [String(value)] : textsOf(value, kind, slot, state.call)

    return new Markup(tag, {
      ...props,
      ...showing(texts, tag as string, props, slot.path),
      'data-filled': true,
      'data-instant': kind === 'datetime' && !state.typed ? instantOf(value) : undefined,
    })
  })
}

function hasOwnValue({ tag, props }: Markup): boolean {
  if (props.type === 'checkbox' || props.type === 'radio') return props.checked !== undefined
  return tag === 'select' ? hasChoice(props.children) : (props.value ?? props.children) !== undefined
}

function hasChoice(child: unknown): boolean {
  if (Array.isArray(child)) return child.some(hasChoice)
  return child instanceof Markup && (Boolean(child.props.selected) || hasChoice(child.props.children))
}

/** Changes each named control that no `Field` drew. */
function changeControls(fields: Child, state: FormState, change: (element: Markup, name: string) => Markup): Child {
  return changeElements(fields, (element) => {
    const { name, id, type } = element.props
    if (!/^(input|select|textarea)$/.test(element.tag as string) || typeof name !== 'string') return element

    const isOfField = typeof id === 'string' && id.startsWith(`${state.id}.`)
    return isOfField || /^(submit|button|image|reset)$/.test(type as string) ? element : change(element, name)
  })
}

function refilled({ tag, props }: Markup, path: string[], state: FormState): Markup {
  const name = nameOf(path)
  const isFirst = !state.places.has(name)
  const place = { name, label: undefined, id: (props.id as string | undefined) ?? idOf(state, path) }
  if (isFirst) state.places.set(name, place)

  const texts = props.disabled ? undefined : typedAt(state, path)
  const isInvalid = state.issues.some((issue) => placeOf(issue.name, [place]))
  return new Markup(tag, {
    ...props,
    ...(texts && showing(texts, tag as string, props, path)),
    ...(isFirst && { id: place.id }),
    ...(isInvalid && { 'aria-invalid': true }),
  })
}

function showing(texts: string[], tag: string, { type, value, children }: Props, path: string[]): Props {
  if (type === 'checkbox' || type === 'radio') return { checked: texts.includes(String(value ?? 'on')) }
  if (type === 'password' || type === 'file' || isSecret(path)) return { value: undefined }
  // Controls that share a name have a text each, and the first is not known from the second.
  if (tag !== 'select') return texts.length > 1 ? {} : { value: texts[0] ?? '' }

  const choose = ({ props }: Markup): Markup => {
    const text = String(props.value ?? [props.children].flat().join(''))
    return new Markup('option', { ...props, selected: texts.includes(text) })
  }
  return { children: changeElements(children as Child, (each) => (each.tag === 'option' ? choose(each) : each)) }
}

/** A tree with each element changed, also those that its components will give. */
function changeElements(child: Child, change: (element: Markup) => Markup): Child {
  const inside = (inner: unknown): Child => changeElements(inner as Child, change)

  if (child instanceof Promise) return child.then(inside) as Child
  if (child instanceof Dynamic) return new Dynamic((writer) => inside(child['~write'](writer)))
  if (!(child instanceof Markup))
    return typeof child === 'object' && child && Symbol.iterator in child ? Array.from(child, inside) : child

  const { tag, props } = child
  if (typeof tag === 'function') return new Markup((own: never, ctx: never) => inside(tag(own, ctx)), props)
  return change(props.children === undefined ? child : new Markup(tag, { ...props, children: inside(props.children) }))
}
