/**
 * Describes how to convert a JSON value back to its declared type. `0` means that no conversion is needed. Any other
 * number is an index into the API's list of plans.
 */
export type Plan =
  | number
  | 'date'
  | 'bigint'
  | 'url'
  | 'bytes'
  // The next four plans appear only as tests, which select a member of a union.
  | 'string'
  | 'number'
  | 'boolean'
  | { is: unknown }
  /** With this plan, a JSON `null` becomes `undefined`. */
  | { optional: Plan }
  | ListPlan
  | { fields: [name: string, plan: Plan, optional?: 1][]; others?: Plan }
  | UnionPlan

export interface ListPlan {
  list: Plan
  first?: Plan[]
  last?: Plan[]
  into?: 'set' | 'map'
  /** The minimum length that an array needs to pass this plan as a union test. */
  least?: number
}

export interface UnionPlan {
  union: [test: Plan, plan: Plan][]
}
