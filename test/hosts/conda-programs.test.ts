import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { mongod, node24 } from '../../scripts/conda-programs.js'
import { createProject, root } from '../support/project.ts'

const clone = createProject(
  {
    'package.json': '{ "type": "module" }',
    'scripts/conda-programs.js': readFileSync(join(root, 'scripts/conda-programs.js'), 'utf8'),
    'older.js': `Object.defineProperty(process, 'version', { value: 'v20.19.0' })`,
    'set-up.js': `
      import { installNode24, node24 } from './scripts/conda-programs.js'
      installNode24()
      console.log(node24)`,
    'set-up-mongod.js': `
      import { installMongod, mongod } from './scripts/conda-programs.js'
      installMongod()
      console.log(mongod)`,
  },
  { packages: false },
)
const asNode20 = ['--import', './older.js']

function setUp(flags, env, script = 'set-up.js') {
  const options = { cwd: clone.folder, encoding: 'utf8', env: { PATH: clone.folder, ...env } }
  return spawnSync(node24, [...flags, script], options)
}

test('the set-up needs no micromamba where Node 24 is running, or is named', () => {
  expect(setUp([])).toMatchObject({ status: 0, stdout: expect.stringMatching(/node\n$/) })
  expect(setUp(asNode20, { NODE_24: node24 })).toMatchObject({ status: 0, stdout: `${node24}\n` })
})

test.each([
  [{}, /micromamba.* is not on the PATH.\nInstall Node 24/],
  [{ NODE_24: 'missing' }, /NODE_24 is .*missing, which does not run as Node 24/],
])('with %j and no Node 24, it fails and says what to do', (env, message) => {
  expect(setUp(asNode20, env)).toMatchObject({ status: 1, stderr: expect.stringMatching(message) })
})

test.each([
  ['is named', { MONGOD: mongod }],
  ['is on the PATH', { PATH: dirname(mongod) }],
])('the set-up needs no micromamba where mongod %s', (_, env) => {
  expect(setUp([], env, 'set-up-mongod.js')).toMatchObject({ status: 0, stdout: `${mongod}\n` })
})

test.each([
  ['missing', {}, /micromamba.* is not on the PATH.\nInstall MongoDB/],
  ['another program', { MONGOD: node24 }, /MONGOD is .*node, which does not run as MongoDB/],
])('where mongod is %s, the set-up fails and says what to do', (_, env, message) => {
  expect(setUp([], env, 'set-up-mongod.js')).toMatchObject({ status: 1, stderr: expect.stringMatching(message) })
})
