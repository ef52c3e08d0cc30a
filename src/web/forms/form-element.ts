import { translate } from '../../server/core/call/i18n.ts'
import { findIssueTarget, formatSummaryLine, isSummaryRedundant } from '../browser/form-issues.ts'
import { reservedFields } from '../browser/protocol.ts'
import { merge } from '../css/merge.ts'
import type { ClassValue } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import { type Child, type Component, type Props, raw } from '../html/node.ts'
import { type Writer, writeTree } from '../html/writer.ts'
import type { Callable } from '../pages/arguments.ts'
import type { PageRendering } from '../pages/page-rendering.ts'
import { writeFormAction } from '../pages/visitor-values.ts'
import { readCurrentValues } from './current-values.ts'
import { findSchema, listKeys } from './field-schema.ts'
import type { FieldProps } from './field-types.ts'
import { fillControls } from './fill-controls.ts'
import { checkNotNested, provideForm } from './form-scope.ts'
import type { FormState } from './form-state.ts'
import { renderObjectFields } from './groups.ts'
import { restoreHandWritten } from './hand-written.ts'
import { translateLabels } from './labels.ts'
import { renderPlacedField, renderRedrawControls } from './redraws.ts'
import { type DerivedValues, overlayValues } from './settle-values.ts'
import { signSnapshot } from './snapshots.ts'
import { getSourceForm, writeFormMarker } from './source-form.ts'
import { formStyles } from './styles.ts'
import { renderDraftNote } from './unsaved.ts'
import { keepUnshownBooleans } from './unshown-booleans.ts'

/** The attributes, the signed token and the content of a `<form>` element. */
export interface FormElementOptions {
  attributes: Props
  token: string | undefined
  submit: string | undefined
  children: Child | ((Field: Component<FieldProps>, values: unknown) => Child)
  /** Returns the text that tells the server how to redraw the form. */
  writeSource?: () => string
  /** Derived values, by field name, that replace the submitted values for the child function. */
  settledValues?: DerivedValues | undefined
}

/** Renders the `<form>` element and everything inside it. */
export function renderFormElement(state: FormState, options: FormElementOptions, writer: Writer): Child {
  checkNotNested(state, writer)
  const { children } = options
  const hasDefaultFields = children === undefined || children === null
  const submit = options.submit ?? (hasDefaultFields ? 'Submit' : undefined)
  const content = typeof children === 'function' ? callChildFunction(children, state, options) : children
  const fields = hasDefaultFields
    ? renderObjectFields(state, state.root)
    : provideForm(state, fillControls(content, state))
  const tagOptions = { ...options, submit, action: writeFormAction(state.endpoint, writer.rendering as PageRendering) }

  if (state.isRedraw) return renderFormContent(state, tagOptions, fields, undefined)

  const anchor = writer.rendering.collectsHead ? undefined : getSourceForm(state.call.exchange).anchor
  if (!state.submittedFields && !anchor) return renderFormTag(state, tagOptions, fields, undefined)

  // The error summary and the snapshot come before the fields in the HTML, but they describe those fields. The fields
  // are therefore rendered first.
  const written = writeTree(restoreHandWritten(fields, state), writer.rendering, writer.scope)
  return Promise.resolve(written).then((html) => {
    const placed = hasDefaultFields ? undefined : state.placed
    const snapshot = anchor && signSnapshot(state, { anchor, attributes: options.attributes, submit, placed })
    return renderFormTag(state, tagOptions, raw(html), snapshot)
  }) as Child
}

function callChildFunction(
  render: Extract<FormElementOptions['children'], Callable>,
  state: FormState,
  { settledValues }: FormElementOptions,
): Child {
  state.isReactive = render.length > 1
  return render(createFieldComponent(state), overlayValues(readCurrentValues(state), settledValues, state))
}

/** Creates the `Field` component that a form passes to its `children` function. */
function createFieldComponent(state: FormState): Component<FieldProps> {
  return function Field(props) {
    const schema = findSchema(state.root, props.name)
    if (!schema) {
      const names = listKeys(state.root).join(', ') || 'none'
      throw new TypeError(
        `The form for ${state.endpoint.name} has a field ${props.name}, but the function has no input with that name. Use one of: ${names}.`,
      )
    }
    return renderPlacedField(state, schema, props)
  }
}

function renderFormTag(
  state: FormState,
  options: FormElementOptions & { action: string },
  fields: Child,
  snapshot: string | undefined,
): Child {
  const { attributes, action } = options
  const labels = translateLabels(state)
  const formAttributes = {
    id: state.id,
    class: merge(formStyles.form, attributes.class as ClassValue),
    method: 'post',
    action,
    enctype: attributes['hx-encoding'],
    'data-labels': labels.length > 0 ? JSON.stringify(labels) : undefined,
  }

  return make('form', { ...attributes, ...formAttributes }, renderFormContent(state, options, fields, snapshot))
}

function renderFormContent(
  state: FormState,
  { attributes, token, submit, children, writeSource }: FormElementOptions,
  fields: Child,
  snapshot: string | undefined,
): Child {
  const { id, call } = state
  return [
    make('input', { type: 'hidden', name: reservedFields.form, value: writeFormMarker({ id, snapshot }) }),
    token && make('input', { type: 'hidden', name: reservedFields.bound, value: token }),
    renderErrorSummary(state),
    'data-unsaved' in attributes && renderDraftNote(state),
    children === undefined ? fields : keepUnshownBooleans(fields, state),
    submit !== undefined && make('button', { type: 'submit', class: formStyles.submit }, translate(submit, call)),
    renderRedrawControls(state, writeSource),
  ]
}

/** Renders the error summary. The element is present even without errors, so that the browser script can fill it. */
function renderErrorSummary(state: FormState): Child {
  const { issues, message } = state
  const labels = issues.length > 0 ? translateLabels(state) : []
  const renderedFields = [...state.renderedFields.values()]
  const isQuiet = isSummaryRedundant(issues, renderedFields)
  const lines = issues.map((issue) => {
    const field = findIssueTarget(issue.name, renderedFields)
    const text = formatSummaryLine(issue, field, labels)
    return make('li', {}, field && !isQuiet ? make('a', { href: `#${field.id}` }, text) : text)
  })

  const visibility = message === undefined ? { hidden: true } : { autofocus: true, 'data-quiet': isQuiet }
  return make('div', { 'data-summary': true, role: 'alert', tabindex: -1, ...visibility, class: formStyles.summary }, [
    make('p', { class: 'font-semibold' }, message),
    make('ul', { class: 'grid list-disc gap-1 ps-5 not-empty:mt-2' }, lines),
  ])
}
