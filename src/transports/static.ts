import { statSync } from 'node:fs'
import { realpath } from 'node:fs/promises'
import { basename, isAbsolute, relative, resolve, sep } from 'node:path'
import type { Readable } from 'node:stream'
import { type StaticFolder, staticRules } from '../core/app-options.ts'
import type { Exchange, Reply } from '../core/exchange.ts'
import { fail } from '../core/failure.ts'
import { aPath, checkOptions } from '../core/option-rules.ts'
import { refuse } from '../core/outcome.ts'
import type { Settings } from '../core/settings.ts'
import { StartError } from '../core/start-error.ts'
import { methodNotAllowed, notFound, problem, type Route } from './replies.ts'

/** Gives the route for a path below a static folder. It throws when a folder is not there. */
export function createStaticRoutes({
  static: folders = {},
  paths,
  folder: home,
}: Settings): (path: string) => Route | undefined {
  const mounts = Object.entries(folders).map(([at, given]) => {
    const options = typeof given === 'string' ? { folder: given } : given
    checkOptions(options, staticRules, 'createApp', `static['${at}'].`)
    if (!aPath[1](at)) throw new StartError(`createApp: the key ${at} in static must be ${aPath[0]}.`)

    const folder = resolve(home, options.folder)
    if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
      throw new StartError(`createApp: static['${at}'] is ${folder}, which is no folder.`)
    return { ...options, folder, prefix: paths.base + at.replace(/\/$/, '') }
  })
  mounts.sort((one, other) => other.prefix.length - one.prefix.length)

  return (path) => {
    const mount = mounts.find(({ prefix }) => path === prefix || path.startsWith(`${prefix}/`))
    return mount && ((exchange) => serveStatic(exchange, mount, path.slice(mount.prefix.length)))
  }
}

async function serveStatic(exchange: Exchange, options: StaticFolder, path: string): Promise<Reply> {
  const { request } = exchange
  const { folder: root, index = 'index.html', maxAge = 0, download } = options
  const [{ send }, { attachmentHeaders }] = await Promise.all([import('@fastify/send'), import('./download.ts')])

  // The library reads nothing of a request but its method and headers.
  const asked = { method: request.method, headers: Object.fromEntries(request.headers()) } as unknown as Readable
  const sent = await send(asked, path, {
    root,
    index,
    maxAge: maxAge * 1000,
    dotfiles: 'ignore',
    onFile: (file) => refuseOutside(root, file),
  })
  const own = Object.entries(sent.headers).map(([name, value]) => [name.toLowerCase(), String(value)])

  if (sent.type === 'error' && sent.statusCode >= 500) throw sent.metadata.error
  if (sent.type === 'error' && sent.statusCode !== 412 && sent.statusCode !== 416) return notFound(exchange)
  if (sent.type === 'directory' && index === false) return notFound(exchange)

  if (request.method !== 'GET' && request.method !== 'HEAD') {
    sent.stream.destroy()
    return methodNotAllowed(exchange, ['GET', 'HEAD'])
  }
  if (sent.type === 'directory') {
    // Relative, so that it holds behind any prefix and can lead to no other site.
    const [target = '', query] = request.target.split(/(?=\?)/, 2)
    return {
      status: 301,
      headers: { ...exchange.replyHeaders, location: `./${target.split('/').at(-1)}/${query ?? ''}` },
      body: '',
    }
  }
  if (sent.type === 'error') {
    if (sent.headers['Content-Range']) exchange.setHeader('content-range', sent.headers['Content-Range'])
    return problem(
      exchange,
      refuse('INVALID_REQUEST', 'The file does not meet the range or condition of the request.', sent.statusCode),
    )
  }

  const saving = download ? attachmentHeaders(basename(sent.metadata.path)) : { 'x-content-type-options': 'nosniff' }
  const headers = { ...exchange.replyHeaders, ...Object.fromEntries(own), ...saving }
  return { status: sent.statusCode, headers, body: sent.statusCode === 304 ? undefined : sent.stream }
}

/** A symbolic link can lead out of the folder, or to a dotfile, where no path in a URL could. */
async function refuseOutside(root: string, file: string): Promise<void> {
  const inside = relative(await realpath(root), await realpath(file))
  if (isAbsolute(inside) || inside.split(sep).some((name) => name.startsWith('.')))
    throw fail('NOT_FOUND', { message: 'Nothing is served at this path.' })
}
