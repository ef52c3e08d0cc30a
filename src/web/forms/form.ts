import { digest } from '../../server/core/sessions/secrets.ts'
import type { ClassValue } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import { type Child, Dynamic, type Markup } from '../html/node.ts'
import type { Writer } from '../html/writer.ts'
import type { ArgumentsOf, Callable } from '../pages/arguments.ts'
import { ActionCall } from '../pages/call.ts'
import { bindCall } from '../pages/call-attributes.ts'
import { type PageRendering, pageOf } from '../pages/page-rendering.ts'
import { swapInResult } from '../pages/placing.ts'
import type { FieldName, FieldProps, Filling, InputOf } from './field-types.ts'
import { createFormState } from './form-state.ts'
import { type FormElementOptions, renderFormElement } from './frame.ts'
import { getSourceForm } from './senders.ts'

type InputFor<Action> = InputOf<
  Action extends { '~call': { open?: infer Open extends unknown[] | undefined } }
    ? NonNullable<Open>
    : ArgumentsOf<Action>
>

type FieldOf<Input> = <Name extends FieldName<Input> & string>(props: FieldProps<Name>) => Child

/** Any other prop is an attribute of the `<form>`. */
export interface FormProps<Action = Callable> {
  /** A mutation or an action, or a `call` of one, for bound arguments and a target. */
  action: Action
  /** What the fields begin with. */
  values?: NoInfer<string extends keyof InputFor<Action> ? object : Filling<InputFor<Action>>>
  /** By the field's name, with no index: `items.price`. */
  labels?: Record<string, string>
  /** The text of the button. Default: `Submit` if the form draws itself, and else there is none. */
  submit?: string
  id?: string
  class?: ClassValue
  /** Leaves all checking to the server. */
  novalidate?: boolean
  autocomplete?: 'on' | 'off'
  /** Default: a field for all that the function takes. A function is given the component for placing one. */
  children?: Child | ((Field: FieldOf<InputFor<Action>>) => Child)
}

/**
 * A form for a function. Its fields are decoded by that function's types, and it works with no script too.
 *
 * @example <Form action={addTodo}>{(Field) => <Field name="title" />}</Form>
 */
export function Form<Action extends Callable | { '~call': object }>(props: FormProps<Action>): Child {
  return new Dynamic((writer) => renderForm(props as unknown as FormProps, writer))
}

function renderForm({ action, values, labels, submit, children, ...formAttributes }: FormProps, writer: Writer): Child {
  const rendering = pageOf(writer, '<Form>')
  const { call, submission } = rendering
  const plan = action instanceof ActionCall ? action['~call'].plan : { fn: action, values: [] }
  const { endpoint, binding, token, attributes } = bindCall(plan, make('form', {}), writer, '<Form>')

  const id = formAttributes.id ?? chooseFormId(`form-${digest(endpoint.name, binding.values).slice(0, 8)}`, rendering)
  const submitted = submission?.form === id ? submission : undefined
  const state = createFormState({ id, endpoint, boundCount: binding.values.length, call, values, labels, submitted })
  const options = { token, submit, children, attributes: { ...formAttributes, ...attributes } }

  if (submitted && !submitted.result) submitted.isShown = true
  const form = renderFormElement(state, options as FormElementOptions, writer)
  return submitted?.result && submitted.result.id === undefined ? swapInResult(form as Markup, writer) : form
}

/** Like forms on a page are numbered. One that its own action draws again keeps its number, or two would share an id. */
function chooseFormId(base: string, rendering: PageRendering): string {
  const id = rendering.uniqueId(base)
  const sourceId = rendering.collectsHead ? undefined : getSourceForm(rendering.call.exchange).id
  return id === base && sourceId?.match(/^(.*)-\d+$/)?.[1] === base ? sourceId : id
}
