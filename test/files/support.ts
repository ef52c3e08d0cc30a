import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { connect } from 'node:net'
import { expect, vi } from 'vitest'
import { launch } from '../support/command.ts'
import { atEnd, createProject } from '../support/project.ts'

export const eventually = (check) => vi.waitFor(check, { timeout: 15_000, interval: 10 })

export const curl = async (...words) => (await launch('curl', ['-sS', '--noproxy', '*', ...words]).finished).stdout

export function formOf(parts) {
  const body = new FormData()
  for (const [name, value] of Array.isArray(parts) ? parts : Object.entries(parts)) body.append(name, value)
  return { method: 'POST', body }
}

/** Gives this process, and those that it starts, a temporary folder in which only their own uploads are seen. */
export function watchSpool() {
  const { folder } = createProject({}, { packages: false })
  vi.stubEnv('TMPDIR', folder)
  atEnd(() => vi.unstubAllEnvs())

  const list = () => readdirSync(folder).filter((name) => name.startsWith('kingpost-upload-'))
  return {
    folder,
    list,
    filled: () => eventually(() => expect(list()).not.toEqual([])),
    emptied: () => eventually(() => expect(list()).toEqual([])),
  }
}

export const multipart = {
  type: 'multipart/form-data; boundary=edge',
  start: '--edge\r\nContent-Disposition: form-data; name="file"; filename="a.bin"\r\n\r\n',
  end: '\r\n--edge--\r\n',
  head: (path, size) =>
    `POST ${path} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nContent-Type: ${multipart.type}\r\nContent-Length: ${multipart.start.length + size + multipart.end.length}\r\n\r\n${multipart.start}`,
}

/** A connection that the test writes to at its own pace. `closed` gives all that came back. */
export async function openSocket(port, text = '') {
  const socket = connect(port, '127.0.0.1').on('error', () => {})
  const chunks = []
  socket.on('data', (chunk) => chunks.push(chunk))
  const closed = new Promise((resolve) => socket.on('close', () => resolve(Buffer.concat(chunks).toString())))
  atEnd(() => socket.destroy())

  await once(socket, 'connect')
  socket.write(text)
  return { socket, closed }
}
