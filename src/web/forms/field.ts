import { isUnticked } from '../../contract/codec/text.ts'
import type { ArrayShape } from '../../contract/shape.ts'
import { merge } from '../css/merge.ts'
import { make } from '../html/make.ts'
import type { Child, Props } from '../html/node.ts'
import { translate } from '../pages/wording.ts'
import { type Captions, captionsOf, shownMark } from './captions.ts'
import { type Control, controls } from './controls.ts'
import { type ControlKind, kindOf } from './field-kinds.ts'
import type { FieldProps } from './field-types.ts'
import { type FormState, idOf, typedAt, valueAt } from './form-state.ts'
import { drawGroup } from './groups.ts'
import { looks } from './looks.ts'
import { isRequired } from './rules.ts'
import { itemOf, nameOf, type Slot } from './slots.ts'
import { optionsOf, textsOf } from './texts.ts'

/** A control with its label, hint and errors; or, for an object or a list, all the fields in it. */
export function drawField(state: FormState, slot: Slot, given: Partial<FieldProps> = {}): Child {
  const props = { ...state.propsFor?.(slot), ...given }
  const kind = kindOf(slot, props)
  if (kind === 'object' || kind === 'rows') return drawGroup(state, slot, kind, props)

  if (!Object.hasOwn(controls, kind)) {
    const types = Object.keys(controls).filter((each) => each !== 'json')
    throw new TypeError(`The field ${props.name} has the type ${kind}. Use one of: ${types.join(', ')}.`)
  }

  const control = controlOf(state, slot, kind, props)
  if (kind === 'hidden') return controls.hidden(control)

  const captions = captionsOf(state, slot, kind, props)
  const box = { class: merge(looks.field, props.class), 'data-filled': valueAt(state, slot) !== undefined }
  const isList = itemOf(slot) !== undefined
  const maySendNothing = kind === 'checkbox' || (kind === 'select' && isList)
  const mark = maySendNothing && !props.disabled && shownMark(slot)

  if (kind === 'radio' || (kind === 'checkbox' && isList)) return drawChoices(control, kind, captions, box, mark)

  const drawn = controls[kind]({ ...control, attributes: { ...ariaOf(captions), ...control.attributes } })
  const { id, label, labelAttributes, notes } = captions
  const labelled =
    kind === 'checkbox'
      ? make('label', { class: looks.choice }, [drawn, make('span', labelAttributes([looks.label]), label)])
      : [make('label', { for: id, ...labelAttributes([looks.label]) }, label), drawn]
  return make('div', box, [labelled, notes, mark])
}

function drawChoices(control: Control, kind: 'radio' | 'checkbox', captions: Captions, box: Props, mark: Child): Child {
  const { id, label, labelAttributes, notes, describedBy } = captions
  // ARIA has no invalid state for a plain group.
  const aria = kind === 'radio' ? { role: 'radiogroup', ...ariaOf(captions) } : { 'aria-describedby': describedBy }

  return make('fieldset', { ...box, id, tabindex: -1, ...aria }, [
    make('legend', labelAttributes([looks.label, 'mb-1.5']), label),
    make('div', { class: 'grid gap-1' }, controls[kind](control)),
    notes,
    mark,
  ])
}

function controlOf(state: FormState, slot: Slot, kind: ControlKind, props: Partial<FieldProps>): Control {
  const { name, type, label, hideLabel, hint, options, class: _, controlClass, children, placeholder, ...own } = props
  const { call } = state
  // A disabled control was not sent.
  const typed = own.disabled ? undefined : typedAt(state, slot.path)

  return {
    state,
    slot,
    texts: typed ?? textsOf(valueAt(state, slot), kind, slot, call),
    options: optionsOf(options, slot, call),
    classes: controlClass,
    attributes: {
      id: idOf(state, slot.path),
      name: nameOf(slot.path),
      required: mustBeFilled(slot, kind),
      ...(placeholder && { placeholder: translate(placeholder, call) }),
      ...own,
    },
  }
}

/** To leave a box unticked is an answer, and so is an empty list. */
function mustBeFilled(slot: Slot, kind: ControlKind): boolean {
  if (itemOf(slot)) return isRequired(slot) && Boolean((slot.members[0] as ArrayShape).minLength)
  return isRequired(slot) && !(kind === 'checkbox' && isUnticked(slot.members))
}

function ariaOf({ describedBy, isInvalid }: Captions): Props {
  return { 'aria-describedby': describedBy, 'aria-invalid': isInvalid || undefined }
}
