// The HTML validation attributes of a control. They are never stricter than the type, except for `required`.

import type { ArrayShape, BigintShape, NumberShape, StringShape } from '../../contract/shape.ts'
import type { Props } from '../html/node.ts'
import { type FieldSchema, getItemSchema, hasOnlyKinds, isInEveryMember, listKeys } from './field-schema.ts'
import { humanize, humanizePath } from './labels.ts'
import { usesDecimalPoint } from './numbers.ts'

/**
 * Whether the browser should require a field. A field inside an optional object, or in only some members of a union, is
 * checked by the server alone.
 */
export function isRequired({ parent, path, isOptional, isNullable }: FieldSchema): boolean {
  if (isOptional || isNullable) return false
  if (!parent) return true
  if (getItemSchema(parent)) return !(parent.members[0] as ArrayShape).minLength || isRequired(parent)
  return isInEveryMember(parent, path.at(-1) as string) && isRequired(parent)
}

export function getLengthAttributes(schema: FieldSchema): Props {
  const { minLength, maxLength } = getStringShape(schema) ?? {}
  return { minlength: minLength, maxlength: maxLength }
}

/**
 * Converts a `Pattern` to a `pattern` attribute, if possible. Browsers match the whole text with the `v` flag, but a
 * `Pattern` matches any part of the text with the `u` flag.
 */
export function getPatternAttribute(schema: FieldSchema): string | undefined {
  const [source] = getStringShape(schema)?.patterns ?? []
  if (source === undefined || /&&|--/.test(source) || !isValidPattern(source, 'u') || !isValidPattern(source, 'v'))
    return undefined
  return /^\^[^|]*[^|\\]\$$/.test(source) ? source : `[\\s\\S]*(?:${source})[\\s\\S]*`
}

/**
 * Returns the attributes of a number input. Browsers parse `type="number"` in their own locale and not in the page's,
 * so a text input is used where the two could disagree.
 */
export function getNumberAttributes(schema: FieldSchema, locale: string): Props {
  const shape = schema.members.length === 1 ? (schema.members[0] as NumberShape | BigintShape) : undefined
  const { min, max } = shape ?? {}
  const isBigint = hasOnlyKinds(schema, 'bigint')
  const isInteger = isBigint || (shape?.kind === 'number' && shape.integer)

  if (!isBigint && (isInteger || usesDecimalPoint(locale)))
    return { type: 'number', min, max, step: isInteger ? 1 : 'any' }
  // The numeric keypads of phones have no minus sign, so they are used only if the number cannot be negative.
  return { type: 'text', inputmode: Number(min) >= 0 && (isInteger ? 'numeric' : 'decimal') }
}

/**
 * Chooses `autocomplete`, which tells a password manager whether to fill in a saved password or to suggest a new one.
 */
export function choosePasswordAutocomplete({ path, parent }: FieldSchema, functionName: string): string {
  const name = humanizePath(path)
  const isNew = (words: string): boolean => /\b(new|confirm\w*|repeat\w*|again)\b/i.test(words)
  const siblings = (parent ? listKeys(parent) : []).map(humanize).filter((words) => /pass/i.test(words))

  if (/\bsecret/i.test(name)) return 'off'
  if (/\b(current|old)\b/i.test(name)) return 'current-password'
  if (isNew(name)) return 'new-password'
  if (siblings.some(isNew))
    return siblings.some((words) => /\bnew\b/i.test(words)) ? 'current-password' : 'new-password'
  return /\b(sign ?up|register|join|create|add|reset|set|change)\b/i.test(humanize(functionName))
    ? 'new-password'
    : 'current-password'
}

function getStringShape({ members }: FieldSchema): StringShape | undefined {
  return members.length === 1 && members[0]?.kind === 'string' ? members[0] : undefined
}

function isValidPattern(source: string, flags: string): boolean {
  try {
    return Boolean(new RegExp(source, flags))
  } catch {
    return false
  }
}
