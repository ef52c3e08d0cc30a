import { readFileSync } from 'node:fs'
import { request } from 'node:http'
import { text } from 'node:stream/consumers'
import { kingpost } from '../support/command.ts'
import { atEnd } from '../support/project.ts'
import { FirstClient, FirstHttpTransport, FirstStdioTransport, second, secondStdio } from '../tools/mcp/index.js'

export const appSource = readFileSync(new URL('./app.ts', import.meta.url), 'utf8')

const info = { name: 'test', version: '1.0.0' }

const describeSecond = (name, mode) => ({
  name,
  isModern: mode !== 'legacy',
  create: () => new second.Client(info, { versionNegotiation: { mode } }),
  Http: second.StreamableHTTPClientTransport,
  Stdio: secondStdio.StdioClientTransport,
  call: (client, params, options) => client.callTool(params, options),
})

/** The official clients. The second one speaks both revisions. */
export const clients = [
  {
    name: 'the first SDK',
    isModern: false,
    create: () => new FirstClient(info),
    Http: FirstHttpTransport,
    Stdio: FirstStdioTransport,
    call: (client, params, options) => client.callTool(params, undefined, options),
  },
  describeSecond('the second SDK on 2025-11-25', 'legacy'),
  describeSecond('the second SDK on 2026-07-28', { pin: '2026-07-28' }),
]

async function connect(kind, transport) {
  const client = kind.create()
  atEnd(() => client.close())
  await client.connect(transport)

  // A client validates a result only against the schemas that it has listed.
  const { tools } = await client.listTools()
  const call = (name, args = {}, options = {}) => kind.call(client, { name, arguments: args }, options)

  return {
    client,
    call,
    names: tools.map(({ name }) => name),
    tools: Object.fromEntries(tools.map((tool) => [tool.name, tool])),
    value: async (...parts) => JSON.parse((await call(...parts)).content[0].text),
  }
}

export function connectHttp(kind, url, options = {}) {
  return connect(kind, new kind.Http(new URL(url), options))
}

export function connectStdio(kind, words, { command = [process.execPath], ...options } = {}) {
  const args = [...command.slice(1), kingpost, 'mcp', ...words]
  return connect(kind, new kind.Stdio({ command: command[0], args, stderr: 'ignore', ...options }))
}

/** Sends one message as a client of the given revision would. Unlike `fetch`, this can set `Host`. */
export async function sendMessage(url, method, params = {}, { isModern = false, headers = {}, body } = {}) {
  const _meta = {
    'io.modelcontextprotocol/protocolVersion': '2026-07-28',
    'io.modelcontextprotocol/clientCapabilities': {},
  }
  const allHeaders = {
    'content-type': 'application/json',
    accept: 'application/json, text/event-stream',
    'mcp-protocol-version': isModern ? '2026-07-28' : '2025-11-25',
    ...(isModern && { 'mcp-method': method }),
    ...(isModern && params.name && { 'mcp-name': params.name }),
    ...headers,
  }
  const message = { jsonrpc: '2.0', id: 1, method, params: { ...params, ...(isModern && { _meta }) } }
  const response = await new Promise((resolve, reject) =>
    request(url, { method: 'POST', headers: allHeaders }, resolve)
      .on('error', reject)
      .end(body ?? JSON.stringify(message)),
  )

  const received = await text(response)
  const events = [...received.matchAll(/^data: (.+)$/gm)].map(([, json]) => JSON.parse(json))
  const messages = events.length > 0 ? events : [JSON.parse(received)]
  return { status: response.statusCode, headers: response.headers, messages, ...messages.at(-1) }
}
