import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { WebSocket } from 'ws'
import { launch, run, startServer } from '../support/command.ts'
import { createProject, root } from '../support/project.ts'
import { freePort, startRedis } from '../support/redis.ts'

const page = readFileSync(join(root, 'docs/proxies.md'), 'utf8').replaceAll('\r\n', '\n')
const blockOf = (language) => new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'ms').exec(page)[1]

// The page's app gets a topic, so that streams are tried through the proxy too.
const app = `import { topic } from 'kingpost'
const news = topic<string>('news')
const publish = (ctx: Context, text: string) => news.publish(ctx, text)
const watch = query((ctx: Context) => news.subscribe(ctx))
${blockOf('ts').replace('api: {', 'api: { publish, watch,')}`

const project = createProject({ 'app.ts': app })
const env = { REDIS_URL: (await startRedis()).url }
await run(project, ['generate', 'app.ts', '--client', 'client.mjs'])
const instances = await Promise.all([1, 2].map(() => startServer(project, ['start', 'app.ts'], { env })))

const url = `http://127.0.0.1:${await freePort()}`
const site = blockOf('nginx')
  .replace(/127\.0\.0\.1:300([12])/g, (_, number) => new URL(instances[number - 1].url).host)
  .replace('listen 80', `listen ${new URL(url).host}`)
const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${name};`)
project.write({
  'nginx.conf': `daemon off; master_process off; pid nginx.pid; events {} http { access_log off; ${temporary.join(' ')} ${site} }`,
})
launch('nginx', ['-p', project.folder, '-c', 'nginx.conf', '-e', 'nginx.log'], {
  env: { PATH: `${process.env.PATH}:/usr/sbin` },
})

const { createClient } = await import(project.path('client.mjs'))
const api = createClient({ url, retry: 5 })

test("the page's configuration passes on the caller's address and host, and no forged ones", async () => {
  const headers = { 'x-forwarded-host': 'forged.example', 'x-forwarded-proto': 'https' }
  expect(await api.$with({ headers }).caller()).toEqual({ ip: '127.0.0.1', origin: url })
})

test('a socket of a page of this site gets through', async () => {
  const socket = new WebSocket(`${url.replace('http', 'ws')}/rpc`, { origin: url })
  await once(socket, 'open')
  socket.send('{"jsonrpc":"2.0","id":1,"method":"caller"}')

  expect(JSON.parse((await once(socket, 'message'))[0]).result.origin).toBe(url)
  socket.terminate()
})

test('streams get each broadcast as it comes, also while an instance is replaced', async () => {
  const heard = [[], []]
  const leaving = new AbortController()
  for (const list of heard) {
    ;(async () => {
      for await (const text of api.$with({ signal: leaving.signal }).watch()) list.push(text)
    })().catch(() => {})
  }
  const poll = (read) => expect.poll(read, { timeout: 30_000 })

  await poll(async () => (await api.publish('hello')) ?? heard.every((list) => list.length > 0)).toBe(true)
  await instances[0].stop()
  for (const text of ['one', 'two']) await api.publish(text)

  await poll(() => heard.map((list) => list.filter((text) => text !== 'hello'))).toEqual([
    ['one', 'two'],
    ['one', 'two'],
  ])
  leaving.abort()
})
