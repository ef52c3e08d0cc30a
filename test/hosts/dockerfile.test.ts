// Performs the steps of the Dockerfile in docs/building.md, with a folder for each stage. It needs no Docker engine, so
// it builds no image, and it does not try the base images or `USER`.
import { cpSync, existsSync, readdirSync } from 'node:fs'
import { dirname, join, posix } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { node24 } from '../../scripts/conda-programs.js'
import { launch } from '../support/command.ts'
import { read } from '../support/docs.ts'
import { createProject, root } from '../support/project.ts'
import { freePort } from '../support/redis.ts'

const page = read('docs/building.md').replaceAll('\r\n', '\n')
const readBlock = (language) =>
  new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'ms').exec(page)[1].split('\n').filter(Boolean)

const baseEnv = {
  PATH: `${dirname(node24)}:${process.env.PATH}`,
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  npm_config_update_notifier: 'false',
}

const context = createProject(
  {
    'package.json': '{ "private": true, "type": "module" }',
    '.env.production': 'KINGPOST_SECRET=must-not-be-copied',
    'public/robots.txt': 'User-agent: *',
    'app.ts': `
      import { type Context, createApp } from 'kingpost'
      import { sqliteStore } from 'kingpost/store'

      async function count(ctx: Context) {
        const visits = ((await ctx.session.get<number>('visits')) ?? 0) + 1
        await ctx.session.set('visits', visits)
        return visits
      }

      export default createApp({
        api: { count },
        static: { '/': 'public' },
        session: {},
        store: sqliteStore(process.env.STORE_FILE ?? 'store.db'),
        hosts: ['shop.example.com'],
      })`,
  },
  { packages: false },
)

async function runShell(command, cwd, env) {
  const { code, stdout, stderr } = await launch('sh', ['-c', command], { cwd, env }).finished
  expect(code, `${command}\n${stdout}${stderr}`).toBe(0)
}

function listMatches(folder, pattern) {
  const expression = new RegExp(`^${pattern.replaceAll('.', '\\.').replaceAll('*', '.*')}$`)
  return readdirSync(folder).filter((name) => expression.test(name))
}

function copyFromContext(patterns, target) {
  const ignored = readBlock('text').flatMap((pattern) => listMatches(context.folder, pattern))
  const names = patterns.flatMap((pattern) => listMatches(context.folder, pattern === '.' ? '*' : pattern))
  for (const name of names.filter((each) => !ignored.includes(each)))
    cpSync(context.path(name), join(target, name), { recursive: true })
}

const stages = []

/** An instruction that is missing here fails the test, so the page cannot gain a step that is not tried. */
const instructions = {
  FROM(text) {
    const [, name] = /^node:24\S*(?: AS (\w+))?$/.exec(text)
    stages.push({ name, files: createProject({}, { packages: false }), env: { ...baseEnv } })
  },
  WORKDIR(text, stage) {
    stage.files.write({ [posix.join(text, '.keep')]: '' })
    stage.cwd = stage.files.path(text)
  },
  COPY(text, { cwd }) {
    const words = text.split(' ')
    const target = join(cwd, words.pop())
    const from = stages.find(({ name }) => words[0] === `--from=${name}`)
    if (from) cpSync(from.files.path(words[1]), target, { recursive: true, verbatimSymlinks: true })
    else copyFromContext(words, target)
  },
  RUN: (text, { cwd, env }) => runShell(text, cwd, env),
  ENV: (text, { env }) => Object.assign(env, Object.fromEntries(text.split(' ').map((pair) => pair.split('=')))),
  USER: (text, stage) => Object.assign(stage, { user: text }),
  HEALTHCHECK: (text, stage) => Object.assign(stage, { healthCheck: text.replace(/^CMD /, '') }),
  CMD: (text, stage) => Object.assign(stage, { command: JSON.parse(text) }),
}

beforeAll(async () => {
  await runShell(`npm pack --ignore-scripts --pack-destination ${context.folder}`, root, baseEnv)
  await runShell('npm install --package-lock-only ./kingpost-*.tgz libsql@0.5', context.folder, baseEnv)

  for (const line of readBlock('dockerfile')) {
    const [, name, text] = /^(\w+) (.*)$/.exec(line)
    await instructions[name](text, stages.at(-1))
  }
}, 900_000)

test('no stage has the secrets, and the last has only the server and its native package', () => {
  const { cwd } = stages.at(-1)

  expect(stages.filter((stage) => existsSync(join(stage.cwd, '.env.production')))).toEqual([])
  expect(readdirSync(cwd)).not.toContain('app.ts')
  expect(['libsql', 'kingpost', 'typescript'].filter((name) => existsSync(join(cwd, 'node_modules', name)))).toEqual([
    'libsql',
  ])
})

test('the command serves the app, the health check follows it, and SIGTERM ends it', async () => {
  const { cwd, command, healthCheck, env: imageEnv } = stages.at(-1)
  const volume = createProject({}, { packages: false })
  const port = await freePort()
  // These are the variables that `docker run` would be given.
  const env = { ...imageEnv, PORT: `${port}`, KINGPOST_SECRET: 's'.repeat(32), STORE_FILE: volume.path('store.db') }
  const probe = async () => (await launch('sh', ['-c', healthCheck], { cwd, env }).finished).code

  const server = launch(command[0], command.slice(1), { cwd, env })
  await server.waitFor(new RegExp(`Serving .* at http://0\\.0\\.0\\.0:${port}`))
  // The app lists `hosts`, and the probe sends an IP address.
  expect(await probe()).toBe(0)

  const count = (cookie = '') => fetch(`http://127.0.0.1:${port}/api/count`, { method: 'POST', headers: { cookie } })
  const [cookie] = (await count()).headers.get('set-cookie').split(';')
  expect(await (await count(cookie)).json()).toBe(2)
  expect(await (await fetch(`http://127.0.0.1:${port}/robots.txt`)).text()).toBe('User-agent: *')

  expect((await server.stop()).code).toBe(0)
  expect(await probe()).toBe(1)
})
