import { isDeepStrictEqual } from 'node:util'

/** Checks that a server gives the workload's result, and returns the exact text of that reply. */
export async function checkResult(origin, protocol, workload) {
  const reply = await post(origin, protocol.request(workload.name, workload.input))
  if (reply.status < 300 && isDeepStrictEqual(protocol.result(reply.body), workload.result)) return reply.text

  throw new Error(`${workload.name} gave the wrong reply: ${describe(reply)}`)
}

export async function checkRefusal(origin, protocol, workload) {
  const reply = await post(origin, protocol.request(workload.name, workload.badInput))
  if (protocol.refused(reply.status, reply.body)) return

  throw new Error(
    `${workload.name} did not refuse ${JSON.stringify(workload.badInput).slice(0, 200)} as invalid: ${describe(reply)}`,
  )
}

async function post(origin, { path, body, headers }) {
  const response = await fetch(origin + path, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body: JSON.stringify(body),
    redirect: 'manual',
    signal: AbortSignal.timeout(10_000),
  })
  const reply = { status: response.status, text: await response.text() }

  try {
    return { ...reply, body: JSON.parse(reply.text) }
  } catch {
    throw new Error(`POST ${path} did not answer with JSON: ${describe(reply)}`)
  }
}

function describe({ status, text }) {
  return `status ${status}, ${text.slice(0, 300) || 'no body'}`
}
