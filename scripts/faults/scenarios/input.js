import assert from 'node:assert/strict'
import { dial, headOf, mebibytes, message, multipart, openSocket, post, send, upload } from '../callers.js'
import { together, within } from '../waiting.js'

const heapCap = 96
const allowedGrowth = 192 * 2 ** 20
const form = { 'content-type': 'application/x-www-form-urlencoded' }

/**
 * Sends input past each limit to a server with a small heap. Bodies, uploads, URLs, headers and frames that are too
 * large are never finished, so a refusal shows that the server did not wait for the end. The other inputs are under 1
 * MiB, but too deep or too long.
 *
 * The scenario fails if a refusal is missing or wrong, if the server dies, or if its peak memory rises by 192 MiB.
 */
export async function input(site, isShort) {
  const [rounds, each] = isShort ? [1, 2] : [3, 8]
  const server = await site.start({ flags: [`--max-old-space-size=${heapCap}`] })
  await upload(server, '/api/store', 'x')
  const before = await server.gauges(true)
  const cases = [...unfinished(server), ...whole(server), ...onSockets(server)]

  for (let round = 0; round < rounds; round++) {
    for (const [name, expected, attempt] of cases) {
      const outcomes = await within(
        `the refusal of ${name}`,
        together(each, () => attempt().catch(String)),
      )
      for (const outcome of outcomes) assert.equal(outcome, expected, `${name} got ${outcome}, not ${expected}.`)
    }
  }

  assert.equal((await post(server, '/api/add', [1, 2])).text, '3')
  await server.settle(before)
  const { peak } = await server.gauges()
  assert(peak - before.peak < allowedGrowth, `The peak of memory rose by ${mebibytes(peak - before.peak)} MiB.`)
  const refused = rounds * each * cases.length
  return {
    kinds: cases.length,
    refused,
    heapCap,
    rssBefore: mebibytes(before.rss),
    peakBefore: mebibytes(before.peak),
    peak: mebibytes(peak),
  }
}

/** These requests never end, so a reply proves that the server did not wait for the rest. */
function unfinished(server) {
  const begun = (text) => async () => {
    const { tcp, status } = await dial(server, text)
    return status.finally(() => tcp.destroy())
  }
  const chunked = (path, headers, body) =>
    begun(
      `${headOf(`POST ${path}`, { ...headers, 'transfer-encoding': 'chunked' })}${body.length.toString(16)}\r\n${body}\r\n`,
    )
  const terabyte = { 'content-length': 2 ** 40 }
  const field = '--edge\r\nContent-Disposition: form-data; name="rows"\r\n\r\n'

  return [
    ['a body declared as 1 TiB', 413, begun(headOf('POST /api/take', terabyte))],
    ['a JSON-RPC body declared as 1 TiB', 413, begun(headOf('POST /rpc', terabyte))],
    ['an upload declared as 1 TiB', 413, begun(headOf('POST /api/store', { ...terabyte, ...multipart.headers }))],
    ['an endless body', 413, chunked('/api/take', {}, ' '.repeat(2 ** 20 + 1))],
    [
      'an endless upload',
      413,
      chunked('/api/store', multipart.headers, multipart.start('file') + 'x'.repeat(9 * 2 ** 20)),
    ],
    ['endless files', 413, chunked('/api/store', multipart.headers, `${multipart.start('file')}x\r\n`.repeat(110))],
    ['endless parts', 413, chunked('/api/store', multipart.headers, `${field}x\r\n`.repeat(10_100))],
    ['an endless text part', 413, chunked('/api/store', multipart.headers, field + 'x'.repeat(2 ** 20 + 1))],
    ['an endless URL', 431, begun(`GET /${'x'.repeat(20_000)}`)],
    ['an endless header', 431, begun(`GET / HTTP/1.1\r\nCookie: ${'x'.repeat(20_000)}`)],
  ]
}

/** These fit `limits.body`, and break another limit. */
function whole(server) {
  const sent = (path, body, headers) => async () => (await send(server, path, { body, headers })).status
  const deep = '['.repeat(500_000) + ']'.repeat(500_000)
  const batch = JSON.stringify(Array.from({ length: 10_000 }, (_, id) => message(id, 'add', [1, 2])))
  const names = Array.from({ length: 4000 }, (_, index) => `value.${index}${'.a'.repeat(120)}=`)
  const shown = names.map((name) => `_shown=${name.slice(0, -1)}`)
  const action = { ...form, 'hx-request': 'true' }

  return [
    ['deep JSON', 413, sent('/api/take', `{"value":${deep}}`)],
    ['deep JSON-RPC', 413, sent('/rpc', deep)],
    ['a deep field name', 413, sent('/api/take', `value${'.a'.repeat(500_000)}=1`, form)],
    ['thousands of field names that are just shallow enough', 413, sent('/api/take', names.join('&'), form)],
    ['the same names, as those that a form showed', 413, sent('/_kingpost/call/actions.show', shown.join('&'), action)],
    ['a long batch', 413, sent('/rpc', batch)],
    ['a long bigint', 422, sent('/api/take', `{"big":"${'9'.repeat(1_000_000)}"}`)],
    ['a high index', 422, sent('/api/take', 'rows[4000000000]=x', form)],
    ['too many arguments', 422, sent('/api/total', `[${'1,'.repeat(500_000)}1]`)],
    ['a list of wrong items', 422, sent('/api/take', `{"rows":[${'1,'.repeat(500_000)}1]}`)],
  ]
}

function onSockets(server) {
  async function declaredFrame() {
    const { tcp, closed } = await openSocket(server)
    // The head of a masked text frame of 1 GiB.
    tcp.write(Buffer.from('81ff000000004000000000000000', 'hex'))
    return closed
  }

  const asked = (text) => async () => {
    const { ws, ask } = await openSocket(server)
    const answer = await ask(() => text)
    ws.close()
    return answer?.error?.data.code
  }

  return [
    ['a frame declared as 1 GiB', 1009, declaredFrame],
    ['a deep message', 'TOO_LARGE', asked('['.repeat(500_000) + ']'.repeat(500_000))],
    ['a long batch on a socket', 'TOO_LARGE', asked(`[${'{},'.repeat(300_000)}{}]`)],
  ]
}
