// This folder renders HTML forms from a function's parameter types, and reads the submitted forms.
//
// Rendering: `Form` describes each input as a `FieldSchema`, `chooseFieldKind` picks a control for it, and
// `renderField` adds the label, hint and errors. Reading: `readForm` converts what a person typed, such as local
// numbers and times, into the text that the function's decoder expects. `toFormErrors` maps a failure back to the
// fields.

import { digest } from '../../server/core/app/secrets.ts'
import type { ClassValue } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import { type Child, Dynamic, type Markup } from '../html/node.ts'
import type { Writer } from '../html/writer.ts'
import type { ArgumentsOf, Callable } from '../pages/arguments.ts'
import { ActionCall } from '../pages/call.ts'
import { bindCall } from '../pages/call-attributes.ts'
import { getRenderState, type PageRendering, requirePageRendering } from '../pages/page-rendering.ts'
import { swapInResult } from '../pages/server-swap.ts'
import type { FieldName, FieldProps, Filling, InputOf, PartialInput } from './field-types.ts'
import { type FormElementOptions, renderFormElement } from './form-element.ts'
import { createFormState } from './form-state.ts'
import { type RedrawableForm, renderRedraw, writeRedrawSource } from './redraw-sources.ts'
import { settleDerivedValues } from './settle-values.ts'
import { getSourceForm } from './source-form.ts'
import { getUnsavedAttributes } from './unsaved.ts'

type InputFor<Action> = InputOf<
  Action extends { '~call': { open?: infer Open extends unknown[] | undefined } }
    ? NonNullable<Open>
    : ArgumentsOf<Action>
>

type FieldOf<Input> = <Name extends FieldName<Input> & string>(props: FieldProps<Name>) => Child

/** The props of `<Form>`. Any other prop becomes an attribute of the `<form>` element. */
export interface FormProps<Action = Callable> {
  /** The mutation or action to call. Wrap it in `call()` to bind arguments or to choose a target. */
  action: Action
  /** The initial values of the fields. */
  values?: NoInfer<string extends keyof InputFor<Action> ? object : Filling<InputFor<Action>>>
  /** Labels by field name. Leave list indexes out of the name, as in `items.price`. */
  labels?: Record<string, string>
  /** The text of the submit button. Default: `Submit` for a form without children, and no button otherwise. */
  submit?: string
  id?: string
  class?: ClassValue
  /** Turns off the browser's validation, so that only the server validates. */
  novalidate?: boolean
  /** Asks before unsaved changes are lost, and keeps them as a draft while the visitor signs in again. */
  warnUnsaved?: boolean
  /** Validates on the server when the visitor leaves a field, or while they type. Default: only on submit. */
  validate?: 'blur' | 'input' | undefined
  autocomplete?: 'on' | 'off'
  /**
   * The content of the form. A function receives the `Field` component, which renders one field, and the form's current
   * values. Default: a field for each input of the action.
   */
  children?: Child | ((Field: FieldOf<InputFor<Action>>, values: PartialInput<InputFor<Action>>) => Child)
}

/**
 * Renders a form that calls a function. The submitted fields are decoded by the function's parameter types. The form
 * also works without JavaScript.
 *
 * @example <Form action={addTodo}>{(Field) => <Field name="title" />}</Form>
 */
export function Form<Action extends Callable | { '~call': object }>(props: FormProps<Action>): Child {
  return new Dynamic((writer) => renderForm(props as unknown as FormProps, writer))
}

function renderForm(props: FormProps, writer: Writer): Child {
  const { action, values, labels, submit, validate, warnUnsaved, children, ...formAttributes } = props
  if (validate !== undefined && validate !== 'blur' && validate !== 'input')
    throw new TypeError(`<Form> has validate=${JSON.stringify(validate)}. Use "blur" or "input".`)
  if (validate) writer.requireScript('form-validation')
  const rendering = requirePageRendering(writer, '<Form>')
  const { call, submission } = rendering
  const plan = action instanceof ActionCall ? action['~call'].plan : { fn: action, values: [] }
  const { endpoint, binding, token, attributes } = bindCall(plan, make('form', {}), writer, '<Form>')

  const id = formAttributes.id ?? chooseFormId(`form-${digest(endpoint.name, binding.values).slice(0, 8)}`, rendering)
  const redrawable: RedrawableForm = {
    id,
    endpoint,
    scope: writer.scope,
    render: (target, submitted) =>
      settleDerivedValues(submitted, target, (current, settledValues) => {
        const basics = { id, endpoint, boundCount: binding.values.length, values, labels, submitted }
        const state = createFormState({ ...basics, call: (current.rendering as PageRendering).call })
        const identity = { ownId: formAttributes.id, boundValues: binding.values }
        const unsaved = warnUnsaved && getUnsavedAttributes(state, identity, current)
        const all = { ...formAttributes, ...attributes, ...unsaved, 'data-validate': validate }
        const options = { token, submit, children, attributes: all, writeSource, settledValues } as FormElementOptions
        return { state, form: renderFormElement(state, options, current) }
      }),
  }
  let source: string | undefined
  const writeSource = (): string => (source ??= writeRedrawSource(redrawable, rendering))

  const { redraw } = getRenderState(call.exchange)
  if (redraw?.submitted.form === id) return renderRedraw(redrawable, redraw, call, rendering.site)

  const submitted = submission?.form === id ? submission : undefined
  if (submitted && !submitted.result) submitted.isShown = true
  const form = redrawable.render(writer, submitted)
  return submitted?.result && submitted.result.id === undefined ? swapInResult(form as Markup, writer) : form
}

/**
 * Chooses the id of a form. Identical forms on one page are numbered. When a form's own action renders the form again,
 * the form keeps its number, because otherwise two forms would share an id.
 */
function chooseFormId(base: string, rendering: PageRendering): string {
  const id = rendering.createUniqueId(base)
  const sourceId = rendering.collectsHead ? undefined : getSourceForm(rendering.call.exchange).id
  return id === base && sourceId?.match(/^(.*)-\d+$/)?.[1] === base ? sourceId : id
}
