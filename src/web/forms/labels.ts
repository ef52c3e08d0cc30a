import { translate } from '../pages/wording.ts'
import type { FormState } from './form-state.ts'
import { isIndex, type Slot } from './slots.ts'

export function labelOf({ labels, call }: FormState, { path, parent }: Slot, given: string | undefined): string {
  const name = path.filter((key) => !isIndex(key)).join('.')
  const label = translate(given ?? (Object.hasOwn(labels, name) ? labels[name] : undefined) ?? wordsOf(path), call)

  const isInTuple = parent?.members.some(({ kind }) => kind === 'tuple')
  return isInTuple && given === undefined ? `${label} #${Number(path.at(-1)) + 1}` : label
}

/** The last name of a path, as words. */
export function wordsOf(path: (string | number)[]): string {
  return asWords(path.map(String).findLast((key) => !isIndex(key)) ?? '')
}

/** `firstName` and `first_name` become `First name`, and `homeURL` becomes `Home URL`. */
export function asWords(name: string): string {
  const words = name
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .split(/[\s_]+|(?<=\p{L})-(?=\p{L})/u)
    .filter(Boolean)
  const text = words
    .map((word, index) => (index > 0 && /^[A-Z][a-z\d]*$/.test(word) ? word.toLowerCase() : word))
    .join(' ')
  return text.charAt(0).toUpperCase() + text.slice(1)
}
