import { definePlugin, type Plugin, type PluginReply, type RouteRequest } from '../index.ts'
import { checkOptions, pathRule } from './options.ts'
import { catchFailure, createInvalidRequest, createJsonReply, invokeOnce, isObject } from './protocols/messages.ts'

/** The options of `glutys`. */
export interface GlutysOptions {
  /** The path of the endpoint. Default: `/api`. */
  path?: `/${string}`
}

/**
 * Serves the API to clients of Glutys. A request is a POST with a body such as `{ method: "math.fib", args: [5] }`, and
 * the response is the bare result. Every failure is a 400 with `{ error: "Bad Request", msg }`.
 */
export function glutys(options: GlutysOptions = {}): Plugin {
  checkOptions('glutys', options, { path: pathRule })

  return definePlugin({
    name: 'glutys',
    version: '1.0.0',
    description: 'Serves the API to clients of Glutys.',
    routes: { [`POST ${options.path ?? '/api'}` as const]: serve },
  })
}

async function serve(request: RouteRequest): Promise<PluginReply> {
  const outcome = await catchFailure(request, async () => {
    const body = await request.json()
    const { method, args } = isObject(body) ? body : ({} as Record<string, unknown>)

    if (typeof method !== 'string')
      throw createInvalidRequest('The body must be an object with a "method" that is a string.')
    if (!Array.isArray(args ?? [])) throw createInvalidRequest('"args" must be an array.')
    return invokeOnce(request, method, args ?? [])
  })

  if (outcome.kind === 'value') return createJsonReply(outcome.json)
  return createJsonReply(JSON.stringify({ error: 'Bad Request', msg: outcome.message }), 400)
}
