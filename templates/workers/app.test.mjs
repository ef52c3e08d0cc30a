import assert from 'node:assert/strict'
import { after, test } from 'node:test'
import { loadApp } from 'kingpost/node'

const app = await loadApp(new URL('./src/app.ts', import.meta.url))
after(() => app.close())

test('a caller is greeted by name', async () => {
  assert.equal((await app.call('greet', ['Ada'])).text, 'Hello, Ada!')
})

test('an empty name is refused by its type', async () => {
  await assert.rejects(app.call('greet', ['']), { code: 'INVALID_INPUT' })
})
