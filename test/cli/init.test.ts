import { existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { launchWatchedBrowser } from '../pages/support.ts'
import { launch, run, startServer } from '../support/command.ts'
import { createProject, root } from '../support/project.ts'

const empty = (files = {}) => createProject(files, { packages: false })

/** Links what the new package.json asks for, as an install would. */
async function initialise(...flags) {
  const parent = empty()
  const { code, stdout } = await run(parent, ['init', 'Mon café', ...flags])
  expect([code, stdout]).toEqual([0, expect.stringContaining('Next, in Mon café:\n  npm install')])

  const folder = parent.path('Mon café')
  const manifest = JSON.parse(parent.read('Mon café/package.json'))
  for (const [name, source] of Object.entries({ ...manifest.dependencies, ...manifest.devDependencies })) {
    const link = join(folder, 'node_modules', name)
    mkdirSync(dirname(link), { recursive: true })
    symlinkSync(source.startsWith('file:') ? source.slice(5) : join(root, 'node_modules', name), link, 'junction')
  }

  const env = { PATH: `${join(root, 'node_modules/.bin')}:${process.env.PATH}` }
  return { folder, manifest, npm: (script) => launch('npm', ['run', script], { cwd: folder, env }).finished }
}

describe.each([[[]], [['--pages']]])('with the flags %j', async (flags) => {
  const project = await initialise(...flags)

  test('the project type-checks and passes its own test', async () => {
    expect(project.manifest.name).toBe('mon-cafe')
    expect(await project.npm('typecheck')).toMatchObject({ code: 0 })
    expect(await project.npm('test')).toMatchObject({ code: 0, stdout: expect.stringMatching(/pass 2\b/) })
  })

  test('it runs', async () => {
    const { url, stderr } = await startServer(project, project.manifest.scripts.dev.split(' ').slice(1))
    expect([await (await fetch(`${url}/api/notes/list`)).json(), stderr]).toEqual([[], ''])
    if (flags.length === 0) return

    const open = await launchWatchedBrowser()
    const [one, other] = [await open(url), await open(url)]
    await one.getByLabel('New note').fill('Buy milk')
    await one.getByRole('button', { name: 'Add' }).click()
    await other.getByRole('button', { name: 'Remove Buy milk' }).click()
    await other.getByText('No notes yet').waitFor()
    expect([...one.faults, ...other.faults]).toEqual([])
  })
})

test("it keeps a project's own settings, and says what to run without scripts", async () => {
  const project = empty({ 'package.json': '{ "name": "mine" }', '.gitignore': 'mine' })
  const { stdout } = await run(project, ['init'])

  expect(stdout).toMatch(/Left as they are: package.json, .gitignore.*Next:\n {2}npx kingpost dev app.ts/s)
  expect([project.read('package.json'), project.read('.gitignore')]).toEqual(['{ "name": "mine" }', 'mine'])
  expect(existsSync(project.path('app.ts'))).toBe(true)
})

test.each([
  ['.', 'notes.ts is already there'],
  ['notes.ts', 'Cannot write to notes.ts'],
])('in %s it writes nothing over a file, nor half a project beside it', async (folder, message) => {
  const project = empty({ 'notes.ts': 'mine' })

  expect(await run(project, ['init', folder, '--pages'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(message),
  })
  expect([readdirSync(project.folder), project.read('notes.ts')]).toEqual([['notes.ts'], 'mine'])
})

test('an unknown template is refused, with the names of the others', async () => {
  const project = empty()
  const { code, stderr } = await run(project, ['init', '--template', 'constructor'])
  expect([code, stderr, readdirSync(project.folder)]).toEqual([
    2,
    expect.stringContaining('api, pages, vite, next, workers'),
    [],
  ])
})
