// What withKingpost does in each phase. test/hosts/frameworks runs it inside Next.js.
import { existsSync, symlinkSync } from 'node:fs'
import { withKingpost } from 'kingpost/next'
import { expect, test } from 'vitest'
import { launch } from '../support/command.ts'
import { createProject, root } from '../support/project.ts'

const options = { entry: 'app.ts', server: 'app.gen.ts' }

test.each([
  ['an object', { phase: 'phase-production-server' }],
  ['a promise', Promise.resolve({ phase: 'phase-production-server' })],
  ['a function', (phase) => ({ phase })],
  ['an async function', async (_, { defaultConfig }) => defaultConfig],
])('for next start, %s is passed on, and no source is needed', async (_, config) => {
  const expected = { phase: 'phase-production-server' }
  expect(await withKingpost(config, options)(expected.phase, { defaultConfig: expected })).toEqual(expected)
})

test('the server option is required', () => {
  expect(() => withKingpost({}, { entry: 'app.ts' })).toThrow('needs the path of a file in the option server')
})

const config = `withKingpost({ turbopack: { resolveAlias: { a: 'b' } } }, ${JSON.stringify(options)})`

test.each([
  ['next.config.js', 'phase-production-build', `module.exports = require('kingpost/next').${config}`],
  [
    'next.config.mjs',
    'phase-development-server',
    `import { withKingpost } from 'kingpost/next'\nexport default ${config}`,
  ],
])('%s generates in %s beside itself, and lets the process end', async (name, phase, source) => {
  const project = createProject(
    { [`web/${name}`]: source, 'web/app.ts': 'export const one = () => 1', 'node_modules/.keep': '' },
    { packages: false },
  )
  symlinkSync(root, project.path('node_modules/kingpost'), 'junction')
  project.write({
    'run.mjs': `import config from './web/${name}'\nconsole.log((await config('${phase}', {})).turbopack.resolveAlias.a)`,
  })

  const { finished } = launch(process.execPath, ['run.mjs'], { cwd: project.folder })
  expect(await finished).toMatchObject({ code: 0, stdout: 'b\n' })
  expect(existsSync(project.path('web/app.gen.ts'))).toBe(true)
})
