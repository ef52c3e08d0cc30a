import type { ListPlan, Plan } from './plan.ts'

/** Returns the plan for the item at `index`, in an array or tuple of `length` items. */
export function getItemPlan({ list, first = [], last = [] }: ListPlan, index: number, length: number): Plan {
  return first[index] ?? last[index - length + last.length] ?? list
}

/** Returns the plan for a property: its own plan if it is declared, or else the plan of the index signature. */
export function getFieldPlan({ fields, others }: Extract<Plan, { fields: unknown }>, key: string): Plan | undefined {
  return fields.find(([name]) => name === key)?.[1] ?? others
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}
