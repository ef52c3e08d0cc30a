import { BlockList, isIP } from 'node:net'
import { type IncomingRequest, isHost, type RequestOrigin } from './exchange.ts'

const namedRanges = new Map([
  ['loopback', ['127.0.0.0/8', '::1']],
  ['private', ['10.0.0.0/8', '172.16.0.0/12', '192.168.0.0/16', 'fc00::/7']],
  ['unix', []],
])

export function isProxyRange(text: unknown): boolean {
  if (typeof text !== 'string') return false

  const [address = '', bits = '0', ...more] = text.split('/')
  const isRange = isIP(address) !== 0 && /^\d+$/.test(bits) && Number(bits) <= (isIP(address) === 4 ? 32 : 128)
  return namedRanges.has(text) || (isRange && more.length === 0)
}

/**
 * Creates a function that returns a request's IP address, protocol and host. The function reads `X-Forwarded-For`,
 * `X-Forwarded-Proto` and `X-Forwarded-Host`, but uses only the values that trusted proxies wrote.
 */
export function createOriginReader(
  trusted: string[] | number | undefined,
): (request: IncomingRequest) => RequestOrigin {
  if (trusted === undefined) return (request) => request
  const isTrusted = createTrustCheck(trusted)

  return (request) => {
    if (!isTrusted(request.ip, 0)) return request

    // Each proxy appends the address that it received the request from. The client can forge the start of the list, so
    // the list is read from the right.
    const forwarded = readHeaderList(request, 'x-forwarded-for')
    let ip = request.ip
    let hops = 0
    for (; forwarded.length > 0 && isTrusted(ip, hops); hops++) {
      const address = parseAddress(forwarded.pop() as string)
      if (!address) break
      ip = address
    }

    const readOutermost = (name: string): string | undefined =>
      readHeaderList(request, name).slice(-Math.max(hops, 1))[0]
    const protocol = readOutermost('x-forwarded-proto') ?? request.scheme
    const host = readOutermost('x-forwarded-host')
    return {
      ip,
      secure: protocol ? /^(https|wss)$/i.test(protocol) : request.secure,
      host: host && isHost(host) ? host : request.host,
    }
  }
}

/**
 * Creates a function that returns the id that a trusted proxy gave to a request. Many proxies pass on the client's own
 * header, so an id that could forge a log line is ignored. The calls on a socket each keep an id of their own.
 */
export function createRequestIdReader(
  trusted: string[] | number | undefined,
  header = 'x-request-id',
): (request: IncomingRequest) => string | undefined {
  if (trusted === undefined) return () => undefined
  const isTrusted = createTrustCheck(trusted)
  const name = header.toLowerCase()

  return (request) => {
    const id = request.isSocket ? undefined : request.header(name)
    return id !== undefined && /^[\w.:;=+/@|-]{1,200}$/.test(id) && isTrusted(request.ip, 0) ? id : undefined
  }
}

function createTrustCheck(trusted: string[] | number): (ip: string | undefined, hop: number) => boolean {
  return typeof trusted === 'number' ? (_, hop) => hop < trusted : createAddressMatcher(trusted)
}

function createAddressMatcher(trusted: string[]): (ip: string | undefined) => boolean {
  const list = new BlockList()

  for (const range of trusted.flatMap((each) => namedRanges.get(each) ?? [each])) {
    const [address, bits] = range.split('/') as [string, string?]
    if (bits === undefined) list.addAddress(address, getFamily(address))
    else list.addSubnet(address, Number(bits), getFamily(address))
  }
  return (ip) => (ip === 'unix' ? trusted.includes('unix') : ip !== undefined && list.check(ip, getFamily(ip)))
}

function getFamily(address: string): 'ipv4' | 'ipv6' {
  return address.includes(':') ? 'ipv6' : 'ipv4'
}

function readHeaderList(request: IncomingRequest, name: string): string[] {
  return (
    request
      .header(name)
      ?.split(',')
      .map((each) => each.trim()) ?? []
  )
}

/** Returns the IP address in a forwarded value. Some proxies add a port: `192.0.2.1:4711`, `[2001:db8::1]:4711`. */
function parseAddress(text: string): string | undefined {
  const address = isIP(text) ? text : text.replace(/:\d+$/, '').replace(/^\[(.*)\]$/, '$1')
  return isIP(address) ? normalizeAddress(address) : undefined
}

/** Removes the prefix that a dual-stack socket adds to an IPv4 address, as in `::ffff:192.0.2.1`. */
export function normalizeAddress(address: string): string {
  return address.replace(/^::ffff:(?=\d+\.)/i, '')
}
