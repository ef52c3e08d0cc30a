import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { loadClient } from './generated.ts'
import { follow } from './streaming.ts'

const { createClient } = await loadClient({ watch: { result: { kind: 'unknown' }, stream: true } })

const events = fc.array(
  fc.record({
    value: fc.array(fc.oneof(fc.string({ unit: 'binary' }), fc.constant('\u2028: data\r\n')), { maxLength: 3 }),
    space: fc.constantFrom('', ' '),
    noise: fc.constantFrom([], [': heartbeat'], ['retry: 5'], ['database: 1'], [': heartbeat', '']),
  }),
  { minLength: 1, maxLength: 5 },
)

function respond(text, cuts) {
  const bytes = Buffer.from(text)
  const ends = cuts === 'everywhere' ? [...bytes.keys()] : cuts.map((cut) => cut % bytes.length).sort((a, b) => a - b)
  const pieces = [0, ...ends].map((start, index) => bytes.subarray(start, ends[index]))
  return new Response(ReadableStream.from(pieces), { headers: { 'content-type': 'text/event-stream' } })
}

test('events are the same wherever the bytes are split, with CR, LF or CRLF', async () => {
  const splits = fc.oneof(fc.constant('everywhere'), fc.array(fc.nat(), { maxLength: 30 }))
  const breaks = fc.constantFrom('\r', '\n', '\r\n')

  const property = fc.asyncProperty(events, breaks, splits, fc.boolean(), async (sent, lineBreak, cuts, hasMark) => {
    const lines = sent.flatMap(({ value, space, noise }, index) => [
      ...noise,
      `id:${space}${index}`,
      ...JSON.stringify(value, null, 1)
        .split('\n')
        .map((line) => `data:${space}${line}`),
      '',
    ])
    const text = `${hasMark ? '\ufeff' : ''}${[...lines, 'event: done', '', ''].join(lineBreak)}`
    const { values, ended } = follow(createClient({ fetch: async () => respond(text, cuts) }).watch())

    expect(await ended).toBeUndefined()
    expect(values).toEqual(sent.map(({ value }) => value))
  })
  await fc.assert(property, { seed: 20_260_101, numRuns: 300 })
})

test('half an event is dropped with its id, and a heartbeat may move the id', async () => {
  const fetch = vi
    .fn()
    .mockResolvedValueOnce(respond('id: a\ndata: 1\n\nid: b\n: heartbeat\n\nid: c\ndata: 2\n', []))
    .mockResolvedValueOnce(respond('id: c\ndata: 2\n\nevent: done\n\n', []))
  const { values, ended } = follow(createClient({ fetch }).watch())

  expect([await ended, values]).toEqual([undefined, [1, 2]])
  expect(fetch.mock.calls.map(([, { headers }]) => headers.get('last-event-id'))).toEqual([null, 'b'])
})
