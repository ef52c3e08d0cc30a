// The HTML validation attributes of a control. They are never stricter than the type, except for `required`.

import type { ArrayShape, StringShape } from '../../contract/shape.ts'
import type { Props } from '../html/node.ts'
import { type FieldSchema, getItemSchema, isInEveryMember, listKeys } from './field-schema.ts'
import { humanize, humanizePath } from './labels.ts'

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
