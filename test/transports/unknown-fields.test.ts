import { once } from 'node:events'
import { query } from 'kingpost'
import { describe, expect, test } from 'vitest'
import { WebSocket } from 'ws'
import { appsTypedBy, serve } from '../support/serve.ts'

process.env.KINGPOST_SECRET ??= 'a secret for tests with more than 32 characters'

const { send, post, rpc, app, url } = await serve({
  'app.ts': "export { default } from './site.tsx'",
  'site.tsx': `
    import { createApp, group, query, wireType } from 'kingpost'
    import { Form, p } from 'kingpost/html'

    class Money {
      cents: number
      constructor(cents: number) { this.cents = cents }
    }
    interface Row { id: number }
    interface Filter {
      name?: string
      rows?: Row[]
      set?: Set<Row>
      map?: Map<string, Row>
      record?: Record<string, Row>
      pair?: [string, Row]
      tagged?: { kind: 'a'; a?: number } | { kind: 'b'; b?: number }
      either?: { email: string } | { phone: string }
      headers?: { id?: number; [name: \`x-\${string}\`]: number }
      price?: Money
      free?: unknown
    }
    const find = (filter: Filter) => 'ok'

    const save = (input: { name?: string; tags: string[]; 'a.b'?: number; rows?: Row[]; byId?: Record<number, Row>; free?: unknown }) =>
      p([input.tags.length, input['a.b'], input.rows?.length, Array.isArray(input.free)].join(' and '))
    const saveTags = (tags: string[]) => tags

    function pick(id: number): string
    function pick(id: number, changes: { title?: string }): string
    function pick(id: number, changes?: { title?: string }) { return changes?.title ?? 'none' }

    export default createApp({
      unknownFields: 'refuse',
      wireTypes: { Money: wireType(Money, { encode: (money) => ({ amount: money.cents }), decode: ({ amount }) => new Money(amount) }) },
      api: {
        find: query(find),
        move: (left: number, top?: Row) => 'ok',
        pick,
        saveTags,
        loose: group({ find: query(find), strict: query(find, { unknownFields: 'refuse' }) }, { unknownFields: 'drop' }),
      },
      signInPage: '/list',
      pages: {
        '/list': (input: { name?: string; 'hub.mode'?: string }) => p(Object.values(input).join()),
        '/edit': () => <Form action={save} />,
      },
      actions: { save },
    })
  `,
})

const misspelt = [{ path: ['nmae'], message: 'is not a known field. Did you mean "name"?', rule: 'unknownField' }]

describe("unknownFields: 'refuse'", () => {
  test('refuses a misspelt name however it comes, and suggests the right one', async () => {
    const multipart = new FormData()
    multipart.append('nmae', 'a')

    const replies = await Promise.all([
      post('/api/find', { nmae: 'a' }),
      post('/api/find', [{ nmae: 'a' }]),
      post('/api/find?nmae=a', {}),
      send('/api/find?nmae=a'),
      send('/api/find', { method: 'POST', body: new URLSearchParams({ nmae: 'a' }) }),
      send('/api/find', { method: 'POST', body: multipart }),
    ])
    for (const { status, body } of replies) expect([status, body.issues]).toEqual([422, misspelt])

    expect((await rpc('find', { nmae: 'a' })).error.data.issues).toEqual(misspelt)
    await expect(app.call('find', { nmae: 'a' })).rejects.toMatchObject({ issues: misspelt })

    const socket = new WebSocket(`${url.replace('http', 'ws')}/rpc`)
    await once(socket, 'open')
    socket.send(JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'find', params: { nmae: 'a' } }))
    expect(JSON.parse((await once(socket, 'message'))[0]).error.data.issues).toEqual(misspelt)
    socket.close()
  })

  const [good, bad] = [{ id: 1 }, { id: 1, x: 1 }]

  test.each([
    [{ rows: [good, bad] }, 'rows.1.x'],
    [{ set: [bad] }, 'set.0.x'],
    [{ map: [['k', bad]] }, 'map.0.1.x'],
    [{ record: { k: bad } }, 'record.k.x'],
    [{ pair: ['k', bad] }, 'pair.1.x'],
    [{ tagged: { kind: 'a', b: 1 } }, 'tagged.b'],
    [{ either: { email: 'a', phone: 'b' } }, 'either.phone'],
    [{ headers: { 'x-a': 1, y: 2 } }, 'headers.y'],
    [{ price: { amount: 1, cents: 1 } }, 'price.cents'],
    [{ constructor: 1 }, 'constructor'],
  ])('finds the one in %j', async (input, place) => {
    const { issues } = (await post('/api/find', input)).body
    expect(issues.map(({ path }) => path.join('.'))).toEqual([place])
  })

  test.each([
    ['rows[][id]=1&rows[][x]=1', 'rows.0.x'],
    ['tagged.kind=a&tagged.b=1', 'tagged.b'],
    ['record[k]={"id":1,"x":1}', 'record.k.x'],
  ])('finds the one in ?%s', async (text, place) => {
    const { issues } = (await send(`/api/find?${text}`)).body
    expect(issues.map(({ path }) => path.join('.'))).toEqual([place])
  })

  test('lets through all that is declared', async () => {
    const input = {
      set: [good],
      map: [['k', good]],
      record: { any: good },
      tagged: { kind: 'b', b: 1 },
      either: { phone: 'b' },
      headers: { id: 1, 'x-a': 1 },
      price: { amount: 1 },
      free: { any: { thing: 1 } },
    }
    expect((await post('/api/find', input)).body).toBe('ok')
  })

  test('covers the names of parameters, and explains a missing one', async () => {
    expect((await post('/api/move', { lfet: 1, top: bad })).body.issues).toEqual([
      { path: ['lfet'], message: 'is not a known field. Did you mean "left"?', rule: 'unknownField' },
      { path: ['top', 'x'], message: 'is not a known field', rule: 'unknownField' },
      { path: ['left'], message: 'is required', rule: 'required' },
    ])
    expect((await post('/api/move?left=1&other=2')).body.issues).toHaveLength(1)
  })

  test('takes the overload that has room for every field', async () => {
    expect((await post('/api/pick', { id: 1, title: 'a' })).body).toBe('a')
  })

  test('reports no more than limits.issues', async () => {
    expect((await post('/api/find', { rows: Array(500).fill(bad) })).body.issues).toHaveLength(20)
  })

  test('yields to a group, which yields to a function', async () => {
    expect((await send('/api/loose/find?nmae=a')).status).toBe(200)
    expect((await send('/api/loose/strict?nmae=a')).status).toBe(422)
  })

  test("covers a page, but not Kingpost's own names", async () => {
    expect((await send('/list?nmae=a')).status).toBe(422)
    expect((await send('/list?hub.mode=subscribe&_shown=name&next=/')).text).toContain('subscribe')
    expect((await send('/nowhere?utm_source=a')).status).toBe(404)
  })

  describe('on an action', () => {
    async function submit(text, source = 'form#edit') {
      const [, token] = /name="_bound" value="([^"]+)"/.exec((await send('/edit')).text)
      return send('/_kingpost/call/actions.save', {
        method: 'POST',
        body: new URLSearchParams(`_bound=${token}&${text}`),
        headers: { 'hx-request': 'true', 'hx-source': source },
      })
    }

    test("refuses a form's unknown field, but not Kingpost's own", async () => {
      expect((await submit('nmae=a')).body.issues).toEqual(misspelt)
      const { text } = await submit('_form=edit&_shown=tags&a.b=2&rows[][id]=1&rows[][id]=2')
      expect(text).toContain('0 and 2 and 2')
    })

    test('reads [] as a list, and never as a key', async () => {
      expect((await submit('free[]=a')).text).toContain('and true')
      expect((await submit('free[][id]=1')).text).toContain('and true')
      expect((await submit('byId[][id]=1')).body.issues[0].message).toBe('must be an object, not an array')
    })

    test('leaves alone the form around a control', async () => {
      expect((await submit('name=a&neighbour=b', 'input')).status).toBe(200)
    })

    test('takes no POST without a form for an empty form', async () => {
      const { body } = await send('/_kingpost/call/saveTags', { method: 'POST' })
      expect(body.issues).toEqual([{ path: ['tags'], message: 'is required', rule: 'required' }])
    })
  })
})

describe('by default', () => {
  const start = appsTypedBy(`
    export const find = (filter: { name?: string; byUser?: Record<string, { id: number }[]> }) => filter
  `)

  async function startLogging(dev) {
    const warnings = []
    const logger = { info() {}, error() {}, warn: (fields, message) => warnings.push({ ...fields, message }) }
    const served = await start({ api: { find: query((filter) => filter) }, logger }, { dev })
    warnings.length = 0
    return { ...served, warnings }
  }

  test('dev logs each dropped path once, with no value and no key of a record', async () => {
    const { post, send, warnings } = await startLogging(true)
    const rows = [1, 2].map((id) => ({ id, pin: 'secret' }))

    expect((await post('/api/find', { nmae: 'secret' })).body).toEqual({})
    await send('/api/find?nmae=secret')
    await post('/api/find', { byUser: { secret: rows, other: rows } })

    expect(warnings.map(({ field }) => field)).toEqual(['nmae', 'byUser.*[].pin'])
    expect(warnings[0].message).toContain('find dropped the unknown field "nmae". Did you mean "name"?')
    expect(JSON.stringify(warnings)).not.toContain('secret')
  })

  test('the log of one function ends', async () => {
    const { post, warnings } = await startLogging(true)
    await post('/api/find', Object.fromEntries(Array.from({ length: 300 }, (_, index) => [`field${index}`, 1])))
    await post('/api/find', { another: 1 })
    expect(warnings).toHaveLength(100)
  })

  test('production logs nothing', async () => {
    const { post, warnings } = await startLogging(false)
    expect((await post('/api/find', { nmae: 'a' })).body).toEqual({})
    expect(warnings).toEqual([])
  })

  test('another value of the option stops the start', async () => {
    await expect(start({ api: { find: () => ({}) }, unknownFields: 'reject' })).rejects.toThrow("'drop' or 'refuse'")
  })
})
