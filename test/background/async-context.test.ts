import { AsyncLocalStorage } from 'node:async_hooks'
import { Readable } from 'node:stream'
import { setTimeout as pause } from 'node:timers/promises'
import { describe, expect, test } from 'vitest'
import { createGate, serveApp } from './support.ts'

const [outer, inner] = [new AsyncLocalStorage(), new AsyncLocalStorage()]
const read = () => `${outer.getStore()}${inner.getStore()}`
const hooks = { around: (_, run) => outer.run('a', run) }
const own = { use: (_, next) => inner.run('b', next) }

async function* produce() {
  for (let count = 0; count < 3; count++) {
    yield Buffer.from(read())
    await pause(1)
  }
}

function createPulled() {
  let count = 0
  const pull = (controller) => (count++ < 3 ? controller.enqueue(Buffer.from(read())) : controller.close())
  return new ReadableStream({ pull }, { highWaterMark: 0 })
}

describe.each([
  ['the app', { hooks }],
  ['a plugin', { plugins: [{ name: 'context', hooks }] }],
])('the context from the around hook of %s, and from middleware,', (_, options) => {
  test.each([
    ['pull', createPulled],
    ['a generator', () => ReadableStream.from(produce())],
    ['a Node stream', () => Readable.toWeb(Readable.from(produce()))],
  ])('lasts through a Response that reads from %s', async (_, createBody) => {
    const { send, app } = await serveApp({ ...options, own, download: async () => new Response(createBody()) })
    const responses = [await app.fetch('/api/download'), await app.call('download')]

    expect((await send('/api/download')).text).toBe('ababab')
    for (const response of responses) expect(await response.text()).toBe('ababab')
  })
})

test('the context lasts through a Response from middleware, and through the final hooks', async () => {
  const seen = []
  const { send } = await serveApp({
    hooks: { ...hooks, after: () => seen.push(outer.getStore()) },
    own: { use: () => new Response(createPulled()) },
  })
  expect([(await send('/api/download')).text, seen]).toEqual(['aundefined'.repeat(3), ['a']])
})

test.each(['download', 'watch'])('the context lasts until the caller leaves a %s', async (name) => {
  const left = createGate()
  async function* watch() {
    try {
      while (true) yield 'x'.repeat(10_000)
    } finally {
      left.open(read())
    }
  }
  const download = () => new Response(new ReadableStream({ cancel: () => left.open(read()) }))
  const { app } = await serveApp({ hooks, own, watch, download })

  await (await app.fetch(`/api/${name}`)).body.cancel()
  expect(await left.passed).toBe('ab')
})
