/** JSON text for a value that may hold what JSON lacks: bigints, sets, maps and bytes. */
export function stringify(value: unknown): string | undefined {
  return JSON.stringify(value, function (this: Record<string, unknown>, key: string, json: unknown): unknown {
    // `json` has been through toJSON, which turns a Buffer into an object and an invalid date into null.
    const original = this[key]

    if (original instanceof Uint8Array) return btoa(Array.from(original, (byte) => String.fromCharCode(byte)).join(''))
    if (original instanceof Set || original instanceof Map) return Array.from(original as Iterable<unknown>)
    if ((typeof original === 'number' || original instanceof Date) && !Number.isFinite(+original)) {
      throw new TypeError(`${original} has no JSON form`)
    }
    return typeof json === 'bigint' ? String(json) : json
  })
}

/** What to do to a JSON value to get back the declared type. `0` is nothing; other numbers point into a list of plans. */
export type Plan =
  | number
  | 'date'
  | 'bigint'
  | 'url'
  | 'bytes'
  | 'undefined'
  // These appear only in the tests of a union.
  | 'string'
  | 'number'
  | 'boolean'
  | { is: unknown }
  | { list: Plan; first?: Plan[]; last?: Plan[]; into?: 'set' | 'map' }
  | { fields: [name: string, plan: Plan, optional?: 1][]; others?: Plan }
  | { union: [test: Plan, plan: Plan][] }

/** Restores dates, bigints and the like where the declared type has them, and nowhere else. */
export function restore(plan: Plan, value: unknown, plans: Plan[]): unknown {
  if (!plan || value === undefined) return value
  if (typeof plan === 'number') return restore(plans[plan] as Plan, value, plans)

  if (typeof plan === 'string') {
    if (plan === 'undefined') return undefined
    if (typeof value !== 'string') return value
    if (plan === 'date') return new Date(value)
    if (plan === 'bigint') return BigInt(value)
    return plan === 'url' ? new URL(value) : Uint8Array.from(atob(value), (character) => character.charCodeAt(0))
  }

  if ('union' in plan) {
    // A newer server may send more fields than this client knows, so a loose fit is the second choice.
    const find = (exactly: boolean): [Plan, Plan] | undefined =>
      plan.union.find(([test]) => fits(test, value, plans, exactly))
    return restore((find(true) ?? find(false))?.[1] ?? 0, value, plans)
  }

  if ('list' in plan && Array.isArray(value)) {
    const items = value.map((item, index) => restore(planAt(plan, index, value.length), item, plans))
    return plan.into === 'set' ? new Set(items) : plan.into ? new Map(items as [unknown, unknown][]) : items
  }

  if ('fields' in plan && isRecord(value)) {
    for (const key of Object.keys(value)) value[key] = restore(planFor(plan, key) ?? 0, value[key], plans)
  }
  return value
}

const textForms = {
  date: /^\d{4}-\d\d-\d\dT[\d:]{8}\.\d{3}Z$/,
  bigint: /^-?\d+$/,
  url: /^[a-z][a-z\d+.-]*:/,
  bytes: /^[A-Za-z\d+/]*=*$/,
}

function fits(test: Plan, value: unknown, plans: Plan[], exactly: boolean): boolean {
  const inner = (plan: Plan, item: unknown): boolean => fits(plan, item, plans, exactly)

  if (typeof test === 'number') return !test || inner(plans[test] as Plan, value)
  if (test === 'undefined') return value === null
  if (typeof test === 'string') {
    const form = textForms[test as 'date'] as RegExp | undefined
    return form ? typeof value === 'string' && form.test(value) : typeof value === test
  }
  if ('is' in test) return value === test.is
  if ('union' in test) return test.union.some(([member]) => inner(member, value))
  if ('list' in test)
    return Array.isArray(value) && value.every((item, at) => inner(planAt(test, at, value.length), item))

  return (
    isRecord(value) &&
    test.fields.every(([key, plan, optional]) =>
      Object.keys(value).includes(key) ? inner(plan, value[key]) : optional,
    ) &&
    Object.keys(value).every(
      (key) =>
        test.fields.some(([name]) => name === key) ||
        (test.others === undefined ? !exactly : inner(test.others, value[key])),
    )
  )
}

function planAt({ list, first = [], last = [] }: Extract<Plan, { list: Plan }>, index: number, length: number): Plan {
  return first[index] ?? last[index - length + last.length] ?? list
}

function planFor({ fields, others }: Extract<Plan, { fields: unknown }>, key: string): Plan | undefined {
  return fields.find(([name]) => name === key)?.[1] ?? others
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}
