import { merge } from '../css/merge.ts'
import { looks } from '../forms/looks.ts'
import type { ClassValue } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import { type Child, Dynamic, type Props } from '../html/node.ts'
import { idFor, textOf } from './ids.ts'

/** What every control takes. `class` is for its outermost element, and any other prop is for the control itself. */
export interface Captions {
  /** Without one, give the control an `aria-label` or a `Label`. */
  label?: Child
  hint?: Child
  /** Marks it as invalid, and says why. A `Form` does this by itself. */
  error?: string | undefined
  controlClass?: ClassValue
}

interface ControlProps extends Captions {
  id?: string | null | undefined
  name?: string | null | undefined
  class?: ClassValue
  'aria-describedby'?: string | null | undefined
}

export interface Drawing {
  /** The caller's attributes, with those that tie the control to its captions. */
  attributes: Props
  label: Child
  /** The caller's `controlClass`. */
  controlClass: ClassValue
  /** The caller's `class`, unless a box around the control has taken it. */
  outerClass: ClassValue
}

/** A control under its label, with its hint and the place where a `Form` shows its errors. */
export function captioned(props: ControlProps, draw: (drawing: Drawing) => Child): Child {
  return annotated(props, (drawing) => [
    drawing.label && make('label', { for: drawing.attributes.id, class: looks.label }, drawing.label),
    draw(drawing),
  ])
}

/** The same, for a control that draws its label itself. */
export function annotated(props: ControlProps, draw: (drawing: Drawing) => Child): Child {
  const { label, hint, error, controlClass, class: classes, ...own } = props
  if (!label && !hint && !error) return draw({ attributes: own, label, controlClass, outerClass: classes })

  return new Dynamic((writer) => {
    const id = own.id ?? idFor(writer, 'field', own.name ?? textOf(label))
    const notes = [own['aria-describedby'], hint && `${id}_hint`, `${id}_error`].filter(Boolean).join(' ')
    const attributes = { 'aria-invalid': error ? true : undefined, ...own, id, 'aria-describedby': notes }
    const place = { id: `${id}_error`, 'data-error': own.name, 'data-label': textOf(label) || own.name, hidden: !error }

    return make('div', { class: merge(looks.field, classes) }, [
      draw({ attributes, label, controlClass, outerClass: undefined }),
      hint && make('p', { id: `${id}_hint`, class: looks.hint }, hint),
      make('p', { ...place, class: looks.error }, error),
    ])
  })
}

/** After a success, a `Form` empties its controls, but for those that were given a value to edit. */
export function filledBy(value: unknown): Props {
  return { 'data-filled': value !== undefined && value !== null }
}
