import { join } from 'node:path'
import { expect, test } from 'vitest'
import { kingpost, launch } from '../support/command.ts'
import { createProject, root } from '../support/project.ts'

const yarn = join(root, 'test/tools/yarn/node_modules/@yarnpkg/cli-dist/bin/yarn.js')

test("a Plug'n'Play project is refused, and runs once it has the setting that the error names", async () => {
  const settings = [
    'enableTelemetry: false',
    'enableNetwork: false',
    'enableImmutableInstalls: false',
    'globalFolder: .yarn/global',
  ].join('\n')
  const project = createProject(
    {
      'package.json': JSON.stringify({ name: 'shop', dependencies: { greeting: 'file:./greeting' } }),
      'yarn.lock': '',
      '.yarnrc.yml': settings,
      'greeting/package.json': '{ "name": "greeting", "version": "1.0.0" }',
      'greeting/index.js': "exports.greeting = 'Hello'",
      'greeting/index.d.ts': 'export const greeting: string',
      'app.ts': "import { greeting } from 'greeting'\nexport const greet = () => greeting",
    },
    { packages: false },
  )
  const runYarn = (...words) => launch(process.execPath, [yarn, ...words], { cwd: project.folder }).finished

  async function installAndCall() {
    const installed = await runYarn('install')
    expect(installed.code, installed.stdout).toBe(0)
    return runYarn('node', kingpost, 'call', 'app.ts', 'greet')
  }

  const refused = await installAndCall()
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining("Plug'n'Play") })

  const [, fix] = /Put "(.+)" in \.yarnrc\.yml/.exec(refused.stderr)
  project.write({ '.yarnrc.yml': `${settings}\n${fix}` })
  expect(await installAndCall()).toMatchObject({ code: 0, stdout: '"Hello"\n' })
})
