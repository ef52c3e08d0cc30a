// The baseline: node:http with JSON.parse and JSON.stringify, validating nothing.
import { createServer } from 'node:http'
import { host, port } from './address.js'
import { rows } from './rows.js'

const routes = new Map([
  ['/api/echo', (user) => user],
  ['/api/list', (page) => rows.slice(0, page.count)],
  ['/api/count', (input) => input.rows.length],
])

createServer((request, response) => {
  const route = routes.get(request.url)
  if (!route) return response.writeHead(404).end()

  let body = ''
  request.setEncoding('utf8')
  request.on('data', (chunk) => {
    body += chunk
  })
  request.on('end', () => {
    const reply = JSON.stringify(route(JSON.parse(body)))
    response.writeHead(200, { 'content-type': 'application/json', 'content-length': Buffer.byteLength(reply) })
    response.end(reply)
  })
}).listen(port, host)
