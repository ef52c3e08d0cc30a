import { once } from 'node:events'
import { symlinkSync } from 'node:fs'
import { createServer } from 'node:net'
import { expect } from 'vitest'
import { linkPackages } from '../mounting/support.ts'
import { launch } from '../support/command.ts'
import { createProject, root } from '../support/project.ts'

/** A user's folder with Vite, Vitest and a linked Kingpost. */
export function createViteProject(files) {
  const project = createProject({ 'package.json': '{ "type": "module" }', ...files }, { packages: false })
  linkPackages(project, '.', ['vite', 'vitest'])
  symlinkSync(root, project.path('node_modules/kingpost'), 'junction')
  return project
}

export function runVite(project, words, node = process.execPath) {
  return launch(node, [project.path('node_modules/vite/bin/vite.js'), ...words], {
    cwd: project.folder,
    env: { NO_COLOR: '1', NODE_ENV: undefined },
  })
}

/** With port 0, Vite would choose another port in each restart. */
export async function findFreePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

export async function startVite(project, node) {
  const port = await findFreePort()
  const running = runVite(project, ['--host', '127.0.0.1', '--port', String(port), '--strictPort'], node)
  await running.waitFor(/ready in/)
  return Object.assign(running, { url: `http://127.0.0.1:${port}` })
}

export function post(url, body, headers = {}) {
  return fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body: JSON.stringify(body),
  })
}

export const poll = (read) => expect.poll(read, { timeout: 45_000, interval: 100 })

/** Reads a response until its text so far includes `wanted`, which shows that the stream is not buffered. */
export async function readUntil(response, wanted) {
  let text = ''
  for await (const chunk of response.body) {
    text += Buffer.from(chunk)
    if (text.includes(wanted)) break
  }
  return text
}
