import { csrfProofFor } from '../../server/core/steps/csrf.ts'
import { isRepetition, placeOf, summaryLineOf } from '../browser/form-issues.ts'
import { ownFields } from '../browser/protocol.ts'
import { merge } from '../css/merge.ts'
import type { ClassValue } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import { type Child, type Component, type Props, raw } from '../html/node.ts'
import { type Writer, writeTree } from '../html/writer.ts'
import { translate } from '../pages/wording.ts'
import { drawField } from './field.ts'
import type { FieldProps } from './field-types.ts'
import type { FormState } from './form-state.ts'
import { drawInside } from './groups.ts'
import { fillHandWritten, followHandWritten } from './hand-written.ts'
import { looks } from './looks.ts'
import { senderOf, writeFormMark } from './senders.ts'
import { signSketch } from './sketches.ts'
import { keysOf, slotAt } from './slots.ts'

/** What a form has around its fields. */
export interface Frame {
  attributes: Props
  token: string | undefined
  submit: string | undefined
  children: Child | ((Field: Component<FieldProps>) => Child)
}

/** The `<form>` with all that is in it. */
export function drawFrame(state: FormState, frame: Frame, writer: Writer): Child {
  const { children } = frame
  const drawsItself = children === undefined || children === null
  const submit = frame.submit ?? (drawsItself ? 'Submit' : undefined)
  const own = typeof children === 'function' ? children(fieldOf(state)) : children
  const fields = drawsItself ? drawInside(state, state.root) : fillHandWritten(own, state)

  const anchor = writer.rendering.collectsHead ? undefined : senderOf(state.call.exchange).anchor
  if (!state.typed && !anchor) return element(state, { ...frame, submit }, fields, undefined)

  // The summary and the sketch come first, and tell of fields that are known only once they have been written.
  const written = writeTree(followHandWritten(fields, state), writer.rendering, writer.scope)
  return Promise.resolve(written).then((html) => {
    const placed = drawsItself ? undefined : state.placed
    const sketch = anchor && signSketch(state, { anchor, attributes: frame.attributes, submit, placed })
    return element(state, { ...frame, submit }, raw(html), sketch)
  }) as Child
}

function fieldOf(state: FormState): Component<FieldProps> {
  return function Field(props) {
    const slot = slotAt(state.root, props.name)
    if (!slot) {
      const names = keysOf(state.root).join(', ') || 'none'
      throw new TypeError(
        `The form for ${state.endpoint.name} has a field ${props.name}, but the function takes no such name. Use one of: ${names}.`,
      )
    }
    state.placed.push(props)
    return drawField(state, slot, props)
  }
}

function element(state: FormState, frame: Frame, fields: Child, sketch: string | undefined): Child {
  const { id, call } = state
  const { attributes, token, submit } = frame
  const own = {
    id,
    class: merge(looks.form, attributes.class as ClassValue),
    method: 'post',
    action: actionUrl(state),
    enctype: attributes['hx-encoding'],
  }

  return make('form', { ...attributes, ...own }, [
    make('input', { type: 'hidden', name: ownFields.form, value: writeFormMark({ id, sketch }) }),
    token && make('input', { type: 'hidden', name: ownFields.bound, value: token }),
    summaryOf(state),
    fields,
    submit !== undefined && make('button', { type: 'submit', class: looks.submit }, translate(submit, call)),
  ])
}

/** Only a query, so that it leads to the page that the form is on. */
function actionUrl({ endpoint: { name }, call: { exchange } }: FormState): string {
  const query = new URLSearchParams(exchange.request.target.split(/\?(.*)/s)[1])
  const proof = csrfProofFor(name, exchange)

  query.set(ownFields.action, name)
  if (proof) query.set(ownFields.proof, proof)
  return `?${query}`
}

/** It is always there, for the script to fill. */
function summaryOf({ issues, message, ...state }: FormState): Child {
  const places = [...state.places.values()]
  const isQuiet = isRepetition(issues, places)
  const lines = issues.map((issue) => {
    const place = placeOf(issue.name, places)
    const text = summaryLineOf(issue, place)
    return make('li', {}, place && !isQuiet ? make('a', { href: `#${place.id}` }, text) : text)
  })

  const shown = message === undefined ? { hidden: true } : { autofocus: true, 'data-quiet': isQuiet }
  return make('div', { 'data-summary': true, role: 'alert', tabindex: -1, ...shown, class: looks.summary }, [
    make('p', { class: 'font-semibold' }, message),
    make('ul', { class: 'grid list-disc gap-1 ps-5 not-empty:mt-2' }, lines),
  ])
}
