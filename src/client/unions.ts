import { getFieldPlan, getItemPlan, isRecord } from './containers.ts'
import { restoresBigints, restoresBytes, restoresTuples, restoresUrls } from './features.ts'
import type { Plan, UnionPlan } from './plan.ts'

/** Finds the union member that a JSON value belongs to, and returns that member's plan. */
export function chooseMember({ union }: UnionPlan, json: unknown, plans: Plan[]): Plan {
  // Match results are cached for each named type. Otherwise nested unions would take time exponential in their depth.
  let cache: Map<unknown, boolean>[]
  let isExact: boolean

  function find(exactly: boolean): Plan | undefined {
    cache = []
    isExact = exactly
    return union.find(([test]) => matches(test, json))?.[1]
  }

  function matches(test: Plan, value: unknown): boolean {
    if (!test) return true
    if (typeof test === 'number') {
      cache[test] ??= new Map()
      const known = cache[test]
      if (!known.has(value)) known.set(value, matches(plans[test] as Plan, value))
      return known.get(value) as boolean
    }
    if (typeof test === 'string')
      return typeof value === 'string' ? matchesStringKind(test, value) : typeof value === test
    if ('is' in test) return value === test.is
    if ('union' in test) return test.union.some(([member]) => matches(member, value))
    if ('list' in test) {
      if (!Array.isArray(value) || value.length < (test.least ?? 0)) return false
      return value.every((item, index) =>
        matches(restoresTuples ? getItemPlan(test, index, value.length) : test.list, item),
      )
    }
    if (!('fields' in test && isRecord(value))) return false

    const keys = Object.keys(value)
    return (
      test.fields.every(([key, , optional]) => optional || keys.includes(key)) &&
      keys.every((key) => {
        const plan = getFieldPlan(test, key)
        return plan === undefined ? !isExact : matches(plan, value[key])
      })
    )
  }

  // A newer server may send fields that this client does not know, so a match that ignores them is the fallback.
  return find(true) ?? find(false) ?? 0
}

function matchesStringKind(kind: string, text: string): boolean {
  if (restoresBigints && kind === 'bigint') return /^-?\d+$/.test(text)
  if (restoresUrls && kind === 'url') return /^[a-z][a-z\d+.-]*:/.test(text)
  if (restoresBytes && kind === 'bytes') return /^[A-Za-z\d+/]*=*$/.test(text)
  return kind === 'date' ? /^\d{4}-\d\d-\d\dT[\d:]{8}\.\d{3}Z$/.test(text) : kind === 'string'
}
