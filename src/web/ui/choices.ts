import { reservedFields } from '../browser/protocol.ts'
import { make } from '../html/make.ts'
import type { Child, Props } from '../html/node.ts'
import { checkArray } from './check-array.ts'

type Value = string | number | boolean

export type Choice = string | number | { value: Value; label: string; disabled?: boolean | undefined }

export type Chosen = Value | readonly Value[] | null | undefined

export interface NormalizedChoice {
  value: string
  label: string
  disabled: boolean
  isSelected: boolean
  /** Marks a choice that was added for the chosen value. */
  'data-unlisted'?: true
}

export function normalizeChoices(choices: readonly Choice[], chosen: Chosen): NormalizedChoice[] {
  checkArray(choices, 'The options of a <Select> or <RadioGroup>')
  const texts = [chosen ?? []].flat().map(String)

  const all = choices.map((choice) => {
    const { value, label, disabled = false } = typeof choice === 'object' ? choice : { value: choice, label: choice }
    const isSelected = texts.includes(String(value))
    // A browser does not submit a disabled option, so the chosen option is never disabled.
    return { value: String(value), label: String(label), disabled: disabled && !isSelected, isSelected }
  })
  // A value that is not among the options, such as an archived owner, would be replaced by another value.
  const unlisted = texts.filter((text) => text !== '' && !all.some(({ value }) => value === text))
  const added = { disabled: false, isSelected: true, 'data-unlisted': true } as const
  return [...all, ...unlisted.map((value) => ({ value, label: value, ...added }))]
}

/**
 * Renders a hidden input that tells the server that the control was in the form. A browser submits nothing for an
 * unchecked checkbox or an empty multiple select.
 */
export function renderPresenceField({ name, disabled, form }: Props): Child {
  return Boolean(name) && !disabled && make('input', { type: 'hidden', name: reservedFields.shown, value: name, form })
}
