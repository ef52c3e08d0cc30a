// These tests need no browser. They also show that the app works without JavaScript.
import { createVisitor, loadApp } from 'kingpost/node'
import { expect, test } from 'vitest'
import { atEnd, createProject, root } from '../../test/support/project.ts'

process.env.INVOICES_DATABASE = createProject().path('invoices.db')
const app = await loadApp(`${root}examples/invoices/app.ts`, { dev: true })
atEnd(() => app.close())

async function signIn(headers = {}) {
  const visitor = createVisitor(app, { headers })
  await (await visitor.open('/')).submit({ password: 'demo' })
  return visitor
}

const visitor = await signIn()

test('a page needs the password', async () => {
  const page = await createVisitor(app).open('/customers')
  const refused = await page.submit({ password: 'guess' })
  expect(refused.errors).toEqual({ password: 'Password is wrong' })
  expect((await refused.submit({ password: 'demo' })).url).toBe('/customers')
})

test('an invoice takes its prices from its products, and its notes stay text', async () => {
  const page = await visitor.open('/invoices/new')
  const updated = await page.submit({ 'lines.0.productId': 3, 'lines.0.quantity': 3 }, { button: 'Update' })
  expect(updated.text).toMatch(/Total\s*€149\.70/)

  const refused = await updated.submit({ customerId: 2, 'lines.0.price': '49.905' })
  expect(Object.keys(refused.errors)).toEqual(['due', 'lines.0.price'])

  const notes = '**Thanks** <img src=x> [pay](javascript:pay())'
  const saved = await refused.submit({
    due: '2027-05-01',
    'lines.0.price': '1,000.10',
    'lines.0.taxes': ['VAT 7%'],
    notes,
  })
  expect(saved.text).toMatch(/Total\s*€3,210\.32/)
  expect(saved.html).toContain('<strong>Thanks</strong> &lt;img src=x&gt; [pay](javascript:pay())')
})

test('an untouched invoice is saved as it was, also in German', async () => {
  const german = await signIn({ 'accept-language': 'de-DE' })
  const before = await german.open('/invoices/2')
  expect(before.text).toMatch(/Gesamt\s*1\.335,10/)

  const saved = await (await german.open('/invoices/2/edit')).submit({}, { button: 'Speichern' })
  expect(saved.text).toContain('Die Rechnung ist gespeichert.')
  expect((await german.open('/invoices/2')).text).toBe(before.text)
})

test("a customer's region follows the country, and a name stays text in the export", async () => {
  const page = await visitor.open('/customers/4')
  const stale = await page.submit({ country: 'Germany' })
  expect(stale.errors).toEqual({ region: 'Region is not in that country' })

  const updated = await stale.submit({}, { button: 'Update' })
  const logo = new File(['<svg/>'], 'logo.svg', { type: 'image/svg+xml' })
  const refused = await updated.submit({ name: '=SUM("1",2)', region: 'Hesse', logo })
  expect(Object.keys(refused.errors)).toEqual(['logo'])
  expect((await refused.submit({}, { button: 'Save' })).url).toBe('/customers')

  const { html: csv } = await visitor.open('/invoices.csv?search=INV-0004')
  expect(csv).toContain(`"INV-0004","'=SUM(""1"",2)","Draft",2027-01-23,621.10\r\n`)
})

test('a bulk action changes only the checked invoices', async () => {
  const page = await visitor.open('/?search=Cobalt')
  const refused = await page.submit({}, { button: 'Delete' })
  expect(refused.errors).toEqual({ ids: 'The selection must have at least 1 item' })

  const changed = await refused.submit({ ids: [3, 7] }, { button: 'Delete' })
  expect(changed.text).toContain('Invoices deleted: 2')
  expect([...new Set(changed.text.match(/INV-\d+/g))]).toEqual(['INV-0011'])
})
