import { connect } from 'node:net'
import { createApp } from 'kingpost'
import { loadApp } from 'kingpost/node'
import { atEnd, createProject } from './project.ts'

/** Serves `app.ts`, given as its source or among other files, on a real socket. */
export async function serve(files, options = {}) {
  const project = createProject(typeof files === 'string' ? { 'app.ts': files } : files)
  const app = await loadApp(project.path('app.ts'), options)
  const { url, port } = await app.listen({ port: 0 })
  atEnd(() => app.close())
  return { project, app, url, port, ...callerOf(url) }
}

/** Ways to call a server. Each gives the status, the headers, the text and, where it is JSON, the body. */
export function callerOf(url) {
  async function send(path, init = {}) {
    const response = await fetch(url + path, init)
    const text = await response.text()
    const body = text && /json/.test(response.headers.get('content-type')) ? JSON.parse(text) : undefined
    return { status: response.status, headers: response.headers, text, body }
  }

  const post = (path, json, headers = {}) =>
    send(path, {
      method: 'POST',
      body: JSON.stringify(json),
      headers: { 'content-type': 'application/json', ...headers },
    })

  const rpc = async (method, params, headers) =>
    (await post('/rpc', { jsonrpc: '2.0', id: 1, method, params }, headers)).body

  return { send, post, rpc }
}

/** Writes bytes that `fetch` would refuse to send, and gives all that comes back until the server closes. */
export function sendRaw(port, bytes) {
  return new Promise((resolve, reject) => {
    const socket = connect(port, '127.0.0.1', () => socket.write(bytes))
    let text = ''
    socket.on('data', (chunk) => {
      text += chunk
    })
    socket.on('error', reject).on('close', () => resolve(text))
  })
}

/**
 * Serves an app whose options are the test's own values, so that a test can watch its hooks and vary its guards.
 * `source` gives only the types. The contract is derived once, however many apps are made from it.
 */
export function appsTypedBy(source) {
  const project = createProject({ 'app.ts': source })

  return async (options, loadOptions = {}, listenOptions = { port: 0 }) => {
    const app = await loadApp(project.path('app.ts'), { module: { default: createApp(options) }, ...loadOptions })
    const { url, port } = await app.listen(listenOptions)
    atEnd(() => app.close())
    return { project, app, url, port, ...callerOf(url) }
  }
}
