import { group, isFailure, mutation, query } from 'kingpost'
import { Form, live } from 'kingpost/html'
import { jsx } from 'kingpost/jsx-runtime'
import { expect } from 'vitest'
import { run } from '../support/command.ts'
import { appsTypedBy } from '../support/serve.ts'

const users = { ann: { id: 'ann', roles: ['staff', 'admin'] }, bob: { id: 'bob', roles: ['staff'] }, cy: { id: 'cy' } }

export const authenticate = (ctx) => users[ctx.header('authorization')]
/** A result that breaks the type of every function here. */
export const unfit = Symbol('unfit')
export const as = (name) => ({ authorization: name })

const serveTyped = appsTypedBy(`
  import { type Context, createApp, query } from 'kingpost'

  const act = async (ctx: Context, input: { text: string }) => input.text
  export default createApp({ api: { open: query(() => 'open'), outer: { inner: { write: act, read: query(act) } } } })
`)

const serveStreams = appsTypedBy(`
  import { type Context, createApp, query } from 'kingpost'

  async function* act(ctx: Context, input: { text: string }) { yield input.text }
  export default createApp({ api: { open: query(() => 'open'), outer: { inner: { write: act, read: query(act) } } } })
`)

const serveSite = appsTypedBy(`
  import { type Context, createApp, query } from 'kingpost'

  const act = async (ctx: Context, input: { text: string }) => input.text
  async function* stream(ctx: Context, input: { text: string }) { yield input.text }
  export default createApp({
    pages: { '/door': (input: { kind: string; text: string }) => '', outer: { inner: { '/read': act } } },
    actions: { outer: { inner: { write: act, read: query(act), watch: stream } } },
  })
`)

/**
 * Serves `open`, and one function as both `outer.inner.write` and `outer.inner.read`. The options `outer`, `inner`
 * and `own` go to its groups and to itself, and the rest to the app. `ran` lists its inputs, and `logged` the errors.
 * With `isStream`, the function is a stream of what it would have returned, followed by what `rest` yields.
 * With `isRaw`, it is also the handler of two raw routes.
 * With `isSite`, it is a page, two actions and a live region, and the page `/door`, with the options `door`, has their markup.
 */
export async function serveGuarded({
  outer,
  inner,
  own,
  door,
  body,
  rest,
  isStream,
  isSite,
  isRaw,
  load,
  ...options
} = {}) {
  const ran = []
  const logged = []

  async function act(ctx, input) {
    ran.push(input.text)
    return body ? body(ctx, input) : input.text
  }

  async function* stream(ctx, input) {
    yield await act(ctx, input)
    if (rest) yield* rest(ctx)
  }

  const served = isStream ? stream : act
  const functions = { write: mutation(served, own), read: query(served, own) }
  const nest = (tree) => ({ outer: group({ inner: group(tree, inner) }, outer) })
  const api = { open: query(() => 'open'), ...nest(functions) }
  const handle = async (_, ctx, input) => {
    const result = await act(ctx, input)
    return isFailure(result) || result === unfit ? result : Response.json(result ?? null)
  }
  if (isRaw)
    options.routes = nest({ 'POST /write/:text': mutation(handle, own), 'GET /read/:text': query(handle, own) })
  const logger = { info() {}, warn() {}, error: ({ err }) => logged.push(err) }
  const server = await (isSite
    ? serveSite({ ...siteOf(act, stream, own, nest, door), logger, ...options }, load)
    : (isStream ? serveStreams : serveTyped)({ api, logger, ...options }, load))

  const write = (headers, text = 'a') => server.post('/api/outer/inner/write', { text }, headers)
  const status = async (headers) => (await write(headers)).status

  /** Gives the result or the failure code of each call. */
  async function batch(names, headers) {
    const calls = names.map((method, id) => ({
      jsonrpc: '2.0',
      id,
      method,
      params: method === 'open' ? [] : { text: 'a' },
    }))
    return (await server.post('/rpc', calls, headers)).body.map(({ result, error }) => error?.data.code ?? result)
  }
  return { ...server, ran, logged, write, status, batch }
}

function siteOf(act, stream, own, nest, doorOptions) {
  const actions = { write: mutation(act, own), read: query(act, own), watch: query(stream, own) }
  const door = ({ kind, text }) =>
    kind === 'watch' ? jsx('p', live(actions.watch, { text })) : Form({ action: actions[kind], id: 'form' })

  return {
    pages: { '/door': query(door, { skip: '*', ...doorOptions }), ...nest({ '/read': query(act, own) }) },
    actions: nest(actions),
    errorPage: ({ code }) => code,
  }
}

export async function generateClient(project) {
  const { code, stderr } = await run(project, ['generate', 'app.ts', '--client', 'client.ts'])
  expect(code, stderr).toBe(0)
  return (await import(project.path('client.ts'))).createClient
}

/** A promise that the test settles, so that nothing depends on how fast the machine is. */
export function createGate() {
  const gate = {}
  gate.passed = new Promise((resolve) => {
    gate.open = resolve
  })
  return gate
}

export const hour = 3_600_000
