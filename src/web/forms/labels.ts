import { translate } from '../../server/core/call/i18n.ts'
import type { FormLabels } from '../browser/form-issues.ts'
import { type FieldSchema, isIndex } from './field-schema.ts'
import type { FormState } from './form-state.ts'

/** Returns the translated label of a field: its `label` prop, or its entry in `labels`, or else its name as words. */
export function getLabel(
  { labels, call }: FormState,
  { path, parent }: FieldSchema,
  ownLabel: string | undefined,
): string {
  const name = path.filter((key) => !isIndex(key)).join('.')
  const label = translate(
    ownLabel ?? (Object.hasOwn(labels, name) ? labels[name] : undefined) ?? humanizePath(path),
    call,
  )

  const isInTuple = parent?.members.some(({ kind }) => kind === 'tuple')
  return isInTuple && ownLabel === undefined ? `${label} #${Number(path.at(-1)) + 1}` : label
}

export function translateLabels({ labels, call }: FormState): FormLabels {
  return Object.entries(labels).flatMap(([name, label]): FormLabels => (label ? [[name, translate(label, call)]] : []))
}

/** Returns the last key of a path that is not an index, as words. */
export function humanizePath(path: (string | number)[]): string {
  return humanize(path.map(String).findLast((key) => !isIndex(key)) ?? '')
}

/** `firstName` and `first_name` become `First name`, and `homeURL` becomes `Home URL`. */
export function humanize(name: string): string {
  const words = name
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .split(/[\s_]+|(?<=\p{L})-(?=\p{L})/u)
    .filter(Boolean)
  const text = words
    .map((word, index) => (index > 0 && /^[A-Z][a-z\d]*$/.test(word) ? word.toLowerCase() : word))
    .join(' ')
  return text.charAt(0).toUpperCase() + text.slice(1)
}
