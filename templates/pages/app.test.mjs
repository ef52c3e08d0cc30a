import assert from 'node:assert/strict'
import { after, test } from 'node:test'
import { loadApp } from 'kingpost/node'

// With `dev`, it needs no KINGPOST_SECRET.
const app = await loadApp(new URL('./app.ts', import.meta.url), { dev: true })
after(() => app.close())

test('a note is on the page, as text', async () => {
  await app.call('notes.add', { text: 'Buy <b>milk</b>' })

  const page = await app.fetch('http://localhost/')
  assert.match(await page.text(), /Buy &lt;b&gt;milk/)
})

test('an empty note is refused by its type', async () => {
  await assert.rejects(app.call('notes.add', { text: '' }), { code: 'INVALID_INPUT' })
})
