import { describe, expect, test } from 'vitest'
import { violationsIn } from '../../support/axe.ts'
import { errorsOf, field, fill, poll, probe, submit, summaryOf } from '../support.ts'
import { createFile, holdResponse, useLiveSite } from './support.ts'

const site = useLiveSite()
const tooShort = 'Name must have at least 3 characters'

async function leave(page, name, text) {
  await field(page, name).fill(text)
  await Promise.all([page.waitForResponse(/check/), field(page, name).blur()])
}

describe('validate="blur"', () => {
  test('shows the errors of touched fields, and clears each as it is corrected', async () => {
    const page = await site.open('/account?validate=blur')
    await field(page, 'name').fill('a')
    await page.keyboard.press('Tab')
    await poll(() => errorsOf(page)).toEqual({ name: tooShort })

    expect(await page.evaluate(() => document.activeElement.name)).toBe('email')
    expect(await page.getByRole('alert').allTextContents()).toEqual([tooShort])
    expect(await violationsIn(page)).toEqual([])

    await field(page, 'name').fill('ann')
    await poll(() => errorsOf(page)).toEqual({ email: 'Email is required' })
    expect(await field(page, 'name').getAttribute('aria-invalid')).toBe(null)
    expect(probe.calls).toEqual([])
  })

  test('runs validate, and keeps its error while another field has the wrong type', async () => {
    const page = await site.open('/account?validate=blur')
    await fill(page, { email: 'a@example.com', name: 'admin', from: '5' })
    await leave(page, 'to', '3')
    await poll(() => errorsOf(page)).toEqual({ name: 'Name is taken', to: 'To comes too early' })

    await leave(page, 'from', '1')
    await poll(() => errorsOf(page)).toEqual({ name: 'Name is taken' })
    await leave(page, 'email', 'a')
    await poll(async () => Object.keys(await errorsOf(page))).toEqual(['name', 'email'])
  })

  test("keeps the function's own error until its field is edited, and starts afresh after a success", async () => {
    const page = await site.open('/account?validate=blur')
    await fill(page, { name: 'ann', email: 'a@mail.test' })
    await page.getByRole('button').last().click()
    await poll(() => errorsOf(page)).toEqual({ email: 'Email takes no mail' })
    await leave(page, 'name', 'a')
    await poll(() => errorsOf(page)).toEqual({ name: tooShort, email: 'Email takes no mail' })

    await fill(page, { name: 'anna', email: 'a@example.com' })
    await poll(() => summaryOf(page)).toEqual([])
    await page.keyboard.press('Enter')
    await poll(() => field(page, 'name').inputValue()).toBe('')
    await leave(page, 'name', 'a')
    await poll(() => errorsOf(page)).toEqual({ name: tooShort })
  })

  test('describes a file without uploading it, and does not judge its content', async () => {
    const page = await site.open('/account?validate=blur')
    await fill(page, { name: 'ann', email: 'a@example.com' })
    const sent = page.waitForRequest((request) => request.postData()?.includes('big.png'))
    await field(page, 'photo').setInputFiles(createFile('big.png', 'the content of a file'))
    await poll(() => errorsOf(page)).toEqual({ photo: 'Photo is too large' })
    expect((await sent).postData()).not.toContain('content')

    await field(page, 'photo').setInputFiles(createFile('read.png', 'text'))
    await poll(() => errorsOf(page)).toEqual({})
  })
})

test('validate="input" checks while the visitor types, and ignores a late response', async () => {
  const page = await site.open('/account?validate=input')
  await field(page, 'name').fill('a')
  await poll(() => errorsOf(page)).toEqual({ name: tooShort })

  const late = await holdResponse(page, /check/)
  await field(page, 'name').fill('an')
  await late.arrived
  await field(page, 'name').fill('ann')
  await poll(() => errorsOf(page)).toEqual({})
  await late.release()
  expect(await errorsOf(page)).toEqual({})
})

test('a form without validate clears a corrected error by itself, and loads no script for the rest', async () => {
  const page = await site.open('/account')
  await fill(page, { name: 'admin', email: 'a@example.com', from: '5', to: '3' })
  await submit(page)
  await field(page, 'name').fill('')
  expect(Object.keys(await errorsOf(page))).toEqual(['name', 'to'])

  await field(page, 'name').fill('ann')
  expect(await summaryOf(page)).toEqual(['Please correct the following.', 'To comes too early'])
  await field(page, 'to').fill('9')
  expect([await errorsOf(page), await summaryOf(page)]).toEqual([{}, []])
  expect(await page.content()).not.toMatch(/assets\/form-/)
})

describe('a check', () => {
  const csrf = { cookie: 'csrf_token=t', 'x-csrf-token': 't' }
  const post = (route, fields, headers = {}) =>
    site.send(`/_kingpost/${route}`, {
      method: 'POST',
      body: new URLSearchParams(fields),
      headers: { ...csrf, ...headers },
    })

  async function createAccount() {
    const _bound = /name="_bound" value="([^"]+)"/.exec((await site.send('/account')).text)[1]
    return { _bound, name: 'ann', email: 'a@example.com' }
  }

  test('commits nothing, reaches no hook, and leaves its idempotency key unused', async () => {
    const [account, key] = [await createAccount(), { 'idempotency-key': 'one' }]
    expect((await post('check/actions.signUp', account, key)).body).toEqual({ stage: 'validate', fields: [] })
    expect((await post('check/actions.signUp', { ...account, name: '' }, key)).body.stage).toBe('types')
    expect(probe.events.splice(0)).toEqual(['rollback DRY_RUN true', 'rollback INVALID_INPUT true'])

    expect((await post('call/actions.signUp', { ...account, name: 'bob' }, key)).status).toBe(200)
    expect(probe.calls).toEqual([{ name: 'bob', email: 'a@example.com' }])
    expect(probe.events).toEqual(['before actions.signUp', 'commit', 'success actions.signUp', 'after actions.signUp'])
  })

  test('passes the guards, whose refusals the hooks see', async () => {
    const account = await createAccount()
    const getStatus = async (...request) => (await post(...request)).status

    expect(await getStatus('check/secret', { title: 'a' })).toBe(401)
    expect(probe.events).toEqual(['error secret', 'after secret'])
    expect(await getStatus('check/secret', { title: 'a' }, { cookie: 'csrf_token=t; user=ann' })).toBe(403)
    expect(await getStatus('check/actions.signUp', account, { 'sec-fetch-site': 'cross-site' })).toBe(403)
    expect(await getStatus('check/actions.signUp', account, { 'x-csrf-token': 'other' })).toBe(403)
    expect(await getStatus('check/actions.signUp', { ...account, _bound: '' })).toBe(403)
    expect(await getStatus('check/actions.signUp', { ...account, '_kingpost-file': 'size=-1' })).toBe(400)
    expect(await getStatus('check/missing', {})).toBe(404)

    const upload = { method: 'POST', body: new FormData(), headers: csrf }
    expect((await site.send('/_kingpost/check/actions.signUp', upload)).status).toBe(415)
  })

  test('ends what the around hook of a plugin began', async () => {
    await post('check/limited', { title: 'a' }, { cookie: 'csrf_token=t; user=bob' })
    expect(probe.events).toEqual(['span begins', 'span ends with DRY_RUN'])
  })

  test('has its own rate limit, and cannot use up that of the submit', async () => {
    const statuses = []
    for (const route of ['check', 'check', 'check', 'call', 'call', 'call'])
      statuses.push((await post(`${route}/limited`, { title: 'a' })).status)
    expect(statuses).toEqual([200, 200, 429, 200, 200, 429])
  })
})

test('without JavaScript, a failure opens the dialog and the accordion item around its form, and no others', async () => {
  const page = await site.open('/closed', { hasScript: false })
  await page.locator('summary').click()
  await page.getByRole('button', { name: 'Sign up' }).click()
  await fill(page, { name: 'admin', email: 'ann@example.com' })
  await page.getByRole('button', { name: 'Submit' }).click()

  await page.getByRole('link', { name: 'Name is taken' }).waitFor()
  expect(await page.locator('dialog[open] h2').allTextContents()).toEqual(['Account'])
})
