import { isWorkerd } from '../../../contract/workerd.ts'
import type { Store } from '../../store/store.ts'
import type { Logger } from './logger.ts'

/** Warns once if a serverless host keeps state in memory that all its instances must share. */
export interface ServerlessWarning {
  noteHost(name: string | undefined): void
  /** Records that the app uses a key of the store, or will use keys that start so. */
  noteKey(key: string): void
}

/** A cache in memory is only less effective, so its keys do not count. */
const sharedKey = /^(session|rate|once):/

export function createServerlessWarning(
  store: Store | undefined,
  hasRedisUrl: boolean,
  logger: Logger,
): ServerlessWarning {
  let mayWarn = store ? 'isOfOneProcess' in store : !hasRedisUrl
  let host: string | undefined
  let needsSharedState = false

  function warn(): void {
    if (!mayWarn || !host || !needsSharedState) return
    mayWarn = false

    const fix = isWorkerd ? 'Set the store option to a Store of your own.' : 'Set REDIS_URL, or the store option.'
    logger.warn(
      { host },
      `The app uses the memory store on ${host}, where each instance has its own memory and is soon replaced. So sessions are lost, and rate limits and idempotency keys are not enforced. ${fix}`,
    )
  }

  return {
    noteHost(name) {
      host ??= name
      warn()
    },

    noteKey(key) {
      if (needsSharedState || !mayWarn) return
      needsSharedState = sharedKey.test(key)
      warn()
    },
  }
}

/** Vercel and Netlify run functions on Lambda, so their variables are read first. */
export function detectServerlessHost(): string | undefined {
  const { env } = process
  if (isWorkerd) return 'Cloudflare Workers'
  if (env.VERCEL) return 'Vercel'
  if (env.NETLIFY || 'Netlify' in globalThis) return 'Netlify'
  return env.AWS_LAMBDA_FUNCTION_NAME ? 'AWS Lambda' : undefined
}
