// What the visitors of `shop.ts` do. Each function fails unless the answer is right.
import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { post, send } from './callers.js'
import { eventually } from './waiting.js'

export function checkReply(reply) {
  assert.equal(reply.status, 200, `A call failed with ${reply.status}: ${reply.text}`)
  return reply
}

/** Returns the headers of the new session. */
export async function signIn(server, name) {
  const { cookie } = checkReply(await post(server, '/api/signIn', [name]))
  return { cookie: cookie.join('; ') }
}

export async function readAccount(server, options) {
  return JSON.parse(checkReply(await post(server, '/api/account', [], options)).text)
}

/** Returns the signed arguments of the page's button. */
export async function openPage(server, options) {
  const { text } = checkReply(await send(server, '/', options))
  return /_bound&quot;:&quot;([\w.-]+)/.exec(text)[1]
}

export async function pressButton(server, token, { headers, agent }) {
  const form = { ...headers, 'hx-request': 'true', 'content-type': 'application/x-www-form-urlencoded' }
  const reply = await send(server, '/_kingpost/call/actions.greet', { agent, headers: form, body: `_bound=${token}` })
  assert.match(checkReply(reply).text, /Hello Ann/)
}

/** Lists the amount of each run of `pay`, on any server. */
export function listPayments(site) {
  return readFileSync(site.path('payments'), 'utf8').split('\n').slice(0, -1).map(Number)
}

/** Imports the client that the server generates, which stays the same when the server is replaced. */
export async function importClient(server) {
  const { text } = checkReply(await send(server, '/_kingpost/client.js'))
  // The module finds its server by its own URL, which a `data:` URL cannot stand for.
  const code = text.replaceAll('import.meta.url', `'http://127.0.0.1:${server.port}/_kingpost/client.js'`)
  return (await import(`data:text/javascript,${encodeURIComponent(code)}`)).createClient
}

/** Reads the topic with the generated client, which resumes a stream by itself. */
export async function watchPayments(createClient, { port }) {
  const controller = new AbortController()
  const amounts = []
  let isReady = false
  let connections = 0
  let failure

  function countAndFetch(url, init) {
    connections++
    return fetch(url, init)
  }

  async function read() {
    const api = createClient({ url: `http://127.0.0.1:${port}`, fetch: countAndFetch, signal: controller.signal })
    for await (const payment of api.watch()) {
      if (payment) {
        assert.deepEqual(payment.at, new Date(payment.amount))
        amounts.push(payment.amount)
      } else isReady = true
    }
    throw new Error('The stream ended.')
  }

  function waitFor(what, look) {
    return eventually(what, () => {
      if (failure) throw failure
      return look()
    })
  }

  read().catch((error) => {
    failure = error
  })
  await waitFor('the subscription', () => isReady)

  return {
    countConnections: () => connections,

    /** Waits for that many events, ends the stream, and returns the amounts. */
    async finish(count) {
      await waitFor('the subscriber to catch up', () => amounts.length >= count || amounts.length)
      controller.abort()
      return amounts
    },
  }
}
