import { rows } from './servers/rows.js'

const user = { id: 7, name: 'Ada Lovelace', email: 'ada@example.com', score: 97.5, active: true }

// Each workload calls the function of its name. A bad input is one that even a coercing validator refuses.
export const echo = { name: 'echo', input: user, badInput: { ...user, id: 'seven' }, result: user }

export const list = {
  name: 'list',
  input: { count: 100 },
  badInput: { count: 'many' },
  result: rows.map((row) => ({ ...row, createdAt: row.createdAt.toISOString() })),
}
