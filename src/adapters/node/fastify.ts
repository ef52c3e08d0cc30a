import type { EventEmitter } from 'node:events'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { StartError } from '../../contract/start-error.ts'
import type { Settings } from '../../server/core/options/settings.ts'
import { formatMountError, mountCoversApp } from '../mount.ts'
import type { NodeListener } from './listener.ts'

/** A plugin for `fastify.register`. Its instance is untyped, so that Kingpost needs none of Fastify's types. */
export type FastifyPlugin = (instance: unknown) => Promise<void>

interface FastifyInstance {
  prefix: string
  server: EventEmitter
  removeAllContentTypeParsers(): void
  addContentTypeParser(
    type: string,
    parse: (request: unknown, body: unknown, done: (error: null) => void) => void,
  ): void
  addHook(name: 'preClose', hook: () => Promise<void>): void
  all(path: string, options: object, handler: (request: { raw: IncomingMessage }, reply: FastifyReply) => void): void
}

interface FastifyReply {
  raw: ServerResponse
  getHeaders(): Record<string, string | string[] | number | undefined>
  hijack(): void
  callNotFound(): void
}

interface MountableApp {
  listener: NodeListener
  attach(server: EventEmitter): void
  close(): Promise<void>
}

/** As routes, and not a hook, so that Fastify's own routes below the prefix win and its hooks run first. */
export function createFastifyPlugin(app: MountableApp, settings: Settings): FastifyPlugin {
  function serve(request: { raw: IncomingMessage }, reply: FastifyReply): void {
    // Fastify holds back the headers that hooks have set, until it sends the reply itself.
    const hookHeaders = Object.entries(reply.getHeaders()).filter(([name]) => !reply.raw.hasHeader(name))
    for (const [name, value] of hookHeaders) if (value !== undefined) reply.raw.setHeader(name, value)

    let isHandled = true
    app.listener(request.raw, reply.raw, () => {
      isHandled = false
      for (const [name] of hookHeaders) reply.raw.removeHeader(name)
    })
    if (isHandled) reply.hijack()
    else reply.callNotFound()
  }

  return async function kingpost(fastify) {
    const instance = fastify as FastifyInstance
    const mount = instance.prefix.replace(/\/$/, '')
    if (!mountCoversApp(mount, settings)) throw new StartError(formatMountError(mount, settings))

    // Within this plugin alone, bodies stay unread.
    instance.removeAllContentTypeParsers()
    instance.addContentTypeParser('*', (_request, _body, done) => done(null))

    const relativeBase = settings.paths.base.slice(mount.length)
    const options = { schema: { hide: true } }
    instance.all(`${relativeBase}/*`, options, serve)
    if (settings.paths.base) instance.all(relativeBase, options, serve)

    app.attach(instance.server)
    // Fastify waits for every connection, and a socket or a stream ends only when it is told to.
    instance.addHook('preClose', () => app.close())
  }
}
