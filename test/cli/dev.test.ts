import { renameSync } from 'node:fs'
import { expect, test, vi } from 'vitest'
import { kingpost, launch, startServer } from '../support/command.ts'
import { createProject } from '../support/project.ts'
import { callerOf } from '../support/serve.ts'

const eventually = (check) => vi.waitFor(check, { timeout: 20_000, interval: 50 })

test('a plain file is served, and each change reaches the server and the client', async () => {
  const project = createProject(
    {
      'math.ts':
        "import type { Amount } from './types/amount'\nexport const twice = (amount: Amount) => [amount, amount]",
      'types/amount.ts': 'export type Amount = number',
    },
    { packages: false },
  )
  const server = await startServer(project, ['dev', 'math.ts', '--client', 'client.ts'])
  const { post, send } = callerOf(server.url)

  expect((await post('/api/twice', [1])).body).toEqual([1, 1])
  expect((await send('/_kingpost/contract.json')).body.functions).toMatchObject([{ name: 'twice' }])
  expect(project.read('client.ts')).toContain('twice(amount: number)')

  // Saved as many editors do it, and in a file that only the checker reads.
  project.write({ 'types/amount.tmp': 'export type Amount = string' })
  renameSync(project.path('types/amount.tmp'), project.path('types/amount.ts'))
  await eventually(async () => expect((await post('/api/twice', ['a'])).body).toEqual(['a', 'a']))
  expect((await post('/api/twice', [1])).status).toBe(422)
  expect(project.read('client.ts')).toContain('twice(amount: string)')

  project.write({ 'math.ts': 'export const twice = (amount: symbol) => 1' })
  await server.waitFor(/math\.ts:1: twice cannot be served[\s\S]*Waiting for a change/)
  expect((await post('/api/twice', ['a'])).status).toBe(200)

  project.write({ 'math.ts': "export const twice = () => 1\nthrow new Error('at the top')" })
  await server.waitFor(/at the top[\s\S]*The app stopped/)

  project.write({ 'math.ts': "export function twice(): number { throw new Error('shown') }" })
  await eventually(async () => expect((await post('/api/twice', [])).body.detail).toBe('shown'))

  expect((await server.stop()).code).toBe(0)
  await expect(post('/api/twice', [])).rejects.toThrow('fetch failed')
})

test('a change to the tsconfig is followed', async () => {
  const config = (file) => JSON.stringify({ compilerOptions: { paths: { amount: [file] } } })
  const project = createProject({
    'app.ts': "import type { Amount } from 'amount'\nexport const same = (amount: Amount) => amount",
    'number.ts': 'export type Amount = number',
    'string.ts': 'export type Amount = string',
    'tsconfig.json': config('./number.ts'),
  })
  const { post } = callerOf((await startServer(project, ['dev', 'app.ts'])).url)
  expect((await post('/api/same', ['a'])).status).toBe(422)

  project.write({ 'tsconfig.json': config('./string.ts') })
  await eventually(async () => expect((await post('/api/same', ['a'])).body).toBe('a'))
})

test('a new file that nothing imports by name is noticed', async () => {
  const project = createProject({
    'tsconfig.json': JSON.stringify({ compilerOptions: { lib: ['es2022'], module: 'preserve' } }),
    'app.ts': `export interface User { id: number }
      export const getUser = (): User => ({ id: 1, name: 'Ada' }) as User
      export const runJob = async (name: string): Promise<string> => (await import(\`./lib/jobs/\${name}.js\`)).default`,
  })
  const { post } = callerOf((await startServer(project, ['dev', 'app.ts'])).url)
  expect((await post('/api/getUser', [])).body).toEqual({ id: 1 })

  project.write({ 'types/deep/user.ts': "export {}\ndeclare module '../../app' { interface User { name: string } }" })
  await eventually(async () => expect((await post('/api/getUser', [])).body).toEqual({ id: 1, name: 'Ada' }))

  project.write({ 'lib/jobs/mail.ts': "export default 'sent'" })
  await eventually(async () => expect((await post('/api/runJob', ['mail'])).body).toBe('sent'))
})

test('an app that is broken at first starts once the missing file is there', async () => {
  const project = createProject({ 'app.ts': "export { one } from './lib/one'" })
  const server = launch(process.execPath, [kingpost, 'dev', 'app.ts', '--port', '0'], { cwd: project.folder })
  await server.waitFor(/app\.ts:1: Could not resolve[\s\S]*Waiting for a change/)

  project.write({ 'lib/one.ts': 'export const one = () => 1' })
  const [url] = await server.waitFor(/http:\S+/)
  expect((await callerOf(url).post('/api/one', [])).body).toBe(1)
})

test('the app does not outlive a watcher that is killed', async () => {
  const server = await startServer(createProject({ 'app.ts': 'export const one = () => 1' }), ['dev', 'app.ts'])
  await server.stop('SIGKILL')
  await eventually(() => expect(fetch(server.url)).rejects.toThrow('fetch failed'))
})
