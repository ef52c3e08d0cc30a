import { readdirSync } from 'node:fs'
import { expect, test } from 'vitest'
import { launch } from '../support/command.ts'
import { createProject, root } from '../support/project.ts'

async function succeed(cwd, command, ...words) {
  const { code, stdout, stderr } = await launch(command, words, { cwd }).finished
  expect(code, stdout + stderr).toBe(0)
  return stdout
}

test('the packed package serves a real library to curl and to a generated client', { timeout: 300_000 }, async () => {
  const project = createProject(
    {
      'package.json': '{ "private": true }',
      'app.ts':
        "import { createApp } from 'kingpost'\nimport * as semver from 'semver'\nexport default createApp({ api: { semver } })",
      'use.mjs':
        "import { createClient } from './client.mjs'\nconsole.log(await createClient({ url: process.argv[2] }).semver.inc('1.2.3', 'minor'))",
    },
    { packages: false },
  )
  // `npm test` has just built dist/, and other tests are using it.
  await succeed(root, 'npm', 'pack', '--ignore-scripts', '--pack-destination', project.folder)
  const tarball = readdirSync(project.folder).find((name) => name.endsWith('.tgz'))
  await succeed(
    project.folder,
    'npm',
    'install',
    '--ignore-scripts',
    '--prefer-offline',
    '--no-audit',
    `./${tarball}`,
    'semver',
    '@types/semver',
  )

  const words = ['dev', 'app.ts', '--port', '0', '--client', 'client.mjs', '--client', 'client.ts']
  const [url] = await launch(project.path('node_modules/.bin/kingpost'), words, { cwd: project.folder }).waitFor(
    /http:\S+/,
  )

  expect(
    await succeed(
      project.folder,
      'curl',
      '-sS',
      '--noproxy',
      '*',
      `${url}/api/semver/satisfies`,
      '-d',
      '["1.2.3", "^1.0.0"]',
    ),
  ).toBe('true')
  expect(await succeed(project.folder, process.execPath, 'use.mjs', url)).toBe('1.3.0\n')
  await succeed(project.folder, 'npx', 'tsc', '--noEmit', '--strict', '--types', 'node', 'app.ts', 'client.ts')
})
