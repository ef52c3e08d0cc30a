import type { EventEmitter } from 'node:events'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { StartError } from '../../contract/start-error.ts'
import type { Settings } from '../../server/core/options/settings.ts'
import { formatMountError, mountCoversApp } from '../mount.ts'
import type { NodeListener } from './listener.ts'

/** A plugin for `fastify.register`. The instance is untyped, so that Kingpost does not depend on Fastify's types. */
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

/**
 * Registers the app as wildcard routes and not as a hook. Fastify's own routes under the prefix then have priority, and
 * Fastify's hooks run first.
 */
export function createFastifyPlugin(app: MountableApp, settings: Settings): FastifyPlugin {
  function serve(request: { raw: IncomingMessage }, reply: FastifyReply): void {
    // Fastify writes the headers that hooks have set only when it sends the reply itself, so they are copied here.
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

    // Kingpost reads bodies itself. Fastify's encapsulation limits this change to the routes of this plugin.
    instance.removeAllContentTypeParsers()
    instance.addContentTypeParser('*', (_request, _body, done) => done(null))

    const relativeBase = settings.paths.base.slice(mount.length)
    const options = { schema: { hide: true } }
    instance.all(`${relativeBase}/*`, options, serve)
    if (settings.paths.base) instance.all(relativeBase, options, serve)

    app.attach(instance.server)
    // Fastify's `close` waits for every connection, and sockets and streams stay open until the app closes them.
    instance.addHook('preClose', () => app.close())
  }
}
