import { beforeEach, describe, expect, test } from 'vitest'
import { createProject } from '../support/project.ts'
import { browse, button, eventually } from '../ui/support.ts'
import { field, probe, remove } from './support.ts'

const source = `
import { createApp, fail } from 'kingpost'
import { Form } from 'kingpost/html'

interface Account {
  mode: 'long' | 'short'
  active: boolean
  late: boolean
  kept: boolean
  unticked: boolean
  memo?: string
  address?: { street: string; checked: boolean }
  rows: { text: string; done: boolean }[]
}
const save = (input: Account) => void (globalThis as any).probe.calls.push(input)
const refuse = (input: { zip: string }) => fail('BAD', { issues: [{ path: ['zip'], message: 'is unknown' }] })

async function Late() {
  await new Promise((resolve) => setImmediate(resolve))
  return <input type="checkbox" name="late" checked />
}
const values = {
  mode: 'long' as const, active: true, late: true, kept: true, unticked: true, memo: 'Private',
  address: { street: 'High St', checked: true },
  rows: [{ text: 'a', done: true }, { text: 'b', done: false }, { text: 'c', done: true }],
}
const AccountForm = () => (
  <Form action={save} values={values} submit="Save">
    {(Field, { mode }) => <>
      <Field name="mode" redraws /><Late /><Field name="address.street" required={false} />
      {mode === 'long' && <><Field name="kept" /><Field name="unticked" /></>}
      <Field name="rows">{(row) => <Field name={\`\${row}.text\`} />}</Field>
    </>}
  </Form>
)
const ZipForm = () => <Form action={refuse} labels={{ zip: 'Postcode' }} submit="Save"><input name="zip" value="1" /></Form>

const toggle = (input: { active: boolean; kept: boolean }) => void (globalThis as any).probe.calls.push(input)
const outside = () => <>
  <Form id="flags" action={toggle} values={{ active: true, kept: true }} submit="Save"><p>Flags</p></Form>
  <input type="checkbox" name="active" form="flags" checked />
</>

export default createApp({ actions: { save, refuse, toggle }, pages: { '/outside': outside, '/': () => <AccountForm />, '/zip': () => <ZipForm /> } })`

const open = await browse(createProject({ 'app.tsx': source }).path('app.tsx'))
beforeEach(() => void Object.assign(probe, { calls: [] }))

describe.each([true, false])('where JavaScript is %s', (javaScriptEnabled) => {
  const rows = [
    { text: 'a', done: true },
    { text: 'b', done: false },
    { text: 'c', done: true },
  ]
  const given = { mode: 'long', active: true, late: true, kept: true, unticked: true, rows }

  test('a boolean without a control is saved as it was given, and no other value is in the page', async () => {
    const page = await open('/', { javaScriptEnabled })
    expect(await page.content()).not.toContain('Private')
    await button(page, 'Save').click()
    await eventually(() => probe.calls).toEqual([{ ...given, address: { street: 'High St', checked: true } }])
  })

  test('a boolean follows its row, and stays unticked when its control is late or removed', async () => {
    const page = await open('/', { javaScriptEnabled })
    for (const name of ['late', 'unticked']) await field(page, name).uncheck()
    await field(page, 'mode').selectOption('short')
    if (!javaScriptEnabled) await button(page, 'Update').click()
    await field(page, 'kept').waitFor({ state: 'detached' })
    await page.locator(remove('rows.0')).click()
    await field(page, 'rows.2.text').waitFor({ state: 'detached' })
    await field(page, 'address.street').fill('')
    await button(page, 'Save').click()

    const changes = { mode: 'short', late: false, unticked: false, rows: rows.slice(1) }
    await eventually(() => probe.calls).toEqual([{ ...given, ...changes }])
  })

  test.each([true, false])('a checkbox outside its form saves %s', async (active) => {
    const page = await open('/outside', { javaScriptEnabled })
    await page.getByRole('checkbox').setChecked(active)
    await button(page, 'Save').click()
    await eventually(() => probe.calls).toEqual([{ active, kept: true }])
  })

  test('labels names the error of a hand-written control', async () => {
    const page = await open('/zip', { javaScriptEnabled })
    await button(page, 'Save').click()
    expect(await page.locator('[data-summary] li').textContent()).toBe('Postcode is unknown')
  })
})
