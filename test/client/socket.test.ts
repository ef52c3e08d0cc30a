import { setTimeout as pause } from 'node:timers/promises'
import { transformSync } from 'esbuild'
import { expect, test, vi } from 'vitest'
import { WebSocket } from 'ws'
import { launch } from '../support/command.ts'
import { eventually, follow, serveStreams, startProxy } from './streaming.ts'

const server = await serveStreams('limits: { inFlight: 4, body: 50_000 }, csrf: { token: true },')
const { direct, reaches } = server

function connect(options) {
  const states = []
  const transport = server.socket({ onState: (state) => states.push(state) })
  const overHttp = vi.fn(fetch)
  return { states, transport, overHttp, api: server.connect({ transport, fetch: overHttp, ...options }) }
}
const failureOf = (call) => call.catch((error) => error)

test('calls share one socket, whose state follows the connection', async () => {
  const proxy = await startProxy(server.port)
  const { api, transport, states, overHttp } = connect({ url: proxy.url })
  expect(transport.state).toBe('idle')

  expect([await api.echo(1), await api.echo(2), transport.state]).toEqual([1, 2, 'open'])
  proxy.cut()
  await eventually(() => expect(transport.state).toBe('closed'))
  expect(await api.echo(3)).toBe(3)
  expect(states).toEqual(['connecting', 'open', 'closed', 'connecting', 'open'])
  expect(overHttp).not.toHaveBeenCalled()
})

test('calls past the in-flight limit wait their turn, and one that is aborted meanwhile never runs', async () => {
  const { api, overHttp } = connect()
  const [running, queued] = [new AbortController(), new AbortController()]
  const hanging = [1, 2, 3, 4].map(() => failureOf(api.$with({ signal: running.signal }).hang('full')))
  await reaches('full', 4)

  const dropped = failureOf(api.$with({ signal: queued.signal }).note('dropped'))
  const numbers = [...Array(300).keys()]
  const echoes = Promise.all(numbers.map((each) => api.echo(each)))
  await pause(20)
  queued.abort()
  running.abort()

  expect(await echoes).toEqual(numbers)
  expect(await Promise.all([...hanging, dropped])).toMatchObject(Array(5).fill({ code: 'ABORTED' }))
  expect([await direct.count('full ended'), await direct.count('dropped')]).toEqual([4, 0])
  expect(overHttp).not.toHaveBeenCalled()
})

test('a call that timed out while its headers were computed is not sent afterwards', async () => {
  const { api } = connect()
  const headers = pause(50, {})
  expect(await failureOf(api.$with({ timeout: 1, headers: () => headers }).note('late'))).toMatchObject({
    code: 'TIMEOUT',
  })
  await headers
  await pause(10)
  expect(await api.count('late')).toBe(0)
})

test('a reader that stalls holds back its own producer, and nothing else', async () => {
  const { api } = connect()
  const stream = api.numbers('stalled', 2000)
  await stream.next()
  for (let round = 0; round < 50; round++) await api.echo(round)
  expect(await api.count('stalled')).toBeLessThan(300)

  const { values, ended } = follow(stream)
  expect([await ended, values.length]).toEqual([undefined, 1999])
})

test('a lost connection fails a call, which with retry still runs once', async () => {
  const proxy = await startProxy(server.port)
  const { api } = connect({ url: proxy.url })
  const failure = failureOf(api.hang('lost'))
  await reaches('lost', 1)
  proxy.cut()
  expect(await failure).toMatchObject({ code: 'NETWORK_ERROR' })

  let sockets = 0
  const open = (url, protocols) => {
    const socket = new WebSocket(url, protocols)
    const emit = socket.emit.bind(socket)
    if (++sockets === 1)
      socket.emit = (name, ...rest) => (name === 'message' ? socket.terminate() : emit(name, ...rest))
    return socket
  }
  await server.connect({ transport: server.socket({ open }), retry: 3 }).note('retried')
  expect([sockets, await direct.count('retried')]).toEqual([2, 1])
})

test('other headers get another socket, and the old one finishes its stream', async () => {
  let token = 'old'
  const { api } = connect({ headers: () => ({ 'x-token': token }) })
  const stream = api.gated('handover')
  await stream.next()

  token = 'new'
  expect(await api.header('x-token')).toBe('new')
  await api.release('handover')
  expect(await stream.next()).toMatchObject({ value: 2 })
})

test('a file, and a call too large for a message, go by HTTP', async () => {
  const { api, overHttp, states } = connect()
  expect(await api.size(new File(['abc'], 'a.txt'))).toBe(3)
  expect(await failureOf(api.echo('a'.repeat(60_000)))).toMatchObject({ code: 'TOO_LARGE' })
  expect([overHttp.mock.calls.length, states]).toEqual([2, []])
})

test('a call goes by HTTP when the socket cannot open', async () => {
  const transport = server.socket({ open: (url) => new WebSocket(`${url}/nowhere`) })
  expect(await server.connect({ transport }).echo(1)).toBe(1)
  expect(transport.state).toBe('closed')
})

const deep = JSON.parse(`${'['.repeat(200)}${']'.repeat(200)}`)

test('a call that nests too deeply fails, and says why', async () => {
  expect((await failureOf(connect().api.echo(deep))).message).toContain('nests deeper')
})

test('a call that nests too deeply fails alone', async () => {
  const { api, transport } = connect()
  expect(await failureOf(api.echo(deep))).toMatchObject({ code: 'TOO_LARGE' })
  expect(transport.state).toBe('open')
})

test('close ends calls and streams, even those with retry or not yet sent, and a later call opens again', async () => {
  const { api, transport, states } = connect({ retry: 3 })
  const endings = [failureOf(api.hang('closing')), follow(api.watch('watching')).ended]
  await reaches('closing', 1)
  await reaches('watching', 1)
  endings.push(failureOf(api.note('unsent')))
  transport.close()

  expect(await Promise.all(endings)).toMatchObject(Array(3).fill({ code: 'ABORTED' }))
  await reaches('watching ended', 1)
  expect(states).toEqual(['connecting', 'open', 'closed'])
  expect(await api.count('unsent')).toBe(0)
})

test('close ends a stream that is waiting to reconnect', async () => {
  const proxy = await startProxy(server.port)
  const { api, transport } = connect({ url: proxy.url })
  const { values, ended } = follow(api.watch('waiting'))
  await reaches('waiting', 1)
  await direct.publish('waiting', 1, 1)
  await eventually(() => expect(values).toEqual([1]))

  proxy.mode = 'refuse'
  proxy.cut()
  await eventually(() => expect(transport.state).toBe('closed'))
  transport.close()
  expect(await ended).toMatchObject({ code: 'ABORTED' })
})

test('a Node process exits by itself after close, with no warning', async () => {
  server.project.write({
    'client.mjs': transformSync(server.source, { loader: 'ts' }).code,
    'main.mjs': `
      import { WebSocket } from 'ws'
      import { createClient, webSocket } from './client.mjs'

      const options = { url: '${server.url}', timeout: 600_000 }
      for await (const _ of createClient(options).idle('exit')) break

      const transport = webSocket({ open: (url, protocols) => new WebSocket(url, protocols) })
      const api = createClient({ ...options, transport })
      await Promise.all(Array.from({ length: 20 }, () => api.echo(1)))
      await api.idle('exit').next()
      api.hang('exit').catch(({ code }) => console.log(code))
      transport.close()
    `,
  })
  const { finished } = launch(process.execPath, ['main.mjs'], { cwd: server.project.folder })
  expect(await finished).toEqual({ code: 0, stdout: 'ABORTED\n', stderr: '' })
})
