import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { secret, startBrowser, until } from '../../test/actions/support.ts'
import { violationsIn } from '../../test/support/axe.ts'
import { startServer } from '../../test/support/command.ts'
import { createProject, root } from '../../test/support/project.ts'

const project = createProject()
const env = { INVOICES_DATABASE: project.path('invoices.db'), KINGPOST_SECRET: secret }
const [{ url }, newPage] = await Promise.all([
  startServer(project, ['start', `${root}examples/invoices/app.ts`], { env }),
  startBrowser(),
])

const field = (page, name) => page.locator(`[name="${name}"]:visible`)
const press = (page, name) => page.getByRole('button', { name, exact: true }).click()
const expectAccessible = async (page) => expect(await violationsIn(page)).toEqual([])

async function signIn(page) {
  await field(page, 'password').fill('demo')
  await page.keyboard.press('Enter')
  await page.getByText('Sign out').waitFor()
}

async function open(path) {
  const page = await newPage()
  await page.emulateMedia({ reducedMotion: 'reduce' })
  await page.goto(url + path)
  await signIn(page)
  return page
}

async function choose(page, label, option) {
  await page.getByRole('combobox', { name: label }).last().fill(option.slice(0, 3))
  await page.getByRole('option', { name: option }).click()
}

test('the export matches the screen, and a bulk action changes the selected rows', async () => {
  const page = await open('/')
  await page.getByRole('searchbox').fill('kranz')
  await page.shows('tbody a', ['INV-0014', 'INV-0010', 'INV-0006', 'INV-0002'])
  await page.getByRole('link', { name: 'Total' }).click()
  const sorted = ['INV-0010', 'INV-0002', 'INV-0014', 'INV-0006']
  await page.shows('tbody a', sorted)

  const [file] = await Promise.all([page.waitForEvent('download'), page.press('Export')])
  expect(readFileSync(await file.path(), 'utf8').match(/INV-\d+/g)).toEqual(sorted)

  await page.getByRole('checkbox', { name: 'INV-0002' }).check()
  await page.getByRole('checkbox', { name: 'INV-0010' }).check()
  await page.getByText('2 selected').waitFor()
  await expectAccessible(page)
  await press(page, 'Mark as paid')
  await page.shows('tbody td:nth-child(4)', ['Paid', 'Paid', 'Sent', 'Paid'])
  await page.getByText('0 selected').waitFor()

  await page.getByRole('searchbox').fill('€335.50')
  await page.shows('tbody a', 'INV-0001')
})

test('an invoice is checked and added up as it is typed, and survives a sign-in', async () => {
  const page = await open('/invoices/new')
  await field(page, 'customerId').selectOption('Cobalt Labs')
  await field(page, 'due').fill('2027-05-01')
  await choose(page, 'Tags', 'Urgent')
  await field(page, 'lines.0.productId').selectOption('Design sprint')
  await until(() => field(page, 'lines.0.price').inputValue()).toBe('2400.00')
  await field(page, 'lines.0.quantity').fill('0')
  await page.keyboard.press('Tab')
  await page.getByText('Quantity must be at least 1').first().waitFor()
  await expectAccessible(page)
  await field(page, 'lines.0.quantity').fill('2')
  await field(page, 'lines.0.price').fill('2000')
  await page.keyboard.press('Tab')
  await page.shows('#total', '€4,000.00')

  await page.getByRole('button', { name: /^Add/ }).click()
  await field(page, 'lines.1.productId').selectOption('Hosting month')
  await field(page, 'lines.1.quantity').fill('10')
  await choose(page, 'Taxes', 'VAT 19%')
  await choose(page, 'Taxes', 'City levy 2%')
  await page.shows('#total', '€4,603.79')
  await field(page, 'notes').fill('**Thanks** <b>all</b>')

  const questions = []
  page.on('dialog', (dialog) => questions.push(dialog.message()) && dialog.dismiss())
  await page.getByRole('link', { name: 'Products' }).click()
  await until(() => questions).toEqual(['Discard your unsaved changes?'])

  await page.context().clearCookies()
  await press(page, 'Save')
  await signIn(page)
  await page.getByText('Your unsaved changes were restored.').waitFor()
  await page.shows('#total', '€4,603.79')
  await press(page, 'Save')
  await page.shows('h1', 'INV-0015')
  await page.shows('#total, .prose p', ['€4,603.79', 'Thanks <b>all</b>'])
  await page.getByText('Urgent').waitFor()
  expect(questions).toHaveLength(1)
  await page.emulateMedia({ colorScheme: 'dark' })
  await expectAccessible(page)
})

test('an agreed price stays when another line is removed, and follows a new product', async () => {
  const page = await open('/invoices/1/edit')
  await field(page, 'lines.1.price').fill('40')
  await page.keyboard.press('Tab')
  await page.shows('#total', '€325.60')
  await page
    .getByRole('button', { name: /^Remove/ })
    .and(page.locator(':not([data-chips] *)'))
    .first()
    .click()
  await page.shows('#total', '€40.00')

  await field(page, 'lines.0.productId').selectOption('Design sprint')
  await page.shows('#total', '€2,400.00')
  await press(page, 'Save')
  await page.shows('tbody td', ['Design sprint', '', '1', '€2,400.00', '€2,400.00'])
})

test('a customer is added in steps, with a dependent region and a logo', async () => {
  const page = await open('/customers/new')
  await field(page, 'name').fill('Elm Books')
  await field(page, 'email').fill('elm@example.com')
  await press(page, 'Next')
  await field(page, 'country').selectOption('United States')
  await field(page, 'region').selectOption('Texas')
  await field(page, 'country').selectOption('Germany')
  await until(() => field(page, 'region').inputValue()).toBe('')
  await field(page, 'region').selectOption('Hesse')
  await field(page, 'address').fill('Flat 2\n14 High St')
  await press(page, 'Back')
  expect(await field(page, 'name').inputValue()).toBe('Elm Books')
  await press(page, 'Next')
  await field(page, 'region').waitFor()
  await press(page, 'Next')

  await field(page, 'logo').setInputFiles(`${root}docs/images/explorer.png`)
  await page.getByAltText('explorer.png').waitFor()
  await expectAccessible(page)
  await press(page, 'Save')
  await page.shows('h1', 'Customers')
  await expectAccessible(page)

  await page.getByRole('link', { name: 'Elm Books' }).click()
  await until(() => page.getByAltText('Current image').evaluate((image) => image.naturalWidth)).toBeGreaterThan(0)
})

test("a product's dialog refuses a fraction of a cent, and asks before it closes", async () => {
  const page = await open('/products')
  const questions = []
  page.on('dialog', (dialog) => questions.push(dialog.message()) && dialog.dismiss())

  await press(page, 'Edit: Consulting hour')
  await field(page, 'price').fill('130.005')
  await page.locator('[name=price][aria-invalid=true]').waitFor()
  await expectAccessible(page)
  await page.keyboard.press('Escape')
  await until(() => questions).toHaveLength(1)

  await field(page, 'price').fill('130.5')
  await press(page, 'Save')
  await page.shows('tbody td:nth-child(2)', ['€130.50', '€2,400.00', '€49.90'])
  expect([await page.locator('dialog[open]').count(), questions.length]).toEqual([0, 1])

  await page.press('Sign out')
  await page.shows('h1', 'Sign in')
  await expectAccessible(page)
})

test('the bulk Delete asks first', async () => {
  const page = await open('/?search=INV-0003')
  const question = page.getByRole('alertdialog', { name: 'Delete the selected invoices?' })
  await page.getByRole('checkbox', { name: 'INV-0003' }).check()
  await press(page, 'Delete')
  await expectAccessible(page)
  await press(question, 'Cancel')
  await question.waitFor({ state: 'hidden' })
  await page.shows('tbody a', 'INV-0003')

  await press(page, 'Delete')
  await press(question, 'Delete')
  await page.getByText('Invoices deleted: 1').first().waitFor()
  await question.waitFor({ state: 'hidden' })
})
