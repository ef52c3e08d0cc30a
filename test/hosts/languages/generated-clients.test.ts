import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { go, node24, python } from '../../../scripts/conda-programs.js'
import { launch } from '../../support/command.ts'
import { root } from '../../support/project.ts'
import { serve } from '../../support/serve.ts'

const read = (name) => readFileSync(new URL(name, import.meta.url))
const { project, send } = await serve(
  {
    'app.ts': read('app.ts'),
    'main.go': read('main.go'),
    'main.py': read('main.py'),
    'go.mod': 'module example\ngo 1.21\n',
  },
  { prefix: '/shop' },
)

const env = {
  REDOCLY_TELEMETRY: 'off',
  REDOCLY_SUPPRESS_UPDATE_NOTICE: 'true',
  GOPROXY: 'off',
  GOTOOLCHAIN: 'local',
  CGO_ENABLED: '0',
  no_proxy: '*',
}
const run = (program, ...words) => launch(program, words, { cwd: project.folder, env }).finished
const redocly = (...words) =>
  run(node24, join(root, 'test/tools/redocly/node_modules/@redocly/cli/bin/cli.js'), ...words)

project.write({ 'openapi.json': (await send('/shop/v1/_kingpost/openapi.json')).text })
const generators = ['--generator', 'go', '--generator', 'python']
const generated = await redocly('generate-client', 'openapi.json', ...generators, '--output', 'client/client.ts')

test("the documents of a bare app and of rich ones pass Redocly's recommended lint", async () => {
  const bare = await serve(`import { createApp } from 'kingpost'
    export default createApp({ docs: true, api: { ping() {} } })`)
  const varied = await serve({ 'app.ts': read('../../documents/app.ts') })
  project.write({
    'bare.json': (await bare.send('/_kingpost/openapi.json')).text,
    'varied.json': (await varied.send('/v1/_kingpost/openapi.json')).text,
  })

  const { code, stdout } = await redocly(
    'lint',
    'bare.json',
    'varied.json',
    'openapi.json',
    '--extends=recommended',
    '--format=stylish',
  )
  expect(stdout.split('\n').filter((line) => / error /.test(line))).toEqual([])
  expect(stdout).toMatch(/info-license/)
  expect(code).toBe(0)
})

test.each([
  ['Go', go, ['run', '.']],
  ['Python', python, ['main.py']],
])(
  'a generated %s client is typed, and calls the server that its document names',
  { timeout: 300_000 },
  async (_, program, words) => {
    expect(generated).toMatchObject({ code: 0 })
    const { stdout, stderr } = await run(program, ...words)

    expect(stderr).toBe('')
    expect(JSON.parse(stdout)).toEqual({
      order: ['ada', 'Oslo', 2, 'NEW'],
      payment: ['A1', 250],
      soldOut: [409, 'SOLD_OUT', 'Tea', 9],
      refused: 401,
      greeted: ['ada', 'stranger'],
      listed: [3, '1970-01-01T00:00:00.000Z'],
      renamed: 'Gift',
      uploaded: ['Scan', [0, 255]],
    })
  },
)

test('no method of the Go client takes an untyped body', () => {
  expect(project.read('client/client.go').match(/^func \(c \*Client\).* body any.*/gm)).toBe(null)
})
