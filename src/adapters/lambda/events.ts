// https://docs.aws.amazon.com/apigateway/latest/developerguide/http-api-develop-integrations-lambda.html
import { isHost } from '../../server/core/call/exchange.ts'
import type { Paths } from '../../server/core/options/app-options.ts'

/** A request from a function URL, or from an HTTP API of API Gateway with payload format 2.0. */
export interface LambdaEvent {
  rawPath: string
  rawQueryString?: string
  cookies?: string[]
  headers?: Record<string, string | undefined>
  requestContext: { domainName?: string; stage?: string; http: { method: string; sourceIp?: string } }
  body?: string
  isBase64Encoded?: boolean
}

/** Throws for the event of any other source, and says which source that seems to be. */
export function checkEvent(event: unknown): asserts event is LambdaEvent {
  const { rawPath, requestContext, httpMethod, Records } = Object(event)
  if (typeof rawPath === 'string' && typeof requestContext?.http?.method === 'string') return

  const sources: [isMatch: unknown, name: string][] = [
    [requestContext?.elb, 'an Application Load Balancer'],
    [requestContext?.connectionId, 'a WebSocket API'],
    [httpMethod, 'a REST API, or an HTTP API with payload format 1.0'],
    [Records?.[0]?.cf, 'Lambda@Edge'],
    [Records, 'a queue, a stream or a bucket'],
  ]
  const source = sources.find(([isMatch]) => isMatch)?.[1]
  throw new TypeError(
    `app.lambda takes the events of a function URL, or of an API Gateway HTTP API with payload format 2.0. ${source ? `This event is from ${source}.` : 'This event is not an HTTP request.'}`,
  )
}

/** Returns the prefix that API Gateway has put before the path, or an empty string if the app expects the whole path. */
export function findStagePrefix({ rawPath, requestContext: { stage } }: LambdaEvent, paths: Paths): string {
  const prefix = `/${stage}`
  if (!stage || stage === '$default' || !isUnder(rawPath, prefix) || isUnder(paths.base, prefix)) return ''

  // A stage may have the name of one of the app's paths, such as `api`, and an emulator may leave the stage out.
  const isOwn = (path: string): boolean =>
    [paths.rpc, paths.rest, paths.kingpost].some((own) => own && isUnder(path, own))
  return isOwn(rawPath) && !isOwn(rawPath.slice(prefix.length)) ? '' : prefix
}

function isUnder(path: string, prefix: string): boolean {
  return `${path}/`.startsWith(`${prefix}/`)
}

/** Returns the path and the query. API Gateway decodes the path, so the characters that would end it are encoded again. */
export function formatTarget({ rawPath, rawQueryString }: LambdaEvent, stagePrefix: string): string {
  const path = rawPath.slice(stagePrefix.length).replace(/[?#\\]/g, encodeURIComponent)
  return `${path.startsWith('/') ? '' : '/'}${path}${rawQueryString ? `?${rawQueryString.replaceAll('#', '%23')}` : ''}`
}

/** Throws a `TypeError` if the event has a host, a method or a header that a request cannot have. */
export function toRequest(event: LambdaEvent, target: string): Request {
  const { domainName = 'localhost', http } = event.requestContext
  const headers = new Headers()

  // AWS has decoded the bytes of each header as UTF-8, and `Headers` takes one character for each byte.
  const toBytes = (text: string): string => Buffer.from(text).toString('latin1')
  for (const [name, value] of Object.entries(event.headers ?? {}))
    if (value !== undefined) headers.set(name, toBytes(value))
  if (event.cookies?.length) headers.set('cookie', toBytes(event.cookies.join('; ')))

  const hasBody = event.body && !['GET', 'HEAD'].includes(http.method)
  const body = hasBody ? Buffer.from(event.body as string, event.isBase64Encoded ? 'base64' : 'utf8') : null
  if (body) headers.set('content-length', String(body.length))

  const host = headers.get('host') ?? domainName
  if (!isHost(host)) throw new TypeError('The Host header is not valid.')
  return new Request(`https://${host}${target}`, { method: http.method, headers, body })
}
