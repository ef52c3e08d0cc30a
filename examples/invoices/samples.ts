import { type customers, type invoices, statuses, tagNames } from './schema.ts'

export const sampleCustomers: (typeof customers.$inferInsert)[] = [
  { name: 'Alder & Finch', email: 'pay@alder.example', country: 'Canada', region: 'Ontario', address: '14 King St' },
  { name: 'Bäckerei Kranz', email: 'post@kranz.example', country: 'Germany', region: 'Berlin', address: 'Torstraße 9' },
  { name: 'Cobalt Labs', email: 'ap@cobalt.example', country: 'United States', region: 'Texas', address: '2 Elm Ave' },
  { name: 'Dune Coffee', email: 'hi@dune.example', country: 'Canada', region: 'Quebec', address: '80 Rue Peel' },
]

export const sampleProducts = [
  { name: 'Consulting hour', price: 12_000 },
  { name: 'Design sprint', price: 240_000 },
  { name: 'Hosting month', price: 4990 },
]

export const sampleInvoices = Array.from({ length: 14 }, (_, index): typeof invoices.$inferInsert => ({
  customerId: (index % sampleCustomers.length) + 1,
  status: statuses[index % statuses.length],
  due: new Date(Date.UTC(2027, 0, 5 + 6 * index)).toISOString().slice(0, 10),
  tags: [tagNames[index % tagNames.length]],
  lines: [
    { productId: 1, quantity: 2 + ((index * 7) % 19), price: 12_000, taxes: ['VAT 19%'] },
    { productId: 3, quantity: 1, price: 4990, taxes: [] },
  ],
  notes: 'Thank you for your order.\n\n- Please pay within **30 days**.\n- Quote the invoice number.',
}))
