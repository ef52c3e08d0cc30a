import fc from 'fast-check'
import { expect, test } from 'vitest'
import { open, request, serveSockets } from './support.ts'

const nesting = 6
const socket = await open(await serveSockets({ limits: { nesting } }))
const holdsFor = (...parts) => fc.assert(fc.asyncProperty(...parts), { seed: 10, numRuns: 200 })
const anyText = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.string({ unit: fc.constantFrom(...'"\\[]{}:,-1e', '"id":2') }),
)

/** The texts that came in answer. `echo` awaits nothing, so they are all there before the answer to a ping. */
async function answersTo(send) {
  socket.texts.length = 0
  send(socket.ws)
  expect(await socket.call('rpc.ping')).toBe(null)
  socket.messages.length = 0
  return socket.texts.slice(0, -1)
}

test('a message is the same in any fragments, as text or binary', () =>
  holdsFor(anyText, fc.array(fc.nat(), { maxLength: 5 }), fc.boolean(), async (text, cuts, binary) => {
    const bytes = Buffer.from(JSON.stringify(request(1, 'echo', [text])))
    const ends = cuts.map((cut) => cut % bytes.length).sort((one, other) => one - other)

    const answers = await answersTo((ws) => {
      for (const [index, start] of [0, ...ends].entries())
        ws.send(bytes.subarray(start, ends[index]), { binary, fin: index === ends.length })
    })
    expect(answers.map((answer) => JSON.parse(answer))).toEqual([{ jsonrpc: '2.0', id: 1, result: text }])
  }))

test('any id comes back digit for digit, whatever text stands before it', () => {
  const id = fc.oneof(
    fc.bigInt().map(String),
    fc.stringMatching(/^-?[1-9]\d{0,20}\.\d{0,5}[1-9](e-\d)?$/).filter((text) => !Number.isSafeInteger(Number(text))),
    anyText.map((text) => JSON.stringify(text)),
  )

  return holdsFor(
    fc.array(
      fc.tuple(
        id,
        anyText.map((text) => JSON.stringify(text)),
      ),
      { minLength: 1, maxLength: 3 },
    ),
    async (calls) => {
      const sent = calls.map(([id, text]) => `{"params":[${text}],"jsonrpc":"2.0","method":"echo","id":${id}}`)
      const expected = calls.map(([id, text]) => `{"jsonrpc":"2.0","id":${id},"result":${text}}`)

      expect(await answersTo((ws) => ws.send(sent[0]))).toEqual([expected[0]])
      expect(await answersTo((ws) => ws.send(`[${sent}]`))).toEqual([`[${expected}]`])
    },
  )
})

test('a message is too deep exactly when its values are, whatever its strings hold', () =>
  holdsFor(fc.array(fc.tuple(anyText, fc.boolean()), { maxLength: 2 * nesting }), async (levels) => {
    const extra = levels.reduce((inner, [text, isList]) => (isList ? [text, inner] : { [text]: inner }), 0)
    const [answer] = await answersTo(() => socket.send(request(1, 'echo', ['a'], { extra })))

    const { id, result, error } = JSON.parse(answer)
    expect([id, result ?? error.data.code]).toEqual([1, levels.length < nesting ? 'a' : 'TOO_LARGE'])
  }))

test('any damaged message gets one proper response, or none if it has no id, and the socket goes on', async () => {
  const junk = fc.jsonValue({ maxDepth: 1 })
  const mostly = (...values) => fc.oneof({ weight: 5, arbitrary: fc.constantFrom(...values) }, junk)
  const message = fc.record({
    jsonrpc: mostly('2.0'),
    id: mostly(1, undefined),
    method: mostly('echo', 'rpc.credit', 'rpc.cancel', '__proto__'),
    params: fc.oneof(mostly(['a']), fc.record({ id: junk, count: junk })),
    credit: mostly(undefined),
    lastEventId: mostly(undefined),
  })
  const codes = new Set()

  await holdsFor(message, fc.option(fc.nat(), { freq: 2 }), async (sent, cut) => {
    const whole = JSON.stringify(sent)
    const answers = await answersTo((ws) => ws.send(cut === null ? whole : whole.slice(0, cut % whole.length)))
    expect(cut === null && sent.id === undefined ? [0, 1] : [1]).toContain(answers.length)

    for (const answer of answers.map((text) => JSON.parse(text))) {
      expect(Object.keys(answer).join()).toMatch(/^jsonrpc,id,(result|error)$/)
      expect(answer.error?.data.code).not.toBe('INTERNAL')
      codes.add(answer.error?.data.code)
    }
  })
  expect(codes).toEqual(new Set([undefined, 'PARSE_ERROR', 'INVALID_REQUEST', 'INVALID_INPUT', 'METHOD_NOT_FOUND']))
})
