import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { field, modes, probe, remove, sending, submit } from './support.ts'
import { saveButton, useValuesSite } from './values-support.ts'

const open = useValuesSite()

const awkwardUnit = fc.constantFrom(...' \t\r\n\0\u00a0\ufeff\u0085a1,.<&"é😀', '\r\n', '\ud800')
const text = fc.oneof(
  fc.constantFrom('', ' ', 'null', 'true', '007', ' a ', '#A0b1C2', 'red', '2026-12', '{"a":1}', 'Flat 2\n14 High St'),
  fc.string({ unit: awkwardUnit, maxLength: 6 }),
)
const number = fc.oneof(
  fc.constantFrom(0, -0, 1.125, 2, 33, 1e21, 5e-324, 0.1 + 0.2, -1234.567, Number.MAX_VALUE),
  fc.double({ noNaN: true, noDefaultInfinity: true }),
)
/** Repeated hours, an offset with seconds, and the first and last instants that can be sent. */
const awkwardInstants = [
  ...['2026-11-01T06:30Z', '2026-11-01T05:30Z', '2026-10-25T01:30Z', '2026-04-04T15:15Z', '2026-07-01T10:00:05.120Z'],
  ...['1850-01-01T00:00Z', '0001-01-01T00:00Z', '9999-12-31T23:59:59.999Z'],
]
const date = fc.oneof(
  fc.constantFrom(...awkwardInstants).map((each) => new Date(each)),
  fc.date({ min: new Date('1900-01-01'), max: new Date('2100-01-01'), noInvalidDate: true }),
)
const orNull = (arbitrary) => fc.option(arbitrary, { freq: 3 })
const shortList = (item) => fc.array(item, { maxLength: 3 })

const required = {
  ...{ text, nullableText: orNull(text), owner: fc.oneof(fc.constantFrom('Ada', 'Bo', 'Archived'), text) },
  ...{ amount: number, level: number, count: fc.maxSafeInteger(), at: date, isActive: fc.boolean() },
  tags: shortList(fc.constantFrom('a', 'b', 'c')),
  either: fc.oneof(text, number),
  point: fc.array(number, { minLength: 1, maxLength: 2 }),
  payment: fc.oneof(
    fc.record({ kind: fc.constant('card'), code: text }),
    fc.record({ kind: fc.constant('cash'), code: number, change: fc.boolean() }, { requiredKeys: ['kind', 'code'] }),
  ),
}
const optional = {
  ...{ optionalText: text, anyText: orNull(text), mail: text, colour: text, share: orNull(number), rate: number },
  ...{ tone: orNull(fc.constantFrom('warm', 'cold')), big: fc.bigInt(), price: orNull(fc.integer()) },
  ...{ day: orNull(date), isPublic: orNull(fc.boolean()), teams: orNull(shortList(fc.integer({ min: 0, max: 3 }))) },
  stamp: fc.constantFrom('2026-11-01T01:30:00-05:00', '2026-07-01T10:00:00.123456+02:00', '2026-01-01T00:00:00Z'),
  clock: fc.constantFrom('09:30', '09:30:00', '09:30:15.250', '09:30:00Z', '23:59:59.123456'),
  lines: orNull(shortList(orNull(text))),
  address: orNull(fc.record({ street: text, flat: orNull(text) }, { requiredKeys: ['street'] })),
  extra: fc.dictionary(fc.constantFrom('a', 'b.c'), text),
}
const entry = fc.record({ ...required, ...optional }, { requiredKeys: Object.keys(required) })

const visitors = [
  ['en-US', 'America/New_York'],
  ['de-DE', 'Australia/Lord_Howe'],
  ['ar-EG', 'Europe/Berlin'],
]
const locks = ['none', 'disabled', 'fieldset', 'readonly', 'details']
const detours = ['none', 'refused', 'row removed']

describe.each(modes)('$mode', ({ hasScript }) => {
  test.each(['generated', 'placed', 'kit', 'hand-written'])(
    'untouched %s controls save their values',
    async (style) => {
      const seed = Number(process.env.SEED ?? 50) + style.length + Number(hasScript) * 100
      const cases = fc.sample(fc.array(entry, { minLength: 4, maxLength: 4 }), { seed, numRuns: 5 })

      for (const [index, rows] of cases.entries()) {
        const [lock, detour] = [locks[index % locks.length], detours[(index + seed) % detours.length]]
        const visitor = visitors[(index + Math.floor(index / 3)) % visitors.length]
        Object.assign(probe, { calls: [], drawn: { style, lock, values: { rows } }, refusals: 0 })
        const page = await open('/edit', hasScript, ...visitor)
        const context = `seed ${seed}, case ${index}: ${lock}, ${detour}, ${visitor}`

        if (detour === 'row removed') {
          const press = () => page.locator(remove('rows.0')).click()
          await (hasScript ? press() : sending(page, press))
        }
        const listInvalid = (all) => all.map(({ name, value }) => [name, value])
        expect(await page.locator('[name]:invalid').evaluateAll(listInvalid), context).toEqual([])
        probe.refusals = Number(detour === 'refused')
        if (detour === 'refused') await submit(page, saveButton(page))
        await submit(page, saveButton(page))

        expect(await page.locator('[data-summary] li').allTextContents(), context).toEqual([])
        expect(probe.calls, context).toEqual([{ rows: rows.slice(Number(detour === 'row removed')) }])
      }
    },
  )

  test('a changed control saves what it shows, and a list keeps the items that could not be changed', async () => {
    const page = await open('/change', hasScript)
    expect(await field(page, 'text').inputValue()).toBe('A\nB')
    await field(page, 'text').fill('A\nC')
    await field(page, 'at').fill(hasScript ? '2026-11-01T01:45' : '2026-11-01T07:45')
    await page.getByLabel('A', { exact: true }).check()
    await field(page, 'isOn').uncheck()
    await submit(page, saveButton(page))

    const at = new Date('2026-11-01T06:45Z')
    expect(probe.calls).toEqual([{ at, text: 'A\nC', tags: ['a', 'old', 'b'], isOn: false, isOff: true }])
  })
})

test('a checkbox that a script disables keeps its value, and one that a script enables can be changed', async () => {
  const page = await open('/change')
  await page.locator('[name^=isO]').evaluateAll((all) => all.map((box) => box.toggleAttribute('disabled')))
  await field(page, 'isOff').uncheck()
  await submit(page, saveButton(page))
  expect(probe.calls).toMatchObject([{ isOn: true, isOff: false }])
})

test.each(['text', 'text\t{"texts":1}', 'text\t{"json":"{"}', `text\t{"json":"${'['.repeat(999)}${']'.repeat(999)}"}`])(
  'a damaged note is refused (%#)',
  async (value) => {
    const page = await open('/change')
    await field(page, '_kingpost-note')
      .first()
      .evaluate((input, value) => Object.assign(input, { value }), value)
    expect(await submit(page, saveButton(page))).toBe(400)
    expect(probe.calls).toEqual([])
  },
)
