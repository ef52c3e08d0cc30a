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

/** The `Field` component of a form, which accepts only the names of that form's input. */
type FieldOf<Input> = <Name extends FieldName<Input> & string>(props: FieldProps<Name>) => Child

/** The props of `<Form>`. Any other prop becomes an attribute of the `<form>` element. */
export interface FormProps<Action = Callable> {
  /**
   * The action, or the mutation of the API, to call. Wrap it in `call()` to bind the first arguments or to choose a
   * target. Bound arguments are signed, and no field can override them.
   */
  action: Action
  /**
   * The initial values of the fields: any part of the function's input. They also fill your own controls, unless a
   * control has a value of its own. Default: none.
   *
   * A control that the visitor leaves alone saves exactly the value that it was given:
   *
   * - A string keeps its line breaks and spaces. A generated field becomes a text area for it.
   * - `''`, `null` and a missing optional value stay as they are. A plain `string` that is given `''` is not
   *   `required`.
   * - A value that is not among the `options`, or whose option is disabled, gets an option of its own.
   * - A `Date` keeps its millisecond, and a number stays even if it is outside `min`, `max` or `step`.
   * - Text that the input's type cannot show, such as `09:30Z` for a time, gets a text input.
   * - A list keeps its order. In a changed list of checkboxes, an item stays if its checkbox is disabled or missing.
   * - A disabled control keeps its value, also inside a disabled `<fieldset>`.
   * - A required `boolean` that is `true` and has no control stays `true`, unless the visitor had unchecked it.
   *
   * Where the control's text is not enough, the form carries the value in a hidden field named `_kingpost-note`. It is
   * validated like any input, and a visitor can change it. Bind a value that must be trusted.
   *
   * These values are not kept:
   *
   * - A password or a file, which is never written into the page.
   * - Any other value that has no control. Add `<Field type="hidden">` for it.
   * - The value of a control that a script disables later, except a checkbox.
   * - The absence of an optional boolean parameter. Its unchecked box is `false`, because its default may be `true`.
   */
  values?: NoInfer<string extends keyof InputFor<Action> ? object : Filling<InputFor<Action>>>
  /**
   * Labels by field name. Leave list indexes out of the name, as in `items.price`. The labels also name the errors of
   * your own controls. Default: each field's name as words.
   */
  labels?: Record<string, string>
  /** The text of the submit button. Default: `Submit` for a form without children, and no button otherwise. */
  submit?: string
  /**
   * Set `id` when an action inserts a form, and the page already has one with the same action and arguments. Default:
   * made from the action and its bound arguments.
   */
  id?: string
  /** Classes for the `<form>`. They override the default classes that they conflict with. */
  class?: ClassValue
  /** Turns off the browser's validation, so that only the server validates. A half-typed date is still refused. */
  novalidate?: boolean
  /**
   * Asks before unsaved changes are lost, and keeps them as a draft while the visitor signs in again. It needs
   * JavaScript. Default: false.
   *
   * A form has unsaved changes while its fields or rows differ from what it started with or last saved. The form asks
   * when the visitor leaves the page, or closes the dialog, sheet, popover or drawer around it. If the visitor agrees,
   * the saved values come back. Values that the browser itself fills in on Back count as unsaved changes.
   *
   * When a call finds that the session has expired, the form keeps a draft in the tab's `sessionStorage`, and the
   * visitor goes to `signInPage`. When the form appears again, it restores the changed fields and lists, says so, and
   * opens its dialog. A redraw that had failed is repeated. Nothing is submitted until the visitor submits.
   *
   * - A draft returns only to the same `ctx.user.id`. With no user there is no draft, and the form asks instead.
   * - The page's URL, the function and the `id` prop must be the same.
   * - So must the record: the bound arguments, `values.id`, and hidden or read-only fields. If a form from an action
   *   has no id, or the page has an identical form, the initial values must be the same too.
   * - Files are not kept. Neither are passwords, fields named like `password` or `secret`, and fields whose
   *   `autocomplete` is for a password, a one-time code or a card.
   * - The draft is deleted when it is restored, when another user opens such a form in the tab, or when the tab closes.
   */
  warnUnsaved?: boolean
  /**
   * Validates on the server before the submit. Default: only on submit.
   *
   * - `blur` checks a field when the visitor leaves it, and also during typing while the form shows an error.
   * - `input` also checks whenever typing pauses for 250 ms.
   *
   * Errors show only for the fields that the visitor has touched. An error that the function itself returned stays
   * until its field is edited. If a check fails, as it does without a network, nothing is shown until the submit.
   *
   * A check is a dry run: a call that stops just before the function, with `ctx.isDryRun` set.
   *
   * | Part | In a dry run |
   * |---|---|
   * | CSRF, `authenticate`, `auth`, `roles`, `authorize`, signed arguments | They apply as usual. |
   * | Rate limits | Dry runs have a second allowance of the same size, so typing cannot use up the submit. |
   * | Middleware | `next()` always rejects, so a transaction rolls back. Valid input rejects with `DRY_RUN`. |
   * | Hooks | `error` and `after` run only if the call is refused. A plugin with `around` always gets `after`. |
   * | Files | A validator gets only `name`, `type` and `size`. One that reads the content waits for the submit. |
   * | Idempotency keys and the cache | They are not used. |
   */
  validate?: 'blur' | 'input' | undefined
  /** Whether the browser may fill in the fields. Default: `on`. */
  autocomplete?: 'on' | 'off'
  /**
   * The content of the form. Default: a field for each input of the action.
   *
   * A function receives the `Field` component, which renders one field, and the form's current values. The values start
   * as `values`, and follow each redraw. A value that is missing or has the wrong type is left out, and a row keeps its
   * index. `validate` has not run on them.
   *
   * Your own `<input>`, `<select>` or `<textarea>` is read by its `name`. After a failure it keeps its text and gets
   * `aria-invalid`, and its message shows in the summary.
   */
  children?: Child | ((Field: FieldOf<InputFor<Action>>, values: PartialInput<InputFor<Action>>) => Child)
}

/**
 * Renders a form that calls a function. The submitted fields are decoded by the function's parameter types.
 *
 * - A success resets the form, except for text that was typed during the call. Fields that `values` filled keep what
 *   was saved. A returned `File` is downloaded, and the form keeps its text.
 * - Validation issues have status 422. Each shows by its field, and in a summary that is announced and links to the
 *   fields. An error clears when its field gets a value that the browser accepts. A password is never sent back.
 * - A failure without issues keeps its status, and shows in the summary. With JavaScript, a 5xx failure is a toast.
 * - Enter presses your first submit button, never a row's button.
 * - A second submit during the call is dropped. While a redirect's page loads, an unchanged form makes no second call
 *   for a minute, and after 5 seconds a submit loads that page again.
 * - An invalid field in a closed accordion, `<details>`, tab, dialog or popover is revealed and focused. An invalid
 *   field that is hidden in another way is named in the summary.
 * - An upload fires `kingpost:upload` on the form, with `{ loaded, total }` as its `detail`.
 *
 * Without JavaScript, the form posts to its own page. A failure, a change of rows or returned markup renders the page
 * again, and any other success redirects to the page. These things differ:
 *
 * - Nothing stops a double click, or a reload of a result, from calling twice.
 * - An invalid field is revealed only in an accordion, a `<details>` or a tab.
 * - Passwords and files must be given again after a failure or a change of rows.
 * - After a failure, a dialog, sheet or accordion item around the form is open again, but a popover is not.
 * - A change of rows passes the function's guards and counts against its rate limit, though the function does not run.
 * - With more than `limits.formRows` added rows, a failure or a change of rows gets the error page with status 413.
 *   Valid input is still saved.
 * - Updates of other targets, and appended or prepended markup, show only if the page itself renders them.
 * - After a failure, a form that an action returned is rendered again from its fields alone.
 * - An upload that is refused before it is read, for its size or by a guard, gets the error page.
 *
 * These words go through the app's `translate`: `Submit`, `Add`, `Remove`, `Upload`, `Update`, `Yes`, `No`, `optional`,
 * `The form`, `Please correct the following.`, `Choose the file again.`, `Discard your unsaved changes?`,
 * `Your unsaved changes were restored.` and `Write the number again, with only digits and a decimal point.`
 *
 * @example
 * ```tsx
 * import { Form, toast } from 'kingpost/html'
 *
 * const addTodo = (todo: { title: string }) => toast(`Added ${todo.title}.`)
 *
 * export const form = <Form action={addTodo} submit="Add">{(Field) => <Field name="title" />}</Form>
 * ```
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
