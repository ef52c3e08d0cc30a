import type { ClassValue } from './attribute-types.ts'

/** Flattens a `ClassValue` into a string of space-separated classes. */
export function joinClasses(value: ClassValue): string {
  if (typeof value === 'string') return value
  if (typeof value === 'function') throw new TypeError('A class is a function. Call it, as in css.flex().')
  if (typeof value !== 'object' || value === null) return ''

  const names = Array.isArray(value)
    ? value.map(joinClasses)
    : Object.entries(value).map(([name, isOn]) => (isOn ? name : ''))
  return names.filter(Boolean).join(' ')
}
