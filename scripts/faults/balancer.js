import { once } from 'node:events'
import { Agent, createServer, request } from 'node:http'
import { pipeline } from 'node:stream'
import { setTimeout as pause } from 'node:timers/promises'
import { send } from './callers.js'
import { eventually } from './waiting.js'

const checkInterval = 100
const failureThreshold = 3

/**
 * A round-robin load balancer on loopback. It learns of a shutdown only from the health check, keeps its connections
 * open, and never retries, so it hides no failure. The header `x-version` names the version that answered.
 */
export async function startBalancer() {
  const agent = new Agent({ keepAlive: true })
  const healthy = new Set()
  const figures = { requests: 0, sentToClosing: 0, failed: 0 }
  let isOpen = true

  function forward(incoming, outgoing) {
    const target = [...healthy][figures.requests++ % healthy.size]
    function refuse(error) {
      figures.failed++
      if (outgoing.headersSent) outgoing.destroy()
      else outgoing.writeHead(502).end(error.message)
    }
    if (!target) return refuse(new Error('No server is healthy.'))
    if (target.failures > 0) figures.sentToClosing++

    const headers = dropHopHeaders(incoming.headers)
    const options = {
      host: '127.0.0.1',
      port: target.port,
      path: incoming.url,
      method: incoming.method,
      headers,
      agent,
    }
    const upstream = request(options, (reply) => {
      outgoing.writeHead(reply.statusCode, { ...dropHopHeaders(reply.headers), 'x-version': target.version })
      // The caller notices a response that is cut off.
      pipeline(reply, outgoing, () => {})
    })
    incoming.pipe(upstream.on('error', refuse))
  }

  async function followHealth(target) {
    while (isOpen && target.failures < failureThreshold) {
      const reply = await send(target, '/_kingpost/health').catch(() => undefined)
      target.failures = reply?.status === 200 ? 0 : target.failures + 1
      if (target.failures === 0) healthy.add(target)
      await pause(checkInterval)
    }
    healthy.delete(target)
  }

  // An idle connection that the balancer closed could fail a call through no fault of the servers.
  const server = createServer({ keepAliveTimeout: 0 }, forward).listen(0, '127.0.0.1')
  await once(server, 'listening')

  return {
    port: server.address().port,
    figures,

    async add({ port }, version) {
      const target = { port, version, failures: 0 }
      followHealth(target)
      await eventually('a new server to be healthy', () => healthy.has(target))
    },

    close() {
      isOpen = false
      server.close().closeAllConnections()
      agent.destroy()
    },
  }
}

/** These headers describe one connection, so a proxy does not pass them on (RFC 9110, section 7.6.1). */
function dropHopHeaders(headers) {
  const hopHeaders = ['connection', 'keep-alive', 'transfer-encoding']
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !hopHeaders.includes(name)))
}
