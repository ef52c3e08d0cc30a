/**
 * What the Hono hosts have in common, whatever their version and runtime.
 *
 * @param {import('hono').Hono} host
 * @param {import('kingpost/node').LoadedApp} app
 */
export function addRoutes(host, app) {
  host.use(async (context, next) => {
    if (context.req.header('x-read-first')) await context.req.json()
    await next()
    if (context.req.method === 'POST') context.header('set-cookie', 'host=yes', { append: true })
  })
  host.use('/shop/*', app.hono)
  for (const path of ['/own', '/shop/own']) host.post(path, async ({ json, req }) => json({ own: await req.json() }))
  return host
}
