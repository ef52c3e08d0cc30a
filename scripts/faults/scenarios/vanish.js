import assert from 'node:assert/strict'
import { dial, headOf, mebibytes, message, multipart, openSocket, upload } from '../callers.js'
import { eventually, together } from '../waiting.js'

/**
 * Callers leave in 13 ways: during the headers, a body or an upload; during a call by REST, batch, page or socket, or
 * one that holds a file; during a download; and during an idle or a full stream, by SSE or socket. The server is first
 * seen to hold them all. Half of them close the connection, and half reset it.
 *
 * The scenario fails if the server still holds anything of theirs, or logs an error.
 */
export async function vanish(site, isShort) {
  const [rounds, each] = isShort ? [2, 2] : [10, 10]
  const server = await site.start()
  await upload(server, '/api/store', 'x')
  const before = await server.gauges()
  const ways = waysOf(server)
  const heap = []

  for (let round = 0; round < rounds; round++) {
    const clients = (await Promise.all(ways.map(({ begin }) => together(each, begin)))).flat()
    const expected = ['calls', 'streams', 'files'].map((kind) => each * ways.filter((way) => way[kind]).length)

    await eventually(`calls, streams and files to number ${expected}`, async () => {
      const { calls, streams } = await server.gauges()
      const seen = [calls, streams, server.files().length]
      return String(seen) === String(expected) || seen
    })
    for (const [index, { tcp }] of clients.entries()) index % 2 === 0 ? tcp.destroy() : tcp.resetAndDestroy()

    await server.settle(before)
    heap.push((await server.gauges(true)).heap)
  }

  assert.doesNotMatch(server.output(), /"level":"error"/, 'A caller that leaves is no error of the server.')
  assert(heap.at(-1) - heap[0] < 4 * 2 ** 20, `The heap grew, in MiB: ${heap.map(mebibytes).join(', ')}`)
  return { clients: rounds * each * ways.length, ways: ways.length, heap: heap.map(mebibytes) }
}

function waysOf(server) {
  const posting = (path, body, headers, length = body.length) =>
    dial(server, headOf(`POST ${path}`, { 'content-length': length, ...headers }) + body)
  const file = (name) => multipart.start(name) + 'x'.repeat(100_000)

  async function stalled(path) {
    const client = await dial(server, headOf(`GET ${path}`))
    await client.status
    client.tcp.pause()
    return client
  }

  async function onSocket(method) {
    const socket = await openSocket(server)
    socket.ws.pause()
    socket.call(method)
    return socket
  }

  return [
    { begin: () => dial(server, 'POST /api/add HTTP/1.1\r\nHo') },
    { begin: () => posting('/api/add', '[1, ', {}, 100_000) },
    { files: true, begin: () => posting('/api/store', file('file'), multipart.headers, 1_000_000) },
    {
      files: true,
      calls: true,
      begin: () => posting('/api/storeAndWait', file('_upload') + multipart.end, multipart.headers),
    },
    { calls: true, begin: () => posting('/api/wait', '[]') },
    { calls: true, begin: () => posting('/rpc', JSON.stringify([message(1, 'wait'), message(2, 'add', [1, 2])])) },
    { calls: true, begin: () => dial(server, headOf('GET /waiting')) },
    { calls: true, begin: () => onSocket('wait') },
    { streams: true, begin: () => dial(server, headOf('GET /api/watch')) },
    { streams: true, begin: () => stalled('/api/flood') },
    { streams: true, begin: () => stalled('/api/download') },
    { streams: true, begin: () => onSocket('watch') },
    { streams: true, begin: () => onSocket('flood') },
  ]
}
