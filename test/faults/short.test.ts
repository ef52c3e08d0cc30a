import { join } from 'node:path'
import { expect, test } from 'vitest'
import { launch } from '../support/command.ts'
import { root } from '../support/project.ts'

const run = (...words) => launch(process.execPath, [join(root, 'scripts/faults/run.js'), ...words]).finished

test('the server comes through the short form of every fault', { timeout: 600_000 }, async () => {
  const { code, stdout, stderr } = await run('--short')
  const passed = [...stdout.matchAll(/^ok (\w+)/gm)].map(([, name]) => name)

  expect(passed, stdout + stderr).toEqual([
    'mixed',
    'vanish',
    'slow',
    'shutdown',
    'kill',
    'redis',
    'input',
    'deploy',
    'upgrade',
  ])
  expect(code).toBe(0)
})

test('an unknown scenario is refused by name', async () => {
  expect(await run('flood')).toMatchObject({ code: 2, stderr: expect.stringContaining('no scenario named flood') })
})
