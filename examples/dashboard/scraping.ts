import { parseMetrics, type Sample } from './prometheus.ts'

export interface Target {
  name: string
  url: URL
  /** From the part of the URL before the host, which is never shown. */
  authorization?: string
}

const timeout = 1500
const maxBytes = 8 * 2 ** 20

/** Reads `api=http://10.0.0.5:3000/metrics, http://10.0.0.6:9100/metrics`. A name is the host by default. */
export function parseTargets(setting: string): Target[] {
  const targets = setting
    .split(/[\s,]+/)
    .filter(Boolean)
    .map(parseTarget)
  const twice = targets.find(({ name }, index) => targets.findIndex((other) => other.name === name) < index)

  if (twice) throw new Error(`DASHBOARD_TARGETS has two targets named ${twice.name}. Write each as name=url.`)
  return targets
}

/** It throws an error whose message is fit to show. */
export async function scrape({ url, authorization }: Target): Promise<Sample[]> {
  try {
    const headers = { accept: 'text/plain', ...(authorization && { authorization }) }
    const response = await fetch(url, { headers, signal: AbortSignal.timeout(timeout) })
    const text = await readText(response)

    if (!response.ok) throw new Error(`It answered ${response.status}`)
    return parseMetrics(text)
  } catch (error) {
    const { name, message, cause } = error as Error & { cause?: { code?: string } }
    const known = { ECONNREFUSED: 'Connection refused', ENOTFOUND: 'Host not found' }[cause?.code ?? '']
    throw new Error(name === 'TimeoutError' ? `No answer within ${timeout} ms` : (known ?? cause?.code ?? message))
  }
}

function parseTarget(text: string): Target {
  const [, name, address = ''] = /^(?:([^=:/]+)=)?(.*)$/.exec(text) ?? []
  if (!/^https?:\/\//.test(address) || !URL.canParse(address))
    throw new Error(`DASHBOARD_TARGETS has ${text}, which is not like name=http://host:port/metrics.`)

  const url = new URL(address)
  const [user, password] = [url.username, url.password].map(decodeURIComponent)
  const authorization = password
    ? `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`
    : user && `Bearer ${user}`
  return {
    name: name ?? url.host,
    url: Object.assign(url, { username: '', password: '' }),
    ...(authorization && { authorization }),
  }
}

async function readText({ body }: Response): Promise<string> {
  const chunks: Uint8Array[] = []
  let size = 0

  for await (const chunk of body ?? []) {
    size += chunk.length
    if (size > maxBytes) throw new Error(`The reply has more than ${maxBytes} bytes`)
    chunks.push(chunk)
  }
  return Buffer.concat(chunks).toString()
}
