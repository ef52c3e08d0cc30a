import { isWorkerd } from '../../contract/workerd.ts'

/** What a host knows about a request, and a `Request` does not say. */
export interface FetchOptions {
  /**
   * The caller's IP address, for `ctx.ip` and rate limits. Default: Cloudflare's header on Workers. Elsewhere there is
   * none, and all callers who are not signed in share one rate limit.
   */
  ip?: string | null | undefined
  /** Keeps a serverless host running until the request's background work is done. Default: none. */
  waitUntil?: ((work: Promise<unknown>) => void) | undefined
}

export interface HostContext extends Pick<FetchOptions, 'waitUntil'> {
  ip?: string | undefined
  /** The target that the client sent, if the host has removed a prefix from it. */
  mountedTarget?: string | undefined
}

/** Vercel's `waitUntil` function finds the current request in the same way. */
const vercelContext = Symbol.for('@vercel/request-context')

/**
 * Reads the arguments after the request. They are `FetchOptions`, which the context of Netlify also is, or the `env` and
 * `ctx` of a Worker. Anything else, such as the route parameters of Next.js, is ignored.
 */
export function readHostContext(second: unknown, third: unknown): HostContext | undefined {
  // A Worker's variables may have any names, so they are never read as options.
  const isWorkerCall = hasWaitUntil(third)
  const { ip } = (isWorkerCall ? {} : Object(second)) as FetchOptions
  const vercel = (globalThis as { [vercelContext]?: { get?(): unknown } })[vercelContext]
  const owner = [third, second, vercel?.get?.()].find(hasWaitUntil)
  if (!ip && !owner) return undefined

  if (ip && (typeof ip !== 'string' || ip.includes(','))) {
    const given =
      typeof ip === 'string' ? 'a list. For X-Forwarded-For, set trustProxy' : `a value of type ${typeof ip}`
    throw new TypeError(`The ip option of app.fetch takes one IP address, and not ${given}.`)
  }
  return { ip: ip?.trim() || undefined, waitUntil: owner && ((work) => owner.waitUntil(work)) }
}

/** Cloudflare replaces this header in each request. Anywhere else, the caller could have written it. */
export function readCloudflareAddress(headers: Headers): string | undefined {
  return isWorkerd ? (headers.get('cf-connecting-ip') ?? undefined) : undefined
}

function hasWaitUntil(value: unknown): value is { waitUntil(work: Promise<unknown>): void } {
  return typeof (value as FetchOptions | undefined)?.waitUntil === 'function'
}
