// The entries of transports.ts for the protocols of the built-in plugins.
import { arri, forgeBridge, glutys, mcp, robin } from 'kingpost/plugins'
import { sendMessage } from '../mcp/support.ts'
import { eventsIn } from '../protocols/events.ts'
import { open } from '../sockets/support.ts'

/** Robin, Glutys and Arri carry no code, so it is told from the message. One with no message of its own is the code. */
const messages = Object.entries({
  UNAUTHORIZED: /sign in|signed out/i,
  FORBIDDEN: /role|another origin|may not/,
  RATE_LIMITED: /^Too many calls/,
  INVALID_INPUT: /^Invalid input/,
  TIMEOUT: /did not finish/,
})
const fromMessage = (message) => ({
  code: messages.find(([, pattern]) => pattern.test(message))?.[0] ?? message.slice(0, -1).toUpperCase(),
})

const fromBridge = ({ result, error }) => (error ? { code: error.data.code } : { result })
const fromRobin = ({ body }) => (body.ok ? { result: body.data } : fromMessage(body.error))
const bridgeRequest = (method, params, id = '1') => ({ jsonrpc: '2.0', id, method, params })
const isQuery = (name) => name.endsWith('.read')
const arriPath = (name) => `/rpcs/${name.replaceAll('.', '/')}`

async function overBridgeSocket(server, method, params, headers) {
  const socket = await open(server, { headers, path: '/api/bridge/ws' })
  if (socket.refusal) return { code: socket.refusal.body.code }

  const { result, error } = await socket.ask(bridgeRequest(method, params)).finally(() => socket.ws.close())
  return fromBridge({ error, result: result ?? socket.messages[0]?.data })
}

async function overBridgeEvents(server, method, params, headers) {
  const query = new URLSearchParams({ method, params: JSON.stringify(params) })
  const events = eventsIn((await server.send(`/api/bridge/stream?${query}`, { headers })).text)
  return fromBridge({ result: events[0].data.data, error: events.at(-1).data.error })
}

const ofBridge = [
  {
    name: 'ForgeUI Bridge',
    call: async (server, name, input, headers) =>
      fromBridge((await server.post('/api/bridge', bridgeRequest(name, input), headers)).body),
  },
  {
    name: 'a batch of ForgeUI Bridge',
    async call(server, name, input, headers) {
      const batch = [bridgeRequest('open', {}), bridgeRequest(name, input, '2')]
      return fromBridge((await server.post('/api/bridge/batch', batch, headers)).body[1])
    },
  },
  { name: 'the socket of ForgeUI Bridge', isSocket: true, hasNoKey: true, call: overBridgeSocket },
  { name: 'a stream on the socket of ForgeUI Bridge', isSocket: true, isStream: true, call: overBridgeSocket },
  { name: 'one event of ForgeUI Bridge', onlyQueries: true, call: overBridgeEvents },
  { name: 'a stream of ForgeUI Bridge', onlyQueries: true, isStream: true, call: overBridgeEvents },
]

const ofRobin = [
  {
    name: 'Robin',
    call: async (server, name, d, headers) =>
      fromRobin(await server.post(`/_robin?__proc=${isQuery(name) ? 'q' : 'm'}__${name}`, { d }, headers)),
  },
  {
    name: "Robin's REST",
    call: async (server, name, d, headers) =>
      fromRobin(
        await (isQuery(name)
          ? server.send(`/api/${name}?${new URLSearchParams(d)}`, { headers })
          : server.post(`/api/${name}`, { d }, headers)),
      ),
  },
]

const ofGlutys = [
  {
    name: 'Glutys',
    async call(server, method, input, headers) {
      const { status, body } = await server.post('/api', { method, args: [input] }, headers)
      return status === 200 ? { result: body } : fromMessage(body.msg)
    },
  },
]

const ofArri = [
  {
    name: 'Arri',
    async call(server, name, input, headers) {
      const { status, body } = await server.post(arriPath(name), input, headers)
      return status === 200 ? { result: body.value } : fromMessage(body.message)
    },
  },
  {
    name: 'a stream of Arri',
    isStream: true,
    async call(server, name, input, headers) {
      const { status, body, text } = await server.post(arriPath(name), input, headers)
      const events = eventsIn(text)
      const { message } = status === 200 ? events.at(-1).data : body
      return message ? fromMessage(message) : { result: events.find(({ event }) => event === 'message').data.value }
    },
  },
]

const ofMcp = ['2025-11-25', '2026-07-28'].flatMap((revision) =>
  [false, true].map((isStream) => ({
    name: `${isStream ? 'a stream of ' : ''}MCP ${revision}`,
    isStream,
    isClosedToPages: true,
    async call({ url }, name, input, headers) {
      const params = { name: name.replaceAll('.', '_'), arguments: input }
      const options = { headers, isModern: revision === '2026-07-28' }
      const { error, result } = await sendMessage(`${url}/mcp`, 'tools/call', params, options)
      if (error) return { code: error.data.code }

      const value = JSON.parse(result.content[0].text)
      return result.isError ? { code: value.code } : { result: isStream ? value[0] : value }
    },
  })),
)

export const protocols = [
  [ofMcp, () => mcp({ tools: '*' })],
  [ofBridge, forgeBridge],
  [ofRobin, () => robin({ rest: true })],
  [ofGlutys, glutys],
  [ofArri, arri],
].flatMap(([entries, plugin]) => entries.map((entry) => ({ ...entry, plugins: () => [plugin()] })))
