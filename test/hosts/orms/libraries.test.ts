import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { launchBrowser } from '../../support/browser.ts'
import { run } from '../../support/command.ts'
import { root } from '../../support/project.ts'
import { checkTypes, createOrmProject, startProject } from './support.ts'

const project = createOrmProject('libraries')
const { url, api } = await startProject(project, { KINGPOST_SECRET: 'a secret that is long enough for these tests' })

const start = new Date('2026-03-04T09:30:00Z')
const email = 'ada@example.com'

test("ArkType's brands are dropped from an object and from a string", async () => {
  expect(await api.values.movePoint({ x: 1, label: 'a' })).toEqual({ x: 2, label: 'a' })
  await expect(api.values.movePoint({ label: 'a' })).rejects.toMatchObject({ issues: [{ path: ['x'] }] })
})

test("type-fest's ReadonlyDeep of a Set, a Map and a Date travels as those types", async () => {
  const calendar = { days: new Set([start]), guests: new Map([['lunch', { names: new Set(['Ada']) }]]), start }

  expect(await api.values.echoCalendar(calendar)).toEqual(calendar)
  await expect(api.values.echoCalendar({ ...calendar, days: new Set(['soon']) })).rejects.toMatchObject({
    issues: [{ path: ['days', 0] }],
  })
})

describe('Day.js', () => {
  const [line] = /day: wireType\(dayjs[^`]*/.exec(readFileSync(join(root, 'docs/types.md'), 'utf8'))

  async function readRefusal(wireTypes: string) {
    const other = createOrmProject('libraries')
    other.write({
      'app.ts': `import dayjs from 'dayjs'
        import { createApp, wireType } from 'kingpost'
        export default createApp({ wireTypes: { ${wireTypes} }, api: { format: (day: dayjs.Dayjs) => day.format() } })`,
    })
    const { code, stderr } = await run(other, ['routes', 'app.ts'])
    expect(code).toBe(1)
    return stderr
  }

  test('travels with the line that the docs show', async () => {
    const squeeze = (code: string) => code.replace(/[\s,]/g, '')

    expect(squeeze(project.read('app.ts'))).toContain(squeeze(line))
    expect(await api.values.addDay(start)).toEqual(new Date('2026-03-05T09:30:00Z'))
  })

  test('is refused as an input without a wire type, and the refusal has that line', async () => {
    expect(await readRefusal('')).toContain(line)
  })

  test('is refused with the class that only its types export', async () => {
    const refusal = await readRefusal('day: wireType(dayjs.Dayjs, { encode: String, decode: (text) => dayjs(text) })')
    expect(refusal).toMatch(/wireTypes.day is undefined when the app runs.*\n.*dayjs\(\).constructor/)
  })
})

describe('a class as an input', () => {
  test('reaches a service that tsyringe has built', async () => {
    expect(await api.accounts.signUp({ email })).toBe(`Welcome: ${email} is a reader`)
  })

  test('is checked by class-validator', async () => {
    await expect(api.accounts.signUp({ email: 'ada' })).rejects.toMatchObject({
      code: 'INVALID_INPUT',
      issues: [{ path: ['email'], message: 'email must be an email', rule: 'custom' }],
    })
  })

  test.each(['rol', 'describe'])("has the field %s dropped, or refused under unknownFields: 'refuse'", async (name) => {
    const send = (group: string, body: object) =>
      fetch(`${url}/api/${group}/signUp`, { method: 'POST', body: JSON.stringify(body) })

    expect(await (await send('accounts', { email, [name]: 'editor' })).json()).toContain('is a reader')
    expect(await (await send('strict', { email, [name]: 'editor' })).json()).toMatchObject({
      issues: [{ path: [name] }],
    })
    expect(await (await send('strict', { email })).json()).toContain('is a reader')
  })
})

describe("a class as an action's input", async () => {
  const openPage = await launchBrowser()

  test('is drawn by a Form, checked, and passed as an instance with its default', async () => {
    const page = await openPage(url)
    await page.getByLabel('Email').fill('ada')
    await page.getByRole('button', { name: 'Submit' }).click()
    await page
      .getByText(/must be an email/)
      .first()
      .waitFor()

    await page.getByRole('textbox', { name: 'Email' }).fill(email)
    await page.getByRole('button', { name: 'Submit' }).click()
    expect(await page.getByText(`${email} is`).textContent()).toBe(`${email} is a reader`)
  })

  test('can be bound to a call', async () => {
    const page = await openPage(url)
    await page.getByRole('button', { name: 'Join as a guest' }).click()
    expect(await page.getByText('guest@example.com is').textContent()).toBe('guest@example.com is a reader')
  })
})

test('the client has the types of the values that arrive', async () => {
  expect(await checkTypes(project)).toBe('')
})
