import { isRecord, planAt, planFor } from './containers.ts'
import { restoresBigints, restoresBytes, restoresTuples, restoresUrls } from './features.ts'
import type { Plan, UnionPlan } from './plan.ts'

/** The plan of the member of a union that a JSON value belongs to. */
export function chooseMember({ union }: UnionPlan, json: unknown, plans: Plan[]): Plan {
  // Without a memory of each named type's answers, nested unions would take time exponential in their depth.
  let answers: Map<unknown, boolean>[]
  let isExact: boolean

  function find(exactly: boolean): Plan | undefined {
    answers = []
    isExact = exactly
    return union.find(([test]) => fits(test, json))?.[1]
  }

  function fits(test: Plan, value: unknown): boolean {
    if (!test) return true
    if (typeof test === 'number') {
      answers[test] ??= new Map()
      const known = answers[test]
      if (!known.has(value)) known.set(value, fits(plans[test] as Plan, value))
      return known.get(value) as boolean
    }
    if (typeof test === 'string') return typeof value === 'string' ? isTextOf(test, value) : typeof value === test
    if ('is' in test) return value === test.is
    if ('union' in test) return test.union.some(([member]) => fits(member, value))
    if ('list' in test) {
      if (!Array.isArray(value) || value.length < (test.least ?? 0)) return false
      return value.every((item, index) => fits(restoresTuples ? planAt(test, index, value.length) : test.list, item))
    }
    if (!('fields' in test && isRecord(value))) return false

    const keys = Object.keys(value)
    return (
      test.fields.every(([key, , optional]) => optional || keys.includes(key)) &&
      keys.every((key) => {
        const plan = planFor(test, key)
        return plan === undefined ? !isExact : fits(plan, value[key])
      })
    )
  }

  // A newer server may send more fields than this client knows, so a loose fit is the second choice.
  return find(true) ?? find(false) ?? 0
}

function isTextOf(kind: string, text: string): boolean {
  if (restoresBigints && kind === 'bigint') return /^-?\d+$/.test(text)
  if (restoresUrls && kind === 'url') return /^[a-z][a-z\d+.-]*:/.test(text)
  if (restoresBytes && kind === 'bytes') return /^[A-Za-z\d+/]*=*$/.test(text)
  return kind === 'date' ? /^\d{4}-\d\d-\d\dT[\d:]{8}\.\d{3}Z$/.test(text) : kind === 'string'
}
