import { once } from 'node:events'
import { expect } from 'vitest'
import { openSocket } from '../files/support.ts'

/** Checks that an idle connection still works after `limits.stall` has closed a connection that was opened later. */
export async function expectReuseAfterStall(port, path) {
  const head = `GET ${path} HTTP/1.1\r\nHost: localhost\r\n`
  const reused = await openSocket(port, `${head}\r\n`)
  await once(reused.socket, 'data')

  await (await openSocket(port, head)).closed
  reused.socket.write(`${head}Connection: close\r\n\r\n`)
  expect((await reused.closed).match(/HTTP\/1\.1 \d+/g)).toEqual(['HTTP/1.1 200', 'HTTP/1.1 200'])
}
