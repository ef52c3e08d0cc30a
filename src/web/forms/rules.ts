// What a browser can check before it sends a form. It is never stricter than the type, save for `required`.
import type { ArrayShape, BigintShape, NumberShape, StringShape } from '../../contract/shape.ts'
import type { Props } from '../html/node.ts'
import { asWords, wordsOf } from './labels.ts'
import { usesPoint } from './numbers.ts'
import { isAll, isInEveryMember, itemOf, keysOf, type Slot } from './slots.ts'

/** Inside something that may be left out as a whole, or that a union may lack, only the server can tell. */
export function isRequired({ parent, path, isOptional, isNullable }: Slot): boolean {
  if (isOptional || isNullable) return false
  if (!parent) return true
  if (itemOf(parent)) return !(parent.members[0] as ArrayShape).minLength || isRequired(parent)
  return isInEveryMember(parent, path.at(-1) as string) && isRequired(parent)
}

export function lengthRules(slot: Slot): Props {
  const { minLength, maxLength } = stringOf(slot) ?? {}
  return { minlength: minLength, maxlength: maxLength }
}

/** A browser matches the whole text, with the flag `v`, where a `Pattern` matches any part of it, with `u`. */
export function patternOf(slot: Slot): string | undefined {
  const [source] = stringOf(slot)?.patterns ?? []
  if (source === undefined || /&&|--/.test(source) || !compiles(source, 'u') || !compiles(source, 'v')) return undefined
  return /^\^[^|]*[^|\\]\$$/.test(source) ? source : `[\\s\\S]*(?:${source})[\\s\\S]*`
}

/** A browser reads `type="number"` by its own locale and not the page's, so where the two could differ it is text. */
export function numberRules(slot: Slot, locale: string): Props {
  const shape = slot.members.length === 1 ? (slot.members[0] as NumberShape | BigintShape) : undefined
  const { min, max } = shape ?? {}
  const isBig = isAll(slot, 'bigint')
  const isWhole = isBig || (shape?.kind === 'number' && shape.integer)

  if (!isBig && (isWhole || usesPoint(locale))) return { type: 'number', min, max, step: isWhole ? 1 : 'any' }
  // The number pads of phones have no minus sign.
  return { type: 'text', inputmode: Number(min) >= 0 && (isWhole ? 'numeric' : 'decimal') }
}

/** Tells a password manager whether to fill in a known password or to offer a new one. */
export function passwordPurpose({ path, parent }: Slot, functionName: string): string {
  const name = wordsOf(path)
  const isNew = (words: string): boolean => /\b(new|confirm\w*|repeat\w*|again)\b/i.test(words)
  const siblings = (parent ? keysOf(parent) : []).map(asWords).filter((words) => /pass/i.test(words))

  if (/\bsecret/i.test(name)) return 'off'
  if (/\b(current|old)\b/i.test(name)) return 'current-password'
  if (isNew(name)) return 'new-password'
  if (siblings.some(isNew))
    return siblings.some((words) => /\bnew\b/i.test(words)) ? 'current-password' : 'new-password'
  return /\b(sign ?up|register|join|create|add|reset|set|change)\b/i.test(asWords(functionName))
    ? 'new-password'
    : 'current-password'
}

function stringOf({ members }: Slot): StringShape | undefined {
  return members.length === 1 && members[0]?.kind === 'string' ? members[0] : undefined
}

function compiles(source: string, flags: string): boolean {
  try {
    return Boolean(new RegExp(source, flags))
  } catch {
    return false
  }
}
