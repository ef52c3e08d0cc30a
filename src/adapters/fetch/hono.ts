import { isWorkerd } from '../../contract/workerd.ts'
import type { Settings } from '../../server/core/options/settings.ts'
import { formatMountError } from '../mount.ts'
import { asServerInfo, type Responder } from './fetch.ts'
import { type HostContext, readHostContext } from './host-context.ts'

/** The part of Hono's context that Kingpost uses. */
export interface HonoContext {
  env: unknown
  req: { raw: Request; path: string; arrayBuffer(): Promise<ArrayBuffer> }
  res: Response
}

/** Middleware for Hono. It calls `next` for paths that Kingpost does not serve. */
export type HonoMiddleware = (context: HonoContext, next: () => Promise<void>) => Promise<Response | undefined>

export function createHonoMiddleware(respond: Responder, settings: Settings): HonoMiddleware {
  let hasWarned = false

  return async (context, next) => {
    const { env, req } = context
    const server = isWorkerd ? undefined : (asServerInfo(env) ?? asServerInfo(Object(env).server))
    const response = respond(req.raw, server, true, req, server ? undefined : readExecutionContext(context))
    if (response) return response

    await next()
    // Hono does not tell middleware where it is mounted, so a wrong prefix can only be guessed from a 404.
    const mount = !hasWarned && context.res.status === 404 ? guessMountPath(req.path, settings) : undefined
    if (mount) {
      hasWarned = true
      settings.logger.warn({}, `The app seems to be mounted at the wrong path. ${formatMountError(mount, settings)}`)
    }
    return undefined
  }
}

function readExecutionContext(context: HonoContext): HostContext | undefined {
  try {
    return readHostContext(undefined, (context as { executionCtx?: unknown }).executionCtx)
  } catch {
    // Hono's getter throws on a host that has no such context.
    return readHostContext(undefined, undefined)
  }
}

function guessMountPath(path: string, { paths }: Settings): string | undefined {
  const starts = [...(paths.rpc ? [paths.rpc] : []), paths.rest, paths.kingpost].map((appPath) =>
    `${path}/`.indexOf(`${appPath.slice(paths.base.length)}/`),
  )
  const start = starts.find((each) => each > 0)
  const mount = start === undefined ? '' : path.slice(0, start)
  return mount !== paths.base && /^[\w/.~-]{1,100}$/.test(mount) ? mount : undefined
}
