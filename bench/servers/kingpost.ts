export interface User {
  id: number
  name: string
  email: string
  score: number
  active: boolean
}

interface Row extends User {
  createdAt: Date
}

// The rows of rows.js, repeated so that this file stands alone. The runner checks that the two agree.
const rows: Row[] = Array.from({ length: 100 }, (_, index) => ({
  id: index + 1,
  name: `User ${index + 1}`,
  email: `user${index + 1}@example.com`,
  score: index * 1.25,
  active: index % 3 !== 0,
  createdAt: new Date(Date.UTC(2024, 0, 1) + index * 90_061_001),
}))

export function echo(user: User): User {
  return user
}

export function list(page: { count: number }): Row[] {
  return rows.slice(0, page.count)
}
