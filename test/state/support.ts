import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { vi } from 'vitest'
import { atEnd } from '../support/project.ts'

export const secret = 'a-secret-for-tests-that-is-long-enough'
export const hour = 3_600_000
export const times = (count, work) => Promise.all(Array.from({ length: count }, (_, index) => work(index)))
export const eventually = (check) => vi.waitFor(check, { timeout: 20_000, interval: 20 })
export const quietLogger = () => ({ info: vi.fn(), warn: vi.fn(), error: vi.fn() })

/** The header with which a browser would answer the last cookie of a reply. */
export const cookieOf = (reply) => ({ cookie: reply.headers.getSetCookie().at(-1).split(';')[0] })

/** Holds functions until the test opens it. */
export function gate() {
  let open = () => {}
  const passed = new Promise((resolve) => {
    open = resolve
  })
  return { open, passed }
}

/** Moves the clock that expiry goes by, and leaves timers alone. */
export function passTime(milliseconds) {
  const now = Date.now() + milliseconds
  vi.spyOn(Date, 'now').mockReturnValue(now)
}

/** A TCP proxy that cuts the connection in place of passing on each of the next `drops` replies. */
export async function startProxy(port, drops) {
  const sockets = new Set()
  const proxy = { url: '', drops, requests: 0, cut: () => sockets.forEach((socket) => void socket.destroy()) }

  const server = createServer((near) => {
    const far = connect(port, '127.0.0.1')
    for (const socket of [near, far]) {
      sockets.add(socket)
      socket.on('error', () => {}).on('close', () => [near.destroy(), far.destroy()])
    }
    near.on('data', (chunk) => {
      if (String(chunk).startsWith('POST ')) proxy.requests++
      far.write(chunk)
    })
    far.on('data', (chunk) => (proxy.drops-- > 0 ? near.destroy() : near.write(chunk)))
  })

  await once(server.listen(0, '127.0.0.1'), 'listening')
  atEnd(() => [proxy.cut(), server.close()])
  proxy.url = `http://127.0.0.1:${server.address().port}`
  return proxy
}
