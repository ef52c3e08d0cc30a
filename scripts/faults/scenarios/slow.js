import assert from 'node:assert/strict'
import { setTimeout as pause } from 'node:timers/promises'
import { dial, headOf, mebibytes, multipart, open, openSocket, post, upload } from '../callers.js'
import { eventually, together, within } from '../waiting.js'

/** Most of this is the system's own buffers, at both ends of a connection. */
const allowedAhead = 24 * 2 ** 20

/**
 * Readers of SSE, a socket and a download stop, and later read past all that was buffered. Writers send headers, a
 * body or an upload byte by byte, with `limits.stall` at 3 s.
 *
 * The scenario fails if a stream runs 24 MiB ahead or skips a value, or if a writer is not disconnected.
 */
export async function slow(site, isShort) {
  return { ...(await slowReaders(site, isShort ? 1 : 10)), ...(await slowWriters(site, isShort ? 2 : 100)) }
}

/** A reader that stops holds up its own stream, costs little memory, and misses nothing when it goes on. */
async function slowReaders(site, each) {
  const server = await site.start()
  const before = await server.gauges(true)
  const kinds = [
    () => httpReader(server, '/api/flood'),
    () => httpReader(server, '/api/download'),
    () => socketReader(server),
  ]
  const readers = (await Promise.all(kinds.map((begin) => together(each, begin)))).flat()

  let last
  await eventually('the streams to stand still', async () => {
    await pause(200)
    const { produced, streams } = await server.gauges()
    assert(
      produced < readers.length * allowedAhead,
      `${mebibytes(produced)} MiB were made for readers that had stopped.`,
    )
    const isStill = produced === last && streams === readers.length
    last = produced
    return isStill || { produced, streams }
  })

  const { heap, produced } = await server.gauges(true)
  const heldEach = (heap - before.heap) / readers.length
  // The first streams also load some code.
  assert(heldEach < (1 + 4 / readers.length) * 2 ** 20, `Each stopped reader holds ${mebibytes(heldEach)} MiB.`)

  // A reader has to get past all that was buffered for it, or its stream might never have woken.
  const enough = Math.ceil((2 * produced) / readers.length / 2 ** 15)
  for (const { numbers, resume, leave } of readers) {
    resume()
    await eventually('a reader to go on', () => numbers.length > enough || numbers.length)
    leave()
    assert(
      numbers.every((number, index) => number === index),
      'A slow reader missed a value, or got one twice.',
    )
  }

  await server.settle(before)
  return { readers: readers.length, aheadEach: mebibytes(produced / readers.length), heldEach: mebibytes(heldEach) }
}

async function httpReader(server, path) {
  const reply = await open(server, path)
  const numbers = []
  let rest = ''

  function read(text) {
    const pieces = (rest + text).split('>')
    rest = pieces.pop().slice(-10)
    for (const piece of pieces) numbers.push(Number(piece.slice(piece.lastIndexOf('<') + 1)))
  }
  return { numbers, resume: () => reply.setEncoding('latin1').on('data', read), leave: () => reply.destroy() }
}

async function socketReader(server) {
  const numbers = []
  const { ws, call } = await openSocket(server, {
    onValue: (value) => numbers.push(Number.parseInt(value.slice(1), 10)),
  })
  ws.pause()
  call('flood')
  return { numbers, resume: () => ws.resume(), leave: () => ws.terminate() }
}

/** A trickle is cut off with a 408, however long it would go on, while other callers are served. */
async function slowWriters(site, each) {
  const server = await site.start({ env: { STALL: '3000' } })
  await upload(server, '/api/store', 'x')
  const before = await server.gauges()
  const length = { 'content-length': 1_000_000 }
  const starts = [
    'POST /api/add HTTP/1.1\r\nX-Slow: ',
    `${headOf('POST /api/add', length)}["`,
    headOf('POST /api/store', { ...length, ...multipart.headers }) + multipart.start('file'),
  ]

  const writers = (await Promise.all(starts.map((start) => together(each, () => dial(server, start))))).flat()
  for (const { tcp, status } of writers) {
    const timer = setInterval(() => tcp.write('x'), 400)
    status.then(() => clearInterval(timer))
  }
  assert.equal((await post(server, '/api/add', [1, 2])).text, '3')

  await within('the slow writers to be cut off', Promise.all(writers.map(({ closed }) => closed)))
  const statuses = await Promise.all(writers.map(({ status }) => status))
  // A byte that crosses the server's close brings a reset, which may overtake the reply.
  assert(statuses.includes(408) && statuses.every((status) => status === 408 || status === 0), `Got ${statuses}.`)

  await server.settle(before)
  return { writers: writers.length, told: statuses.filter((status) => status === 408).length }
}
