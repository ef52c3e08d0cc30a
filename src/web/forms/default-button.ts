// The Enter key activates a form's first submit button, which must not be a button that adds or removes a row. An
// invisible button therefore comes before the rows, and stands in for the app's own first submit button.

import { reservedFields } from '../browser/protocol.ts'
import { make } from '../html/make.ts'
import { type Child, Dynamic, type Markup } from '../html/node.ts'
import { writeNote } from './control-notes.ts'
import type { FormState } from './form-state.ts'

const reservedNames: unknown[] = Object.values(reservedFields)

export function isOwnSubmitButton({ tag, props }: Markup, state: FormState): boolean {
  const submits = tag === 'button' ? (props.type ?? 'submit') === 'submit' : tag === 'input' && props.type === 'submit'
  const isOwn = !props['data-default-button'] && !reservedNames.includes(props.name)
  return submits && isOwn && (props.form ?? state.id) === state.id
}

/** Remembers a button if it is the first to be rendered. */
export function recordDefaultButton(button: Markup, state: FormState): Child {
  return new Dynamic(() => {
    state.defaultButton ??= button.props
    return button
  })
}

/** The app's button usually comes after the rows, so the stand-in waits until the rest of the form has been rendered. */
export function renderDefaultButton(state: FormState): Child {
  return new Dynamic(() => Promise.resolve().then(() => renderStandIn(state)))
}

function renderStandIn(state: FormState): Markup {
  const { name, value = '', disabled, formnovalidate } = state.defaultButton ?? {}
  // The name and the value travel in a note, so that a search for the app's button still finds only that button.
  const pressed = Buffer.from(String(value)).toString('base64url')
  const note = typeof name === 'string' &&
    !disabled && { name: reservedFields.note, value: writeNote(name, { pressed }) }

  const hidden = { class: 'sr-only', tabindex: -1, 'aria-hidden': true }
  return make('input', { type: 'submit', 'data-default-button': true, ...hidden, formnovalidate, ...note })
}
