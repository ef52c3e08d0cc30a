// Each tool reports the user's own files, with the right lines, and nothing from `.kingpost/`.
import { cpSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { node24 } from '../../scripts/conda-programs.js'
import { launch } from '../support/command.ts'
import { createProject, root } from '../support/project.ts'

const writeTest = (runner) => `import { test } from '${runner}'
  import { loadApp } from 'kingpost/node'
  test('sign', async () => {
    const app = await loadApp('app.ts')
    await app.call('sign', [1])
    await app.close()
  })`

const project = createProject(
  {
    'package.json': '{ "type": "module" }',
    'app.ts': `import { createApp } from 'kingpost'
      import * as api from './lib/math.ts'
      process.on('exit', () => api.sign(1))
      export default createApp({ api, pages: { '/': api.home } })`,
    'lib/math.ts': `export const home = () => import.meta.url
      export function sign(n: number): string {
        if (n < 0) {
          return 'minus'
        }
        return 'plus'
      }
      export function unused(a: number): number {
        return a * 2
      }`,
    'node.test.js': writeTest('node:test'),
    'vitest.spec.js': writeTest('vitest'),
  },
  { packages: false },
)

// The tools treat a linked package as the user's own code, so Kingpost is copied.
for (const name of ['dist', 'package.json'])
  cpSync(join(root, name), project.path(`node_modules/kingpost/${name}`), { recursive: true })
symlinkSync(join(root, 'node_modules'), project.path('node_modules/kingpost/node_modules'), 'junction')
for (const name of ['vitest', '@vitest'])
  symlinkSync(join(root, 'node_modules', name), project.path(`node_modules/${name}`), 'junction')

const nodeTest = ['--test', '--experimental-test-coverage', '--test-reporter=tap', 'node.test.js']
const c8 = join(root, 'test/tools/coverage/node_modules/c8/bin/c8.js')
const vitest = ['node_modules/vitest/vitest.mjs', 'run', 'vitest.spec.js', '--coverage', '--coverage.reporter=text']

test.each([
  ['node --test', process.execPath, nodeTest, '4-5 9-10'],
  ['node --test on Node 24', node24, nodeTest, '4-5 9-10'],
  ['c8', process.execPath, [c8, process.execPath, 'node.test.js'], '4-5,9-10'],
  ['Vitest', process.execPath, vitest, '4,9'],
])('%s', async (_, command, words, uncovered) => {
  const { code, stdout, stderr } = await launch(command, words, { cwd: project.folder, env: { NO_COLOR: '1' } })
    .finished
  expect([code, stderr]).toEqual([0, ''])

  const rows = [...stdout.matchAll(/^#?\s*(\S*\.\w+|\S*[:<]\S*) +\|.*\|(.*)$/gm)].filter(
    ([, file]) => file !== 'node.test.js',
  )
  const report = Object.fromEntries(rows.map(([, file, lines]) => [file.replace('lib/', ''), lines.trim()]))
  expect(Object.keys(report), stdout).toEqual(['app.ts', 'math.ts'])
  expect(report['math.ts']).toBe(uncovered)
})
