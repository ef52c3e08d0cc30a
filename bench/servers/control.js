import { createServer } from 'node:http'
import { json } from 'node:stream/consumers'

/** Serves functions as Kingpost's REST routes do, so that the benchmark drives every process alike. */
export function serveControls(functions) {
  return createServer(async (request, response) => {
    try {
      const result = await functions[request.url.replace('/api/', '')](...(await json(request)))
      response.end(JSON.stringify(result ?? null))
    } catch (error) {
      response.writeHead(500).end(error.message)
    }
  }).listen(Number(process.argv.at(-1)), '127.0.0.1')
}

export async function control(origin, name, ...values) {
  const response = await fetch(`${origin}/api/${name}`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', connection: 'close' },
    body: JSON.stringify(values),
    signal: AbortSignal.timeout(120_000),
  })
  if (!response.ok) throw new Error(`${name} failed: ${await response.text()}`)
  return response.json()
}
