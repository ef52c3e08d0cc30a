// A browser's `<input type="number">` silently drops the characters that it does not expect, so that `12,50` becomes
// 1250. A number is therefore typed into a text input, and the server reads the text in the notation of the locale.

import { Invalid } from '../../contract/codec/invalid.ts'
import type { BigintShape, NumberShape } from '../../contract/shape.ts'
import { getLocale } from '../../server/core/call/i18n.ts'
import { type Child, Dynamic, type Props } from '../html/node.ts'
import { type NumberNote, renderNote } from './control-notes.ts'
import { type FieldSchema, getItemSchema, hasOnlyKinds, toFieldName } from './field-schema.ts'
import type { FormState } from './form-state.ts'
import { toNumber } from './input-texts.ts'
import { getDecimalSeparator } from './numbers.ts'

/** Returns the schema of a field's numbers, or undefined if the field takes anything but numbers or a list of them. */
export function findNumberSchema(schema: FieldSchema): FieldSchema | undefined {
  const item = getItemSchema(schema) ?? schema
  return hasOnlyKinds(item, 'number', 'bigint') ? item : undefined
}

export function isInteger({ members }: FieldSchema): boolean {
  return members.every((each) => each.kind === 'bigint' || (each.kind === 'number' && each.integer))
}

/** Returns the attributes of a text input that acts like a number input. `own` is the attributes that the app gave. */
export function getNumberAttributes({ call }: FormState, schema: FieldSchema, own: Props): Props {
  const shape = schema.members.length === 1 ? (schema.members[0] as NumberShape | BigintShape) : undefined
  const { min = shape?.min, max = shape?.max, step = isInteger(schema) ? 1 : 'any' } = own
  // The numeric keypads of phones have no minus sign, so they are used only if the number cannot be negative.
  const inputmode = own.inputmode ?? (Number(min ?? -1) >= 0 && (isInteger(schema) ? 'numeric' : 'decimal'))

  return {
    ...{ type: 'text', role: own.role ?? 'spinbutton', inputmode, min, max, step },
    ...{ 'aria-valuemin': min, 'aria-valuemax': max, 'data-number': getDecimalSeparator(getLocale(call)) },
  }
}

/** Loads the script for the arrow keys, and tells the server the limits that the app set as attributes. */
export function renderNumberSupport({ path }: FieldSchema, own: Props, initial: unknown): Child {
  const [min, max, step] = [own.min, own.max, own.step].map(toNumber)
  const base = step === undefined ? undefined : (min ?? toNumber(initial))

  return [
    new Dynamic((writer) => void writer.requireScript('number-inputs')),
    hasLimits(own) && !own.disabled && renderNote(toFieldName(path), { min, max, step, base }, own),
  ]
}

export function hasLimits({ min, max, step }: Props): boolean {
  return [min, max, step].some((limit) => toNumber(limit) !== undefined)
}

/** Checks a number in JavaScript notation against the limits of its input, as a browser would. */
export function checkLimits(text: string, { min, max, step, base = 0 }: NumberNote): string | Invalid {
  const number = Number(text)
  if (min !== undefined && number < min) return new Invalid(`must be at least ${min}`, 'min')
  if (max !== undefined && number > max) return new Invalid(`must be at most ${max}`, 'max')
  if (!step || step < 0) return text

  const isWhole = (steps: number): boolean => Math.abs(steps - Math.round(steps)) <= 1e-7 + Math.abs(steps) * 1e-15
  if (isWhole((number - base) / step)) return text
  return new Invalid(
    isWhole(base / step) ? `must be a multiple of ${step}` : `must be ${base} plus a multiple of ${step}`,
    'multipleOf',
  )
}
