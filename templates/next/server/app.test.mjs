import assert from 'node:assert/strict'
import { after, test } from 'node:test'
import { loadApp } from 'kingpost/node'

const app = await loadApp(new URL('./app.ts', import.meta.url))
after(() => app.close())

test('a note is listed until it is removed', async () => {
  const note = await app.call('notes.add', { text: 'Buy milk' })
  assert.deepEqual(await app.call('notes.list'), [note])

  await app.call('notes.remove', [note.id])
  await assert.rejects(app.call('notes.remove', [note.id]), { code: 'NOT_FOUND' })
})

test('an empty note is refused by its type', async () => {
  await assert.rejects(app.call('notes.add', { text: '' }), { code: 'INVALID_INPUT' })
})
