interface Row {
  id: number
  name: string
  email: string
  score: number
  active: boolean
  createdAt: Date
}

export function count(input: { rows: Row[] }): number {
  return input.rows.length
}
