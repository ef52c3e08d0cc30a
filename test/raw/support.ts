import { query } from 'kingpost'
import { appsTypedBy } from '../support/serve.ts'

const serveTyped = appsTypedBy(`
  import { createApp, query } from 'kingpost'

  export default createApp({ api: { users: query((id: string) => id), auth: { me: query(() => 'function') } } })
`)

const api = { users: query((id) => id), auth: { me: query(() => 'function') } }

/** Serves raw routes beside the functions `users(id)` and `auth.me()`. `logged` lists the messages of the errors. */
export async function serveRoutes(routes, options = {}, loadOptions = {}) {
  const logged = []
  const logger = { info() {}, warn() {}, error: ({ err }, message) => logged.push(err?.message ?? message) }
  return { ...(await serveTyped({ api, routes, logger, ...options }, loadOptions)), logged }
}

/** Creates a handler that responds with a fixed text. */
export const say = (text) => () => new Response(text)

export const echo = async (request) => new Response(await request.arrayBuffer())
