import { isRecord, planAt, planFor } from './containers.ts'
import type { Plan } from './plan.ts'
import { chooseMember } from './unions.ts'

/** Restores dates, bigints and the like where the declared type has them, and nowhere else. */
export function restore(plan: Plan, value: unknown, plans: Plan[]): unknown {
  if (!plan) return value
  if (typeof plan === 'number') return restore(plans[plan] as Plan, value, plans)

  if (typeof plan === 'string') {
    if (typeof value !== 'string') return value
    if (plan === 'date') return new Date(value)
    if (plan === 'bigint') return BigInt(value)
    return plan === 'url' ? new URL(value) : Uint8Array.from(atob(value), (character) => character.charCodeAt(0))
  }

  if ('optional' in plan) return restore(plan.optional, value ?? undefined, plans)
  if ('union' in plan) return restore(chooseMember(plan, value, plans), value, plans)

  if ('list' in plan && Array.isArray(value)) {
    const items = value.map((item, index) => restore(planAt(plan, index, value.length), item, plans))
    return plan.into === 'set' ? new Set(items) : plan.into ? new Map(items as [unknown, unknown][]) : items
  }

  if ('fields' in plan && isRecord(value)) {
    for (const key of Object.keys(value)) value[key] = restore(planFor(plan, key) ?? 0, value[key], plans)
  }
  return value
}
