import { getFieldPlan, getItemPlan, isRecord } from './containers.ts'
import {
  restoresBigints,
  restoresBytes,
  restoresCollections,
  restoresTuples,
  restoresUnions,
  restoresUrls,
  restoresValues,
} from './features.ts'
import type { Plan } from './plan.ts'
import { chooseMember } from './unions.ts'

/** Converts parsed JSON to dates, bigints and other non-JSON values, only where the declared type has them. */
export function restore(plan: Plan | undefined, value: unknown, plans: Plan[]): unknown {
  if (!restoresValues || !plan) return value
  if (typeof plan === 'number') return restore(plans[plan], value, plans)

  if (typeof plan === 'string') {
    if (typeof value !== 'string') return value
    if (restoresBigints && plan === 'bigint') return BigInt(value)
    if (restoresUrls && plan === 'url') return new URL(value)
    if (restoresBytes && plan === 'bytes') return Uint8Array.from(atob(value), (character) => character.charCodeAt(0))
    return new Date(value)
  }

  if ('optional' in plan) return restore(plan.optional, value ?? undefined, plans)
  if (restoresUnions && 'union' in plan) return restore(chooseMember(plan, value, plans), value, plans)

  if ('list' in plan && Array.isArray(value)) {
    const items = value.map((item, index) =>
      restore(restoresTuples ? getItemPlan(plan, index, value.length) : plan.list, item, plans),
    )
    if (restoresCollections && plan.into)
      return plan.into === 'set' ? new Set(items) : new Map(items as [unknown, unknown][])
    return items
  }

  if ('fields' in plan && isRecord(value)) {
    for (const [key, item] of Object.entries(value)) value[key] = restore(getFieldPlan(plan, key), item, plans)
  }
  return value
}
