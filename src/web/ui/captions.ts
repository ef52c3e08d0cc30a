import { merge } from '../css/merge.ts'
import { looks } from '../forms/looks.ts'
import type { ClassValue } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import { type Child, Dynamic, type Props } from '../html/node.ts'
import { createStableId, getTextContent } from './ids.ts'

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

export interface ControlRenderProps {
  /** The caller's attributes, with those that tie the control to its captions. */
  attributes: Props
  label: Child
  /** The caller's `controlClass`. */
  controlClass: ClassValue
  /** The caller's `class`, unless a box around the control has taken it. */
  outerClass: ClassValue
}

/** A control under its label, with its hint and the place where a `Form` shows its errors. */
export function renderLabeledField(props: ControlProps, renderControl: (control: ControlRenderProps) => Child): Child {
  return renderField(props, (control) => [
    control.label && make('label', { for: control.attributes.id, class: looks.label }, control.label),
    renderControl(control),
  ])
}

/** The same, for a control that draws its label itself. */
export function renderField(props: ControlProps, renderControl: (control: ControlRenderProps) => Child): Child {
  const { label, hint, error, controlClass, class: classes, ...rest } = props
  if (!label && !hint && !error) return renderControl({ attributes: rest, label, controlClass, outerClass: classes })

  return new Dynamic((writer) => {
    const id = rest.id ?? createStableId(writer, 'field', rest.name ?? getTextContent(label))
    const describedBy = [rest['aria-describedby'], hint && `${id}_hint`, `${id}_error`].filter(Boolean).join(' ')
    const attributes = { 'aria-invalid': error ? true : undefined, ...rest, id, 'aria-describedby': describedBy }
    const errorAttributes = {
      id: `${id}_error`,
      'data-error': rest.name,
      'data-label': getTextContent(label) || rest.name,
      hidden: !error,
    }

    return make('div', { class: merge(looks.field, classes) }, [
      renderControl({ attributes, label, controlClass, outerClass: undefined }),
      hint && make('p', { id: `${id}_hint`, class: looks.hint }, hint),
      make('p', { ...errorAttributes, class: looks.error }, error),
    ])
  })
}

/** After a success, a `Form` empties its controls, but for those that were given a value to edit. */
export function markFilled(value: unknown): Props {
  return { 'data-filled': value !== undefined && value !== null }
}
