import { describe, expect, test } from 'vitest'
import { launch, run, typeCheck } from '../support/command.ts'
import { createProject } from '../support/project.ts'
import { callerOf, serve } from '../support/serve.ts'

const imports = `
  import { type Context, createApp, fail, group, mutation, query, type RawRoutes, type User } from 'kingpost'

  const authenticate = (ctx: Context) => (ctx.header('authorization') ? { id: 'ann' } : undefined)
  const logged = <Args extends unknown[], Result>(inner: (...args: Args) => Result) => (...args: Args) => inner(...args)
  const forUser = (_: Request, ctx: Context<User>) => Response.json(ctx.user.id)
`

describe('an app with only raw routes', () => {
  const project = createProject({
    'app.ts': `${imports}
      const annotated: RawRoutes = { 'GET /annotated': forUser }

      export default createApp({
        authenticate,
        routes: group({
          'POST /plain/:id': async (request, ctx, { id }) => new Response(id + ctx.name + (await request.text())),
          'POST /marked': mutation((request, ctx) => (ctx.user ? new Response(request.url) : fail('NO')), { auth: true }),
          'GET /typed': query(forUser),
          'GET /wrapped': logged(forUser),
          'GET /optional': (_: Request, ctx: Context) => Response.json(ctx.user?.id ?? null),
          '/nested': group({ 'GET /a': (request) => new Response(request.url), 'GET /b': query((request) => new Response(request.url)) }),
          ...group({ 'GET /first'(_: Request, ctx: Context<User>) { return Response.json(ctx.user.id) } }),
          ...group({ 'GET /second': (request) => new Response(request.url) }),
          ...annotated,
        }),
      })
    `,
    'wrong.ts': `${imports}
      createApp({ routes: { 'GET /:id': query((request) => new Response(request.url), { authorize: ({ id }, ctx) => id === ctx.user?.id }) } })
      // @ts-expect-error A handler must return a Response.
      createApp({ routes: { 'GET /a': () => 'text' } })
      // @ts-expect-error The request is a Request.
      createApp({ routes: { 'GET /a': mutation((request) => new Response(request.nothing)) } })
      createApp({ routes: { ...group({ 'GET /a': (request) => new Response(request.url) }), 'GET /b': (request) => new Response(request.url) } })
    `,
  })

  test('has types that need no annotations', async () => {
    expect(await typeCheck(project, ['app.ts', 'wrong.ts'], { types: ['node'] })).toBe('')
  })

  test('is listed by kingpost routes', async () => {
    const { stdout, stderr } = await run(project, ['routes', 'app.ts'])
    expect(stdout, stderr).toMatch(/^raw +POST +\/plain\/:id$/m)
    expect(stdout).toMatch(/^raw +GET +\/nested\/a$/m)
  })

  test('needs sign-in for a Context<User>, in a built server too', async () => {
    const built = await run(project, ['build', 'app.ts', '--out', 'out'])
    expect(built.code, built.stderr).toBe(0)

    const server = launch(process.execPath, ['out/server.js', '--port', '0'], { cwd: project.folder })
    const { send } = callerOf((await server.waitFor(/Serving 10 raw routes at (http:[\w/.:]+)/))[1])

    expect((await send('/plain/7', { method: 'POST', body: '!' })).text).toBe('7POST /plain/:id!')
    for (const path of ['/optional', '/second']) expect((await send(path)).status).toBe(200)
    for (const path of ['/typed', '/wrapped', '/first', '/annotated']) {
      expect((await send(path)).status, path).toBe(401)
      expect((await send(path, { headers: { authorization: 'a' } })).body).toBe('ann')
    }
  })
})

test.each([
  [
    'a wrapper around a mark',
    `createApp({ authenticate, routes: { 'GET /a': logged(query((_: Request) => new Response(), { auth: true })) } })`,
    'GET /a is a wrapper around a function with guards (auth)',
  ],
  [
    'a group that is not used',
    `createApp({ authenticate, routes }); const routes = { 'GET /a': () => new Response() }; group(routes, { auth: true })`,
    'GET /a would be served without its guards (auth)',
  ],
  [
    'a computed key whose handler may need a user',
    `createApp({ authenticate, routes: { ['GET /' + String(1)]: forUser } })`,
    'Set auth: true or auth: false',
  ],
  [
    'an API that the types hide',
    `createApp({ api: { a: () => 1 } as object, routes: { 'GET /a': () => new Response() } })`,
    'There is no function to serve',
  ],
])('%s stops the start', async (_, code, message) => {
  const [app, ...before] = code.split('; ')
  await expect(serve([imports, ...before, `export default ${app}`].join('\n'))).rejects.toThrow(message)
})
