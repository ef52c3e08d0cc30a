// The imports of the optional peer dependencies. Each is directly inside a `try`, because only then does a bundler accept
// that the package is not installed.

import { isWorkerd } from '../../contract/workerd.ts'

export async function loadIoredis(): Promise<Omit<typeof import('ioredis'), 'default'>> {
  if (isWorkerd)
    throw new Error('Requests on Cloudflare Workers cannot share a connection to Redis. Use a Store of your own.')

  try {
    return await import('ioredis')
  } catch (cause) {
    throw createDriverError('ioredis', 'redisStore', cause)
  }
}

export async function loadLibsql(): Promise<{ default: typeof import('libsql') }> {
  try {
    // The package has native code, which webpack fails on. Turbopack leaves it outside, and copies it for a deployment.
    return await import(/* webpackIgnore: true */ /* turbopackIgnore: false */ 'libsql')
  } catch (cause) {
    throw createDriverError('libsql', 'sqliteStore', cause)
  }
}

function createDriverError(name: string, store: string, cause: unknown): Error {
  return new Error(`${store}() needs the package ${name}, which could not be loaded. Run: npm install ${name}`, {
    cause,
  })
}
