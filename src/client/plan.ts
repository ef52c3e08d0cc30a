/** What to do to a JSON value to get back the declared type. `0` is nothing; other numbers point into a list of plans. */
export type Plan =
  | number
  | 'date'
  | 'bigint'
  | 'url'
  | 'bytes'
  // The next four appear only in the tests of a union.
  | 'string'
  | 'number'
  | 'boolean'
  | { is: unknown }
  /** `null` stands for `undefined`. */
  | { optional: Plan }
  | ListPlan
  | { fields: [name: string, plan: Plan, optional?: 1][]; others?: Plan }
  | UnionPlan

export interface ListPlan {
  list: Plan
  first?: Plan[]
  last?: Plan[]
  into?: 'set' | 'map'
  /** The fewest items that pass a test. */
  least?: number
}

export interface UnionPlan {
  union: [test: Plan, plan: Plan][]
}
