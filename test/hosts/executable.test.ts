import { copyFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { launchWatchedBrowser } from '../pages/support.ts'
import { launch, run } from '../support/command.ts'
import { createProject, root } from '../support/project.ts'
import { callerOf } from '../support/serve.ts'
import { runtimes } from './support.ts'

const open = await launchWatchedBrowser()
const empty = () => createProject({}, { packages: false })

test('the dashboard, as one executable, draws its charts and diagram with no Node', { timeout: 180_000 }, async () => {
  const [out, target] = [empty(), empty()]
  const words = ['build', 'examples/dashboard/app.ts', '--out', out.folder, '--executable']
  const { code, stderr } = await run({ folder: root }, words, { env: { PATH: join(runtimes.bun[0], '..') } })
  expect(code, stderr).toBe(0)
  copyFileSync(out.path('server'), target.path('server'))

  const env = { KINGPOST_SECRET: 's'.repeat(40), PATH: '' }
  const server = launch(target.path('server'), ['--port', '0'], { cwd: target.folder, env })
  const [, url] = await server.waitFor(/Serving .* at (http:\/\/[\d.:]+)/)
  const page = await open(url)
  await page.locator('[x-mermaid] svg, [x-mermaid] img').first().waitFor({ timeout: 60_000 })
  expect((await callerOf(url).send('/metrics')).text).toContain('kingpost_')
  expect(page.faults).toEqual([])
})
