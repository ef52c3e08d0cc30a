import { describe, expect, test } from 'vitest'
import { errorsOf, field, fill, modes, probe, submit, summaryOf, useSite } from './support.ts'

const site = useSite("paths: { base: '/shop' }, csrf: { token: true }, csp: 'strict', signInPage: '/away'")

describe.each(modes)('under a base path, with a CSRF token and a strict policy, $mode', ({ hasScript }) => {
  test('a form fails and then succeeds on the first visit', async () => {
    const page = await site.open('/shop/claim', hasScript)
    await fill(page, { name: 'taken' })
    await submit(page)
    expect(await errorsOf(page)).toEqual({ name: 'Name is taken' })

    await fill(page, { name: 'free' })
    await submit(page)
    await page.getByText('Claimed.').waitFor()
    expect(page.url()).toBe(`${site.url}/shop/claim`)
  })

  test('an upload arrives', async () => {
    const page = await site.open('/shop/attach', hasScript)
    await fill(page, { title: 'Cats' })
    await field(page, 'photo').setInputFiles({ name: 'cat.txt', mimeType: 'text/plain', buffer: Buffer.from('purr') })
    await submit(page)
    expect(probe.calls).toEqual([{ title: 'Cats', size: 4, others: [] }])
  })

  test('a form is refused once the token is gone', async () => {
    const page = await site.open('/shop/claim', hasScript)
    await page.context().clearCookies()
    await fill(page, { name: 'free' })
    expect(await submit(page)).toBe(403)
    expect(probe.calls).toEqual([])
    if (hasScript) expect(await summaryOf(page)).toHaveLength(1)
    else await page.getByText('This page is out of date').waitFor()
  })

  test('a visitor who must sign in is sent to do so', async () => {
    const page = await site.open('/shop/guarded', hasScript)
    await page.getByRole('button').click()
    await page.waitForURL(`${site.url}/shop/away?next=%2Fshop%2Fguarded`)
  })
})
