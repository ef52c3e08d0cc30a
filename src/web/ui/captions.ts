import { formatIssueMessage } from '../browser/protocol.ts'
import { merge } from '../css/merge.ts'
import { findFormField } from '../forms/form-scope.ts'
import { formStyles } from '../forms/styles.ts'
import type { ClassValue } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import { type Child, Dynamic, type Props } from '../html/node.ts'
import type { Writer } from '../html/writer.ts'
import { translateAttribute, translateIfText, translateText } from './i18n.ts'
import { createRowControlId, createStableId, getTextContent } from './ids.ts'

/**
 * The props that every form control accepts. `class` goes on the outermost element, and other attributes go on the
 * control itself. A `label`, `hint`, `error`, `placeholder`, `title` or `aria-label` that is a string goes through the
 * app's `translate`. Options are data, and are not translated.
 */
export interface Captions {
  /** The control's label. If you omit it, give the control an `aria-label` or a `Label`. */
  label?: Child
  /** The help text below the control. */
  hint?: Child
  /** Marks the control as invalid, and shows this message. A `Form` does this automatically. */
  error?: string | undefined
  /** Classes for the control itself. `class` goes on the outermost element. */
  controlClass?: ClassValue
}

interface ControlProps extends Captions {
  id?: string | null | undefined
  name?: string | null | undefined
  class?: ClassValue
  'aria-describedby'?: string | null | undefined
}

/** What a `renderControl` callback receives. */
export interface ControlRenderProps {
  /** The caller's attributes, plus the id and ARIA attributes that link the control to its label, hint and error. */
  attributes: Props
  label: Child
  /** The caller's `controlClass`. */
  controlClass: ClassValue
  /** The caller's `class`, or undefined if a wrapper element already has it. */
  outerClass: ClassValue
}

/** Renders a field: the label, the control, the hint, and the element in which a `Form` shows errors. */
export function renderLabeledField(props: ControlProps, renderControl: (control: ControlRenderProps) => Child): Child {
  return renderField(props, (control) => [
    control.label && make('label', { for: control.attributes.id, class: formStyles.label }, control.label),
    renderControl(control),
  ])
}

/** Renders a field like `renderLabeledField`, for a control that renders its own label. */
export function renderField(props: ControlProps, renderControl: (control: ControlRenderProps) => Child): Child {
  const { label, hint, error, controlClass, class: classes, ...own } = props
  const rest = { ...own, ...translateAttributes(own) }
  if (!label && !hint && !error) return renderControl({ attributes: rest, label, controlClass, outerClass: classes })

  return new Dynamic((writer) => {
    const id =
      rest.id ??
      createRowControlId(writer, rest.name) ??
      createStableId(writer, 'field', rest.name ?? getTextContent(label))
    const labelText = (typeof label === 'string' ? translateText(label, writer) : getTextContent(label)) || rest.name
    const message = error ? translateText(error, writer) : findIssues(writer, rest.name, labelText ?? '')
    const describedBy = [rest['aria-describedby'], hint && `${id}_hint`, `${id}_error`].filter(Boolean).join(' ')
    const attributes = { 'aria-invalid': message ? true : undefined, ...rest, id, 'aria-describedby': describedBy }
    const errorAttributes = {
      id: `${id}_error`,
      'data-error': rest.name,
      'data-label': labelText,
      hidden: !message,
    }

    return make('div', { class: merge(formStyles.field, classes) }, [
      renderControl({ attributes, label: translateIfText(label), controlClass, outerClass: undefined }),
      hint && make('p', { id: `${id}_hint`, class: formStyles.hint }, translateIfText(hint)),
      make('p', { ...errorAttributes, class: formStyles.error }, message),
    ])
  })
}

/** Returns the messages for a control, when its form is rendered again after a failure without JavaScript. */
function findIssues(writer: Writer, name: unknown, label: string): string {
  const issues = findFormField(writer, name)?.state.issues.filter((issue) => issue.name === name) ?? []
  return issues.map(({ message }) => formatIssueMessage(label, message, false)).join(' ')
}

function translateAttributes(props: Props): Props {
  const names = ['placeholder', 'aria-label', 'title'].filter(
    (name) => typeof props[name] === 'string' && props[name] !== '',
  )
  return Object.fromEntries(names.map((name) => [name, translateAttribute(props[name] as string)]))
}

/** Marks a control that was given a value to edit, so that a `Form` does not clear it after a successful submit. */
export function markFilled(value: unknown): Props {
  return { 'data-filled': value !== undefined && value !== null }
}
