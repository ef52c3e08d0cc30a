// The tests that an app must pass in every server and on every runtime. test/hosts runs them too.
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { get } from 'node:http'
import { setTimeout as pause } from 'node:timers/promises'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { WebSocket } from 'ws'
import { eventually, open, request } from '../sockets/support.ts'
import { launchBrowser } from '../support/browser.ts'
import { kingpost, run } from '../support/command.ts'
import { callerOf } from '../support/serve.ts'
import { startProgram } from './support.ts'

export const start = [kingpost, 'start', 'app.tsx', '--port', '0']

/** Each host is a title, the command line that starts it, and the prefix that it mounts the app under. */
export async function describeHosts(project, hosts) {
  const generated = await run(project, ['generate', 'app.tsx', '--client', 'client.ts'], {
    env: { KINGPOST_SECRET: 'a'.repeat(32) },
  })
  expect(generated.code, generated.stderr).toBe(0)

  const client = await import(project.path('client.ts'))
  const visit = await launchBrowser()
  describe.each(hosts)('%s', (_, commandLine, prefix) => testHost({ project, commandLine, prefix, client, visit }))
}

function testHost({ project, commandLine, prefix, client: { createClient, webSocket }, visit }) {
  let [host, url, send, post, api] = []

  beforeAll(async () => {
    host = await startProgram(project, commandLine)
    url = host.origin + prefix
    ;({ send, post } = callerOf(url))
    api = createClient({ url })
  })
  afterAll(() => host?.stop('SIGKILL'))

  const counts = (name, count) => eventually(async () => expect(await api.counted(name)).toBe(count))

  /** Waits until a count has begun and has stopped rising, and gives it. */
  async function settled(name) {
    for (let last = 0; ; await pause(100)) {
      const count = await api.counted(name)
      if (count > 0 && count === last) return count
      last = count
    }
  }

  test('answers REST calls', async () => {
    const got = await send('/api/sum/78/45')

    expect(got.body).toBe(123)
    expect((await send('/api/sum/78/45', { headers: { 'if-none-match': got.headers.get('etag') } })).status).toBe(304)
    expect(await send('/api/sum/1', { method: 'HEAD' })).toMatchObject({ status: 200, text: '' })
    expect((await post('/api/echo', ['é😀'])).body).toBe('é😀')
    expect((await post('/api/echo', ['é'.repeat(20_000)])).body).toHaveLength(20_000)
    expect((await send('/api/echo', { method: 'POST', body: new URLSearchParams({ text: 'a&é' }) })).body).toBe('a&é')
    expect((await send('/api/nothing')).status).toBe(404)
  })

  test("sends the request's id back, also when a socket opens", async () => {
    const socket = new WebSocket(`${url.replace('http', 'ws')}/rpc`)
    const [[upgrade]] = await Promise.all([once(socket, 'upgrade'), once(socket, 'open')])
    socket.close()

    expect(upgrade.headers['x-request-id']).toHaveLength(36)
    expect((await send('/api/sum/1')).headers.get('x-request-id')).toHaveLength(36)
  })

  test('tells a function who calls, and where', async () => {
    expect((await send('/api/caller?a=1')).body).toEqual({ ip: '127.0.0.1', url: `${url}/api/caller?a=1` })
    expect((await api.caller()).ip).toBe('127.0.0.1')
  })

  test('answers a JSON-RPC batch in order', async () => {
    const batch = [request(1, 'sum', [1, 2]), request(undefined, 'sum', []), request(2, 'nothing', [])]

    expect((await post('/rpc', batch)).body).toMatchObject([{ result: 3 }, { id: 2, error: { code: -32601 } }])
    expect((await post('/rpc', batch[1])).status).toBe(204)
  })

  test('refuses bad input', async () => {
    const broken = { method: 'POST', body: '[1,', headers: { 'content-type': 'application/json' } }

    expect(await post('/api/sum', [1, 'x'])).toMatchObject({
      status: 422,
      body: { issues: [{ path: ['numbers', 1] }] },
    })
    expect((await send('/api/sum', broken)).status).toBe(400)
  })

  test('refuses a body over the limit, with a length or without', async () => {
    const text = JSON.stringify(['x'.repeat(60_000)])
    const init = { method: 'POST', headers: { 'content-type': 'application/json' }, duplex: 'half' }

    for (const body of [text, new Blob([text]).stream()])
      expect(await send('/api/echo', { ...init, body })).toMatchObject({ status: 413, body: { code: 'TOO_LARGE' } })
  })

  test('signs in, for calls and for sockets', async () => {
    expect((await send('/api/me')).status).toBe(401)
    expect((await post('/api/signIn', ['guess'])).body.code).toBe('WRONG_PASSWORD')

    const lines = (await post('/api/signIn', ['open sesame'])).headers.getSetCookie()
    const headers = { cookie: lines.map((line) => line.split(';')[0]).join('; ') }
    const socket = await open({ url }, { headers })
    expect((await send('/api/me', { headers })).body).toBe('ada')
    expect(await socket.call('me')).toBe('ada')
    socket.ws.close()
  })

  test("refuses another origin's mutations and sockets", async () => {
    const origin = 'https://elsewhere.test'

    expect((await post('/api/echo', ['a'], { origin })).status).toBe(403)
    expect((await post('/api/echo', ['a'], { origin: host.origin })).status).toBe(200)
    expect((await open({ url }, { origin })).refusal).toMatchObject({ status: 403, body: { code: 'FORBIDDEN' } })
  })

  test("sets each cookie on a line of its own, beside the host's", async () => {
    const names = (await post('/api/setCookies', [])).headers.getSetCookie().map((line) => line.split('=')[0])
    expect(names.sort()).toEqual(['first', ...(prefix ? ['host'] : []), 'second'])
  })

  test('compresses small and large replies with each coding, and a built-in script', async () => {
    for (const coding of ['br', 'gzip']) {
      const accepts = { 'accept-encoding': coding }
      for (const text of ['a'.repeat(3000), 'a'.repeat(40_000)]) {
        const { headers, body } = await post('/api/echo', [text], accepts)
        expect([headers.get('content-encoding'), body === text]).toEqual([coding, true])
      }
      const { headers, text } = await send('/_kingpost/alpine.js', { headers: accepts })
      expect([headers.get('content-encoding'), text.includes('Alpine')]).toEqual([coding, true])
    }
  })

  test('gives a raw route the exact request, within the limit', async () => {
    const address = `${url}/raw/a%20b?c=1`
    const bytes = randomBytes(50_000)
    const upload = (body) =>
      fetch(address, { method: 'POST', body, duplex: 'half', headers: { 'content-encoding': 'gzip' } })

    for (const body of [bytes, new Blob([bytes]).stream()])
      expect(Buffer.from(await (await upload(body)).arrayBuffer()).equals(bytes)).toBe(true)
    for (const body of [new Blob([bytes, 'x']), new Blob([bytes, 'x']).stream()])
      expect((await upload(body)).status).toBe(413)

    const { headers } = await upload(undefined)
    expect(Object.fromEntries(headers)).toMatchObject({ 'x-url': address, 'x-name': 'a b', 'x-has-body': 'false' })
    expect(
      headers
        .getSetCookie()
        .map((line) => line.split('=')[0])
        .sort(),
    ).toEqual(['first', ...(prefix ? ['host'] : []), 'second', 'third'])
  })

  test("sends a raw route's redirect, fetched response and stream", async () => {
    expect((await send('/raw/redirect', { redirect: 'manual' })).headers.get('location')).toBe(`${host.origin}/next`)
    expect((await send('/raw/proxy')).body).toBe(3)

    const reader = (await fetch(`${url}/raw/endless`)).body.getReader()
    expect([...(await reader.read()).value]).toEqual([97])
    await reader.cancel()
    await counts('raw left', 1)
  })

  test('streams events as they come, and stops when the caller leaves', async () => {
    for await (const value of api.once('events')) {
      expect(value).toBe('first')
      await counts('events', 1)
      break
    }
    await counts('events left', 1)
  })

  test('fires the signal when the caller leaves, and only then', async () => {
    const controller = new AbortController()
    await api.watchSignal('answered')
    const waiting = api.$with({ signal: controller.signal }).untilLeft('call')
    await counts('call', 1)

    controller.abort()
    await expect(waiting).rejects.toMatchObject({ code: 'ABORTED' })
    await counts('call left', 1)
    expect(await api.counted('answered')).toBe(0)
  })

  test('holds events back for a caller that does not read', async () => {
    const [response] = await once(get(`${url}/api/flood/unread/100000`), 'response')

    expect(await settled('unread')).toBeLessThan(400)
    response.destroy()
    await counts('unread ended', 1)
  })

  test('calls and streams over a socket, and stops a stream when it closes', async () => {
    const socket = await open({ url }, { protocols: ['other', 'kingpost'], origin: host.origin })
    expect(socket.ws.protocol).toBe('kingpost')
    expect((await socket.call('caller')).ip).toBe('127.0.0.1')
    expect(await socket.call('sum', ['x'])).toBe('INVALID_INPUT')

    await socket.ask(request(1, 'days', [1]))
    expect(socket.values(1)).toEqual(['1970-01-01T00:00:00.000Z', '1970-01-02T00:00:00.000Z'])

    socket.ws.send(Buffer.from(JSON.stringify(request(2, 'once', ['socket']))))
    await counts('socket', 1)
    socket.ws.terminate()
    await counts('socket left', 1)
  })

  test.each([
    [1009, JSON.stringify(request(1, 'echo', ['é'.repeat(30_000)]))],
    [1007, Buffer.from([0x22, 0xff, 0x22])],
  ])('closes a socket with %i for a message that it cannot take', async (code, message) => {
    const { ws, closed } = await open({ url })
    ws.send(message)
    expect(await closed).toBe(code)
  })

  test("holds a socket's stream back until its caller reads", async () => {
    const socket = await open({ url })
    socket.ws.pause()
    socket.send(request(1, 'flood', ['behind', 100_000]))

    const held = await settled('behind')
    expect(held).toBeLessThan(400)
    socket.ws.removeAllListeners('message').resume()
    await eventually(async () => expect(await api.counted('behind')).toBeGreaterThan(held))
    socket.ws.terminate()
    await counts('behind ended', 1)
  })

  test("holds a socket's calls back while its replies go unread, and loses none", async () => {
    const socket = await open({ url })
    const answered = []
    socket.ws.removeAllListeners('message').pause()
    socket.ws.on('message', (data) => answered.push(JSON.parse(data).id))
    const ids = Array.from({ length: 24 }, (_, id) => id)
    for (const id of ids) {
      socket.send(request(id, 'large', ['piled', 1_000_000]))
      // Calls that arrive together all start before any has a reply.
      await api.sum()
    }

    expect(await settled('piled')).toBeLessThan(ids.length)
    socket.ws.resume()
    await eventually(() => expect(answered).toEqual(ids))
    socket.ws.close()
  })

  test('takes an upload and gives a download', async () => {
    const bytes = randomBytes(2_000_000)
    const file = await api.reverse(new File([bytes], 'a.bin'))

    expect(file.name).toBe('é a.bin')
    expect(
      Buffer.from(await file.arrayBuffer())
        .reverse()
        .equals(bytes),
    ).toBe(true)
    await expect(api.reverse(new File([bytes, bytes.subarray(0, 1_000_100)], 'b.bin'))).rejects.toMatchObject({
      code: 'TOO_LARGE',
    })
  })

  test('serves a page with its stylesheet, an action and a live region', async () => {
    const page = await visit(url)
    const button = page.getByRole('button')

    expect(await button.evaluate((element) => getComputedStyle(element).padding)).toBe('16px')
    await page.getByText('Live').waitFor()
    await button.click()
    await page.getByRole('button', { name: '1' }).waitFor()
    await page.close()
  })

  test('serves the generated client, over HTTP and over a socket', async () => {
    const transport = webSocket({ open: (address, protocols) => new WebSocket(address, protocols) })

    for (const client of [api, createClient({ url, transport })]) {
      const days = []
      for await (const day of client.days(1)) days.push(day)
      expect(days).toEqual([new Date(0), new Date(86_400_000)])
      expect(await Promise.all([client.sum(1, 2), client.echo('a')])).toEqual([3, 'a'])
    }
    expect(transport.state).toBe('open')
    transport.close()
  })

  if (prefix) {
    test("leaves the host's own routes and sockets alone", async () => {
      for (const path of ['/own', '/shop/own'])
        expect((await callerOf(host.origin).post(path, { a: 1 })).body).toEqual({ own: { a: 1 } })
      expect((await callerOf(host.origin).send('/api/sum/1')).status).toBe(404)

      const chat = await open({ url: host.origin }, { path: '/chat' })
      chat.ws.send('hello')
      expect(await chat.take(() => true)).toBe('own hello')
      chat.ws.close()

      const [error] = await once(new WebSocket(`ws://127.0.0.1:${host.port}/nothing`), 'error')
      expect(error.message).toMatch(/Unexpected server response: 40[04]/)
    })

    test("takes a body that the host's middleware may have read", async () => {
      expect((await post('/api/echo', ['é'], { 'x-read-first': 'yes' })).body).toBe('é')
    })
  }

  test('finishes its calls at shutdown, closes its sockets with 1001, and has logged no error', async () => {
    const socket = await open({ url })
    const calls = [api.slow('last', 500), socket.call('slow', ['last', 500])]
    await counts('last', 2)

    const stopped = host.stop()
    expect(await Promise.all(calls)).toEqual(['finished', 'finished'])
    expect(await socket.closed).toBe(1001)

    const { code, stderr } = await stopped
    expect(code).toBe(0)
    // Express reports the body that its own parser refused, and Deno where it listens and how its signals behave.
    expect(
      stderr.replace(/^(SyntaxError: .*JSON.*\n(\s+at .*\n)*|(Listening on|Deno.serve: request.signal) .*\n)/gm, ''),
    ).toBe('')
  })
}
