import { once } from 'node:events'
import { EventSource } from 'eventsource'
import fc from 'fast-check'
import { topic, tracked } from 'kingpost'
import { expect, test } from 'vitest'
import { serveStream } from './support.ts'

const pieces = [...'\r\n\0 :%~.\u2028\ufeffé😀', '\n\n', 'data: 1', 'event: done', 'id: 2', '~done']
const anyText = fc.oneof(
  fc.string({ unit: 'binary', minLength: 1 }),
  fc.string({ unit: fc.constantFrom(...pieces), minLength: 1 }),
)
const holdsFor = (...parts) => fc.assert(fc.asyncProperty(...parts), { seed: 10, numRuns: 50 })

test("any values reach someone else's EventSource as they were, and any id comes back as it was", async () => {
  let events = []
  const { url, resume } = await serveStream(async function* (ctx) {
    if (ctx.lastEventId !== undefined) yield ctx.lastEventId
    else for (const [id, value] of events) yield tracked(id, value)
  })

  await holdsFor(fc.array(fc.tuple(anyText, anyText), { minLength: 1, maxLength: 4 }), async (sent) => {
    events = sent
    const received = []
    const source = new EventSource(`${url}/api/rows`)
    source.onmessage = (event) => received.push(event)
    await once(source, 'done').finally(() => source.close())

    expect(received.map(({ data }) => JSON.parse(data))).toEqual(sent.map(([, value]) => value))
    expect((await (await resume(received.at(-1).lastEventId, 'rows')).ended()).values).toEqual([sent.at(-1)[0]])
  })
})

test('an id that a topic never gave is refused, and is no error of the server', async () => {
  const news = topic('made-up ids')
  const { resume } = await serveStream((ctx) => news.subscribe(ctx))
  const part = fc.constantFrom('', '0', '1', '-1', 'ab12', '1e9', '9'.repeat(30), '%', '%ff', 'NaN')

  await holdsFor(fc.array(part, { maxLength: 4 }), async (parts) => {
    const { status } = await resume(`~${parts.join('.')}`)
    expect([400, 409, 410]).toContain(status)
  })
})
