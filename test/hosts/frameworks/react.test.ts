import { existsSync, renameSync, rmSync } from 'node:fs'
import { expect, test } from 'vitest'
import { launchBrowser } from '../../support/browser.ts'
import { run } from '../../support/command.ts'
import { createProject } from '../../support/project.ts'
import { poll, startVite } from '../../vite/support.ts'
import { createInstalledProject, expectSuccess, runNode, runScript } from './support.ts'

const project = createInstalledProject()
expect(await run(project, ['init', '--template', 'vite'])).toMatchObject({ code: 0 })
const open = await launchBrowser()

async function addNote(page, text) {
  await page.getByLabel('New note').fill(text)
  await page.getByRole('button', { name: 'Add' }).click()
}

test('the new project type-checks and passes its own test', async () => {
  await runScript(project, 'typecheck')
  expect(await runScript(project, 'test')).toMatch(/pass 2\b/)
  expect(existsSync(project.path('src/generated/client.mapped.d.ts.map'))).toBe(true)
})

test('one development server has the page and the API, and follows an edit', async () => {
  rmSync(project.path('src/generated'), { recursive: true })
  const vite = await startVite(project)
  const page = await open(vite.url)
  await addNote(page, 'Buy milk')
  await page.getByRole('button', { name: 'Remove Buy milk' }).waitFor()

  const reloaded = page.waitForEvent('load')
  project.write({ 'app.ts': project.read('app.ts').replace('MaxLength<200>', 'MaxLength<5>') })
  await reloaded
  await addNote(page, 'Buy bread')
  await poll(() => page.getByRole('alert').textContent()).toContain('5')
  await vite.stop()
})

test('the page and the server are built, and run with no source', async () => {
  await runScript(project, 'build')
  project.write({ 'app.ts': project.read('app.ts').replace(/static: .*/, "static: { '/': 'dist' },") })
  await expectSuccess(runNode(project.folder, ['node_modules/.bin/kingpost', 'build', 'app.ts', '--out', 'build']))

  const deployed = createProject({}, { packages: false })
  renameSync(project.path('build'), deployed.path('build'))
  const [url] = await runNode(deployed.folder, ['build/server.js', '--port', '0']).waitFor(/http:\/\/127[\d.:]+/)
  const page = await open(url)
  await addNote(page, 'Tea')
  await page.getByRole('button', { name: 'Remove Tea' }).waitFor()
})
