import assert from 'node:assert/strict'
import { Agent } from 'node:http'
import { post } from '../callers.js'
import { together } from '../waiting.js'

/**
 * Eight writers add todos to the todo example with one session. The server gets `kill -9` at the moment when a write
 * is acknowledged.
 *
 * The scenario fails if an acknowledged todo, or the session, is missing after the restart.
 */
export async function kill(site, isShort) {
  const [kills, writes] = isShort ? [2, 20] : [20, 100]
  const start = () => site.start({ entry: 'todo/app.ts', env: { TODO_DATABASE: site.path('todo.db') } })
  const acknowledged = []
  let server = await start()
  let stored = new Set()
  let lastId = 0

  const account = await post(server, '/api/account/signUp', { email: 'a@example.com', password: 'long enough to pass' })
  assert.equal(account.status, 201, account.text)
  // The session is an acknowledged write too: this one has to last through every kill.
  const headers = { cookie: account.cookie.join('; ') }

  for (let round = 0; round < kills; round++) {
    const goal = acknowledged.length + writes + round
    const agent = new Agent({ keepAlive: true })
    let killed

    await together(8, async () => {
      for (;;) {
        const title = `Todo ${lastId++}`
        const reply = await post(server, '/api/todos/add', { title }, { headers, agent }).catch(() => {})
        if (!reply) return

        assert.equal(reply.status, 201, reply.text)
        if (acknowledged.push(title) >= goal) killed ??= server.stop('SIGKILL')
      }
    })
    assert.equal(await killed, 'SIGKILL', 'The server stopped answering before it was killed.')

    server = await start()
    const list = await post(server, '/api/todos/list', [], { headers })
    assert.equal(list.status, 200, list.text)
    stored = new Set(JSON.parse(list.text).map(({ title }) => title))
    assert.deepEqual(
      acknowledged.filter((title) => !stored.has(title)),
      [],
      'Acknowledged writes were lost.',
    )
  }
  return { kills, acknowledged: acknowledged.length, storedUnacknowledged: stored.size - acknowledged.length }
}
