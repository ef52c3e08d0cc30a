import { describe, expect, test } from 'vitest'
import { sendRaw, serve } from '../support/serve.ts'

const source = (limits) => `
  import { createApp } from 'kingpost'
  export default createApp({
    limits: ${JSON.stringify(limits)},
    api: {
      size: (text: string) => text.length,
      take: (value: unknown) => true,
      list: (numbers: number[]) => true,
      count: (...numbers: number[]) => numbers.length,
    },
  })
`

describe.each([
  ['by default', {}, { body: 2 ** 20, nesting: 128, batch: 100, issues: 20 }],
  ['as set', { body: 2000, nesting: 5, batch: 3, issues: 2 }, { body: 2000, nesting: 5, batch: 3, issues: 2 }],
])('%s', async (_, given, limits) => {
  const { send, post, app } = await serve(source(given))
  const bodyOf = (bytes) => `["${'x'.repeat(bytes - 4)}"]`
  const nested = (depth) => `${'['.repeat(depth)}${']'.repeat(depth)}`

  test('a body at the limit is read, and one byte more is a readable 413', async () => {
    expect((await send('/api/size', { method: 'POST', body: bodyOf(limits.body) })).body).toBe(limits.body - 4)

    const over = { method: 'POST', body: bodyOf(limits.body + 1) }
    expect((await send('/api/size', over)).body).toMatchObject({ status: 413, code: 'TOO_LARGE' })
    expect(await send('/rpc', over)).toMatchObject({ status: 413, body: { error: { data: { code: 'TOO_LARGE' } } } })
    expect((await app.fetch('/api/size', over)).status).toBe(413)
  })

  test('a body of no declared length meets the same limit', async () => {
    const body = new Blob([bodyOf(limits.body + 1)]).stream()
    expect((await send('/api/size', { method: 'POST', body, duplex: 'half' })).status).toBe(413)
  })

  test('nesting is limited in JSON and in names, but not inside strings', async () => {
    expect((await send('/api/take', { method: 'POST', body: nested(limits.nesting) })).status).toBe(200)
    expect((await send('/api/take', { method: 'POST', body: nested(limits.nesting + 1) })).body.code).toBe('TOO_LARGE')
    expect((await post(`/api/take?value${'.a'.repeat(limits.nesting)}=1`, [])).body.code).toBe('TOO_LARGE')
    expect((await post('/api/size', [`\\"${nested(200)}`])).status).toBe(200)
  })

  test('a batch is limited', async () => {
    const batch = (length) => Array.from({ length }, (_, id) => ({ jsonrpc: '2.0', id, method: 'size', params: [''] }))

    expect((await post('/rpc', batch(limits.batch))).body).toHaveLength(limits.batch)
    expect((await post('/rpc', batch(limits.batch + 1))).body.error.data.code).toBe('TOO_LARGE')
  })

  test('issues are limited', async () => {
    expect((await post('/api/list', [Array(100).fill('x')])).body.issues).toHaveLength(limits.issues)
  })
})

describe('far over a limit', async () => {
  const { post, port, send } = await serve(source({}))

  test('a caller that sends it all before it reads, and then closes, still gets the 413', async () => {
    const head = `POST /api/size HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nContent-Length: ${2 ** 24}\r\n\r\n`
    expect(await sendRaw(port, head + 'x'.repeat(2 ** 24))).toMatch(/^HTTP\/1.1 413 .*"TOO_LARGE"/s)
  })

  test.each([
    ['text', URLSearchParams],
    ['parts', FormData],
  ])('a form that names too many places is refused, as %s', async (_, Body) => {
    function formOf(names) {
      const body = new Body()
      for (let index = 0; index < names; index++) body.append(`value.k${index}${'.a'.repeat(99)}`, '')
      return { method: 'POST', body }
    }

    expect((await send('/api/take', formOf(499))).body).toBe(true)
    expect((await send('/api/take', formOf(500))).body).toMatchObject({
      code: 'TOO_LARGE',
      detail: 'The form names more than the limit of 50000 fields and groups.',
    })
  })

  test('more rest arguments than a call can spread are refused', async () => {
    expect((await post('/api/count', Array(50_000).fill(1))).body).toBe(50_000)
    expect((await post('/api/count', Array(400_000).fill(1))).body.issues).toEqual([
      { path: ['numbers'], message: 'must have at most 50000 items', rule: 'maxLength' },
    ])
  })
})
