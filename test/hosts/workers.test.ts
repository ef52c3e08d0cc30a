import { once } from 'node:events'
import { mkdirSync, readFileSync, renameSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { WebSocket } from 'ws'
import { node24 } from '../../scripts/conda-programs.js'
import { linkPackages } from '../mounting/support.ts'
import { launchWatchedBrowser, styleOf, visitorOf } from '../pages/support.ts'
import { launch, run, typeCheck } from '../support/command.ts'
import { createProject, root } from '../support/project.ts'
import { callerOf } from '../support/serve.ts'

const project = createProject({}, { packages: false })
expect((await run(project, ['init', '--template', 'workers'])).code).toBe(0)
linkPackages(project, '.', ['@types/node', 'typescript'])
linkPackages(project, 'test/tools/workers', ['wrangler', '@types/aws-lambda'])
symlinkSync(root, project.path('node_modules/kingpost'), 'junction')
mkdirSync(project.path('node_modules/.bin'))
const programs = {
  kingpost: 'kingpost/bin/kingpost.js',
  tsc: 'typescript/bin/tsc',
  wrangler: 'wrangler/bin/wrangler.js',
}
for (const [name, file] of Object.entries(programs))
  symlinkSync(`../${file}`, project.path(`node_modules/.bin/${name}`))

const env = {
  PATH: [project.path('node_modules/.bin'), dirname(node24), process.env.PATH].join(':'),
  XDG_CONFIG_HOME: project.path('.config'),
  WRANGLER_SEND_METRICS: 'false',
  WRANGLER_SEND_ERROR_REPORTS: 'false',
  // The banner comes with a check for a newer version.
  WRANGLER_HIDE_BANNER: 'true',
  DO_NOT_TRACK: '1',
  npm_config_offline: 'true',
}

async function runScript(name) {
  const { scripts } = JSON.parse(project.read('package.json'))
  const { code, stdout, stderr } = await launch('sh', ['-c', scripts[name]], { cwd: project.folder, env }).finished
  expect(code, stdout + stderr).toBe(0)
  return stdout + stderr
}

/** Builds the project with wrangler, and runs the result in workerd. */
async function deploy() {
  expect(await runScript('build')).not.toMatch(/warning/i)
  const date = JSON.parse(project.read('wrangler.json')).compatibility_date
  const words = [join(root, 'test/hosts/workers/serve.js'), 'worker.js', date]
  const running = launch(node24, words, { cwd: project.path('dist'), env })
  const [, url] = await running.waitFor(/Serving at (http:\/\/[\d.:]+)/)
  return Object.assign(running, { url, ...callerOf(url), ...visitorOf(url) })
}

test('the template builds, runs, type-checks and passes its own test', { timeout: 180_000 }, async () => {
  const worker = await deploy()
  expect((await worker.get('/api/greet/Ada')).body.text).toBe('Hello, Ada!')
  await worker.stop()
  await runScript('typecheck')
  expect(await runScript('test')).toMatch(/pass 2\b/)
})

test("app.lambda and the sample events fit AWS's types", async () => {
  const events = ['function-url', 'http-api'].map((name) =>
    readFileSync(join(root, `test/generated/events/${name}.json`)),
  )
  project.write({
    'lambda.ts': `import type { APIGatewayProxyEventV2, APIGatewayProxyHandlerV2, LambdaFunctionURLHandler } from 'aws-lambda'
      import type { LoadedApp } from 'kingpost/runtime'
      declare const app: LoadedApp
      export const handlers: [APIGatewayProxyHandlerV2, LambdaFunctionURLHandler] = [app.lambda, app.lambda]
      export const streaming = awslambda.streamifyResponse(app.lambda)
      export const events: APIGatewayProxyEventV2[] = [${events.join(',')}]`,
  })
  expect(await typeCheck(project, ['lambda.ts'], { types: ['node'] })).toBe('')
})

describe('an app with pages', () => {
  let worker: Awaited<ReturnType<typeof deploy>>

  test('opens once for requests that come together, and reads its variables', { timeout: 180_000 }, async () => {
    renameSync(project.path('src/app.ts'), project.path('src/template.txt'))
    project.write({
      'src/app.tsx': readFileSync(join(root, 'test/hosts/workers/app.tsx')),
      'src/host.d.ts': "declare module 'cloudflare:workers' { export const env: { GREETING: string } }",
      'src/public/robots.txt': 'Allow: /',
      'wrangler.json': project.read('wrangler.json').replace('src/app.ts ', 'src/app.tsx '),
    })
    worker = await deploy()

    const replies = await Promise.all(['a', 'b', 'c'].map((name) => worker.get(`/api/greet/${name}`)))
    expect(
      replies.map(({ body }) => body),
      worker.stdout + worker.stderr,
    ).toEqual(['Hello, a', 'Hello, b', 'Hello, c'])
    await worker.waitFor(/memory store on Cloudflare Workers/)
  })

  test('validates, answers a batch and a raw route, and compresses once', async () => {
    const batch = ['a', 1].map((name, id) => ({ jsonrpc: '2.0', id, method: 'greet', params: [name] }))
    expect((await worker.post('/rpc', batch)).body).toMatchObject([{ result: 'Hello, a' }, { error: { code: -32602 } }])
    expect((await worker.send('/hook', { method: 'POST', body: 'abc' })).text).toBe('ABC')

    for (const encoding of ['gzip', 'br']) {
      const { body, headers } = await worker.get('/api/large', { 'accept-encoding': encoding })
      expect([body.length, headers.get('content-encoding')]).toEqual([25_000, encoding])
    }
  })

  test('times out each call that never settles', async () => {
    const replies = await Promise.all([
      worker.post('/api/hang', []),
      worker.get('/api/address'),
      worker.post('/api/hang', []),
    ])
    expect(replies.map(({ status }) => status)).toEqual([504, 200, 504])
  })

  test("takes the address from Cloudflare's header, and not from a variable", async () => {
    const from = (ip) => ({ 'cf-connecting-ip': ip })
    expect((await worker.get('/api/address', from('192.0.2.1'))).body).toBe('192.0.2.1')

    const statuses = []
    for (const ip of ['192.0.2.1', '192.0.2.2', '192.0.2.1'])
      statuses.push((await worker.post('/api/limited', [], from(ip))).status)
    expect(statuses).toEqual([200, 200, 429])
  })

  test('shares one cached run between requests, and finishes background work', async () => {
    const replies = await Promise.all([worker.get('/api/slow'), worker.get('/api/slow')])
    expect(replies.map(({ body }) => body)).toEqual([1, 1])

    await worker.post('/api/later', [])
    await expect
      .poll(async () => (await worker.get('/api/events')).body, { timeout: 20_000 })
      .toEqual(['slow', 'later'])
  })

  test('streams, with heartbeats that outlast an earlier stream', async () => {
    const [short, long] = await Promise.all([worker.get('/api/count/50'), worker.get('/api/count/1500')])
    expect(short.text).toMatch(/data: 1\n.*data: 2\n.*event: done/s)
    expect(long.text).toMatch(/(: heartbeat.*){3}data: 2\n.*event: done/s)
  })

  test('takes an upload, and returns a file', async () => {
    const bytes = Buffer.alloc(6_000_000, 'abc')
    const body = new FormData()
    body.append('file', new File([bytes], 'a.bin'))
    const response = await fetch(`${worker.url}/api/echo`, { method: 'POST', body })
    expect(bytes.equals(Buffer.from(await response.arrayBuffer()))).toBe(true)
  })

  test('keeps a session with the secret from env', async () => {
    const [cookie] = (await worker.post('/api/visit', [])).headers.get('set-cookie').split(';')
    expect((await worker.post('/api/visit', [], { cookie })).body).toBe(2)
  })

  test('refuses topics and sockets, and says why', async () => {
    for (const { status, body } of [await worker.post('/api/publish', []), await worker.get('/api/watch')])
      expect([status, body.detail]).toEqual([
        500,
        expect.stringContaining('Topics are not supported on Cloudflare Workers'),
      ])

    const [, response] = await once(new WebSocket(`${worker.url.replace('http', 'ws')}/rpc`), 'unexpected-response')
    response.destroy()
    expect(response.statusCode).toBe(500)
    await worker.waitFor(/WebSockets are not supported on Cloudflare Workers/)
  })

  test('serves a page with its styles, actions and form, static files and the explorer', async () => {
    const page = await (await launchWatchedBrowser())(worker.url)
    await page.getByRole('button', { name: '0' }).click()
    await page.getByRole('button', { name: '1' }).waitFor()
    await page.getByLabel('Name').fill('Ada')
    await page.getByRole('button', { name: 'Send' }).click()
    await page.getByText('Welcome, Ada').waitFor()

    expect([await styleOf(page, 'main', 'padding-top'), page.faults]).toEqual(['32px', []])
    expect((await worker.get('/api/texts')).body).toEqual(['robots.txt'])
    expect((await worker.get('/robots.txt')).text).toBe('Allow: /')
    expect((await worker.get('/_kingpost/functions/greet')).text).toContain('Try it')
    expect((await worker.get('/_kingpost/health')).body).toEqual({ status: 'ok' })
  })
})
