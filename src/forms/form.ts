import { ownFields, sentenceOf } from '../browser/protocol.ts'
import { digest } from '../core/secrets.ts'
import { csrfProofFor } from '../core/steps/csrf.ts'
import { merge } from '../css/merge.ts'
import type { ClassValue } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import { type Child, type Component, Dynamic, raw } from '../html/node.ts'
import { type Writer, writeTree } from '../html/writer.ts'
import type { ArgumentsOf, Callable } from '../pages/arguments.ts'
import { ActionCall, bindCall } from '../pages/call.ts'
import { pageOf } from '../pages/page-rendering.ts'
import { placeResult } from '../pages/placing.ts'
import { translate } from '../pages/wording.ts'
import { drawField, drawInside } from './field.ts'
import type { FieldName, FieldProps, Filling, InputOf } from './field-types.ts'
import type { FormState } from './form-state.ts'
import { looks } from './looks.ts'
import { rootOf, slotAt } from './slots.ts'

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
  return new Dynamic((writer) => drawForm(props as unknown as FormProps, writer))
}

function drawForm({ action, values, labels = {}, submit, children, ...own }: FormProps, writer: Writer): Child {
  const rendering = pageOf(writer, '<Form>')
  const { call, submission } = rendering
  const plan = action instanceof ActionCall ? action['~call'].plan : { fn: action, values: [] }
  const { endpoint, binding, token, attributes } = bindCall(plan, make('form', {}), writer, '<Form>')

  const id = own.id ?? rendering.uniqueId(`form-${digest(endpoint.name, binding.values).slice(0, 8)}`)
  const sent = submission?.form === id ? submission : undefined
  const root = rootOf(endpoint, binding.values.length)
  const state: FormState = {
    id,
    root,
    call,
    values,
    labels,
    typed: sent?.fields,
    issues: sent?.issues ?? [],
    drawn: new Map(),
  }

  const Field: Component<FieldProps> = (field) => {
    const slot = slotAt(root, field.name)
    if (!slot)
      throw new TypeError(
        `The form for ${endpoint.name} has a field ${field.name}, but the function takes no such name.`,
      )
    return drawField(state, slot, field)
  }
  const fields = typeof children === 'function' ? children(Field as never) : (children ?? drawInside(state, root))
  const text = submit ?? (children === undefined ? 'Submit' : undefined)

  const frame = (inside: Child): Child =>
    make(
      'form',
      {
        ...own,
        id,
        class: merge(looks.form, own.class),
        method: 'post',
        action: actionUrl(endpoint.name, state),
        enctype: attributes['hx-encoding'],
        ...attributes,
      },
      [
        make('input', { type: 'hidden', name: ownFields.form, value: plan.swap ? id : `${id} refresh` }),
        token && make('input', { type: 'hidden', name: ownFields.bound, value: token }),
        summaryOf(state, sent?.message),
        inside,
        text !== undefined && make('button', { type: 'submit', class: looks.submit }, translate(text, call)),
      ],
    )

  if (sent?.result && sent.result.id === undefined)
    return placeResult(frame(fields) as ReturnType<typeof make>, rendering)
  if (!sent || sent.result) return frame(fields)

  // The summary comes first, and names the fields by the labels that they turn out to have.
  sent.isShown = true
  return Promise.resolve(writeTree(fields, rendering, writer.scope)).then((html) => frame(raw(html))) as Child
}

/** Only a query, so that it leads to the page that the form is on. */
function actionUrl(name: string, { call }: FormState): string {
  const query = new URLSearchParams(call.exchange.request.target.split(/\?(.*)/s)[1])
  const proof = csrfProofFor(name, call.exchange)

  query.set(ownFields.action, name)
  if (proof) query.set(ownFields.proof, proof)
  return `?${query}`
}

/** It is always there, for the script to fill. */
function summaryOf({ id, issues, drawn }: FormState, message: string | undefined): Child {
  const items = issues.map((issue) => {
    const holders = [...drawn.keys()].filter((name) => `${issue.name}.`.startsWith(`${name}.`))
    const name = holders.sort((one, other) => other.length - one.length)[0]
    const text = sentenceOf(drawn.get(name ?? '') ?? issue.name, issue.message, true)
    return make('li', {}, name === undefined ? text : make('a', { href: `#${id}.${name}` }, text))
  })

  const isShown = message !== undefined
  return make(
    'div',
    { 'data-summary': true, role: 'alert', tabindex: -1, hidden: !isShown, autofocus: isShown, class: looks.summary },
    [
      make('p', { class: 'font-medium' }, message),
      make('ul', { class: 'list-inside list-disc not-empty:mt-1' }, items),
    ],
  )
}
