// Compiles the examples of each hand-written page. test/docs/ has the quick checks of the manual.
import { expect, test } from 'vitest'
import { createIncrementalDerive } from '../../dist/tools/derive/derive.js'
import { prepare } from '../../dist/tools/load/prepare.js'
import { run } from '../support/command.ts'
import { createExampleProject, extractExamples, findTypeErrors, read, writtenPages } from '../support/docs.ts'

const pages = ['README.md', ...writtenPages].filter((page) => extractExamples(read(page)).length > 0)
const derive = createIncrementalDerive()

test.each(pages)('%s has examples that compile, and apps that start', { timeout: 180_000 }, async (page) => {
  // If two blocks name the same file, the later one replaces the earlier one.
  const files = Object.fromEntries(extractExamples(read(page)))
  const project = createExampleProject(files)
  const names = Object.keys(files)
  // A page's app.ts, or else its math.ts, gets a client.ts.
  const entry = ['app.ts', 'math.ts'].find((name) => name in files)
  const outputs = ['--client', 'client.ts']
  if (read(page).includes("from './app.gen.ts'")) outputs.push('--server', 'app.gen.ts')

  for (const name of names.filter((name) => name === entry || files[name].includes('export default createApp'))) {
    // One compiler fills the cache of every app, which costs far less than a new compiler in each command. If the app
    // does not compile, the command tries again and reports why.
    await prepare(project.path(name), derive).catch(() => {})
    const { code, stderr } = await run(project, ['generate', name, ...(name === entry ? outputs : [])])
    expect(code, `${name}: ${stderr}`).toBe(0)
  }
  expect(findTypeErrors(project, names)).toEqual([])
})
