import type { ClassValue } from './attribute-types.ts'

/** Flattens a `ClassValue` into a string of space-separated classes. */
export function joinClasses(value: ClassValue): string {
  if (typeof value === 'string') return value
  if (typeof value === 'function') throw new TypeError('A class is a function. Call it, as in css.flex().')
  if (typeof value !== 'object' || value === null) return ''

  let joined = ''
  for (const each of Array.isArray(value) ? value : listEnabled(value)) {
    const names = joinClasses(each)
    if (names) joined = joined ? `${joined} ${names}` : names
  }
  return joined
}

function listEnabled(switches: object): string[] {
  return Object.entries(switches).map(([name, isOn]) => (isOn ? name : ''))
}
