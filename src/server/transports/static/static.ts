import { type Stats, statSync } from 'node:fs'
import { realpath } from 'node:fs/promises'
import { basename, isAbsolute, relative, resolve, sep } from 'node:path'
import type { Readable } from 'node:stream'
import type { SendResult } from '@fastify/send'
import { listEmbedded } from '../../../contract/embedded.ts'
import { resolveAppPath } from '../../../contract/moved-paths.ts'
import { StartError } from '../../../contract/start-error.ts'
import type { Exchange, Reply } from '../../core/call/exchange.ts'
import { createFailureOutcome } from '../../core/call/outcome.ts'
import { staticRules } from '../../core/options/app-option-rules.ts'
import type { StaticFolder } from '../../core/options/app-options.ts'
import { aPath, checkOptions } from '../../core/options/option-rules.ts'
import type { Settings } from '../../core/options/settings.ts'
import { makePrivate } from '../cache-control.ts'
import { createProblemReply, methodNotAllowed, notFound, type Route } from '../replies.ts'
import { createEmbeddedFolder } from './embedded.ts'
import { describeStaticFile } from './versions.ts'

/** Thrown to stop @fastify/send at a file that exists but must not be served. */
const hiddenFile = Symbol('hidden')

/** Returns a function that finds the route for a path inside a static folder. Throws if a folder does not exist. */
export function createStaticRoutes({
  static: folders = {},
  paths,
  folder: appFolder,
}: Settings): (path: string) => Route | undefined {
  const mounts = Object.entries(folders).map(([mountPath, config]) => {
    const options = typeof config === 'string' ? { folder: config } : config
    checkOptions(options, staticRules, 'createApp', `static['${mountPath}'].`)
    if (!aPath[1](mountPath)) throw new StartError(`createApp: the key ${mountPath} in static must be ${aPath[0]}.`)

    // A folder on disk overrides the embedded folder.
    const [given, moved] = [resolve(appFolder, options.folder), resolveAppPath(appFolder, options.folder)]
    const isOnDisk = statSync(given, { throwIfNoEntry: false })?.isDirectory()
    const folder = isOnDisk ? given : moved
    const names = isOnDisk ? undefined : listEmbedded(folder)
    if (!isOnDisk && !names)
      throw new StartError(
        `createApp: static['${mountPath}'] is ${folder}, which is not a folder. Create it, or correct the path.`,
      )
    const embedded = names && createEmbeddedFolder({ ...options, folder }, names)
    async function serve(exchange: Exchange, path: string): Promise<Reply> {
      const found = await (embedded ? embedded(exchange, path) : serveStatic(exchange, { ...options, folder }, path))
      // Middleware that looked at the caller before it called `next()` may be guarding the folder.
      if (found && exchange.hasIdentifiedCaller) makePrivate(found.headers)
      return found ?? redirectToFolder(exchange)
    }
    return { serve, prefix: paths.base + mountPath.replace(/\/$/, '') }
  })
  mounts.sort((one, other) => other.prefix.length - one.prefix.length)

  return (path) => {
    const mount = mounts.find(({ prefix }) => path === prefix || path.startsWith(`${prefix}/`))
    return mount && ((exchange) => mount.serve(exchange, path.slice(mount.prefix.length)))
  }
}

async function serveStatic(exchange: Exchange, options: StaticFolder, path: string): Promise<Reply> {
  const { method } = exchange.request
  const sent = await findFile(exchange, options, path)

  if (!sent) return notFound(exchange)
  if (method !== 'GET' && method !== 'HEAD') return methodNotAllowed(exchange, ['GET', 'HEAD'])
  if (sent.type === 'directory') return redirectToFolder(exchange)
  if (sent.type === 'error') {
    if (sent.headers['Content-Range']) exchange.setHeader('content-range', sent.headers['Content-Range'])
    return createProblemReply(
      exchange,
      createFailureOutcome(
        'INVALID_REQUEST',
        'The file does not meet the range or condition of the request.',
        sent.statusCode,
      ),
    )
  }

  const { createAttachmentHeaders } = await import('../download.ts')
  const fileHeaders = Object.entries(sent.headers).map(([name, value]) => [name.toLowerCase(), String(value)])
  const safetyHeaders = options.download
    ? createAttachmentHeaders(basename(sent.metadata.path))
    : { 'x-content-type-options': 'nosniff' }
  const headers = { ...exchange.replyHeaders, ...Object.fromEntries(fileHeaders), ...safetyHeaders }
  exchange.staticContent = { body: sent.stream, file: describeStaticFile(sent.metadata.path, sent.metadata.stat) }
  return { status: sent.statusCode, headers, body: sent.statusCode === 304 ? undefined : sent.stream }
}

/** Returns undefined for both missing and hidden files, so that a client cannot tell them apart. */
async function findFile(
  exchange: Exchange,
  { folder: root, index = 'index.html', maxAge = 0 }: StaticFolder,
  path: string,
): Promise<SendResult | undefined> {
  const { request } = exchange
  const [{ send }, { reportStreamErrors }] = await Promise.all([import('@fastify/send'), import('../download.ts')])
  // @fastify/send reads only the method and the headers of a request. For HEAD, it does not open the file.
  const minimalRequest = {
    method: request.method === 'GET' ? 'GET' : 'HEAD',
    headers: Object.fromEntries(request.headers()),
  }

  async function onFile(file: string, stats: Stats): Promise<void> {
    // Opening a named pipe would block a thread forever.
    if (!stats.isFile() || !(await isInside(root, file))) throw hiddenFile
  }

  try {
    const sent = await send(minimalRequest as unknown as Readable, path, {
      root,
      index,
      maxAge: maxAge * 1000,
      dotfiles: 'ignore',
      onFile,
    })
    reportStreamErrors(sent.stream, exchange)

    if (sent.type === 'file') return sent
    if (sent.type === 'directory') return index && (await isInside(root, sent.metadata.path)) ? sent : undefined
    if (sent.statusCode >= 500) throw sent.metadata.error
    return sent.statusCode === 412 || sent.statusCode === 416 ? sent : undefined
  } catch (error) {
    if (error === hiddenFile || (error as NodeJS.ErrnoException).code === 'ELOOP') return undefined
    throw error
  }
}

/** Whether the real path is inside the root and has no dotfile in it. A symbolic link can lead where a URL cannot. */
async function isInside(root: string, path: string): Promise<boolean> {
  const inside = relative(await realpath(root), await realpath(path))
  return !isAbsolute(inside) && !inside.split(sep).some((name) => name.startsWith('.'))
}

/** Adds the trailing slash. The location is relative, so it works behind any prefix and cannot lead to another site. */
function redirectToFolder({ request, replyHeaders }: Exchange): Reply {
  const [path = '', ...query] = request.target.split(/(?=\?)/)
  return {
    status: 301,
    headers: { ...replyHeaders, location: `./${path.split('/').at(-1)}/${query.join('')}` },
    body: '',
  }
}
