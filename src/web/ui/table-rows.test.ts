import { expect, test } from 'vitest'
import { applyTableQuery } from './table-rows.ts'

const rows = [
  { status: 'paid', cents: 1250 },
  { status: 'open', cents: 99 },
]
const columns = [
  { key: 'status', label: 'Status', filter: [{ value: 'paid', label: 'Bezahlt' }, 'open'] },
  { key: 'cents', label: 'Total', searchText: ({ cents }) => `€${(cents / 100).toFixed(2)}` },
]

test.each([
  ['bezahlt', [1250]],
  ['paid', [1250]],
  ['€0.99', [99]],
  ['bezahlt 12.50', [1250]],
  ['bezahlt 0.99', []],
])('a search for %s matches values, filter labels and search texts', (search, found) => {
  expect(applyTableQuery(rows, columns, { search }, 'en').map(({ cents }) => cents)).toEqual(found)
})
