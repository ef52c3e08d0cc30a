import { expect, test } from 'vitest'
import { launchWatchedBrowser } from '../pages/support.ts'
import { serve } from '../support/serve.ts'

const { url, send } = await serve(`
  import { createApp, type Format, type Int, type Min, type MinLength, type Pattern, mutation } from 'kingpost'

  /** @example { city: 'Oslo' } */
  interface Address { city: string }
  interface Booking {
    /** @example '</textarea> Ada' */
    guest: string
    /** @default 2 */
    nights?: Int
    /** @defaultValue \`false\` */
    pets?: boolean
    /** @example -1 */
    rooms: Int & Min<3>
    note?: string
    code: Pattern<'^[A-Z]{2}-\\\\d{2}$'>
    email: Format<'email'>
    address: Address
    payment: { kind: 'card'; digits: string } | { kind: 'cash' }
    extras: ('towels' | 'dinner')[]
    related: Booking[]
  }

  export default createApp({
    docs: true,
    api: {
      book: (booking: Booking) => booking,
      /** @param [limit=20] How many. */
      list: (/** @example home */ name: string, limit = 20) => ({ name, limit }),
      /** @example { "code": "AB-12" } */
      cancel: mutation((code: string) => ({ code })),
      /** @example secretHelper(1) */
      kinds: (at: Date, big: bigint, set: Set<number>, map: Map<string, URL>, bytes: Uint8Array, pair: [string, boolean], counts: Record<string, Int>) =>
        ({ at, big, set, map, bytes, pair, counts }),
      signIn: (password: string & MinLength<12>) => ({ password }),
    },
  })`)
const open = await launchWatchedBrowser()

async function sendCall(page) {
  await page.locator('[data-part=progress]').evaluate((progress) => progress.replaceChildren())
  await page.getByRole('button', { name: 'Send' }).click()
  await page.locator('[data-part=progress]:text-matches("ms$")').waitFor({ timeout: 10_000 })
  return JSON.parse(await page.locator('[data-part=body]').textContent())
}

test.each([
  [
    'book',
    {
      guest: '</textarea> Ada',
      nights: 2,
      pets: false,
      rooms: 3,
      code: 'AA-11',
      email: 'ada@example.com',
      address: { city: 'Oslo' },
      payment: { kind: 'card', digits: 'digits' },
      extras: ['towels'],
      related: [],
    },
  ],
  ['list', { name: 'home', limit: 20 }],
  ['cancel', { code: 'AB-12' }],
  [
    'kinds',
    {
      at: '2030-01-15T09:30:00.000Z',
      big: '1',
      set: [1],
      map: [['map', 'https://example.com/']],
      bytes: 'SGVsbG8=',
      pair: ['pair', true],
      counts: { key: 1 },
    },
  ],
])('the form and the JSON of %s start with an example that the function accepts', async (name, example) => {
  const page = await open(`${url}/_kingpost/functions/${name}`)
  expect(await sendCall(page)).toEqual(example)

  await page.getByRole('tab', { name: 'JSON' }).click()
  expect(JSON.parse(await page.getByLabel('Arguments as JSON').inputValue())).toEqual(example)
  expect([await sendCall(page), page.faults]).toEqual([example, []])
})

test('the JSON has an example of a password, which the form does not show', async () => {
  const page = await open(`${url}/_kingpost/functions/signIn`)
  await page.getByRole('tab', { name: 'JSON' }).click()
  expect(await sendCall(page)).toEqual({ password: 'passwordaaaa' })
})

test('sample code in an @example stays out of the contract', async () => {
  expect((await send('/_kingpost/contract.json')).text).not.toContain('secretHelper')
})
