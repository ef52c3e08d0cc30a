import { join } from 'node:path'
import { expect } from 'vitest'
import { launch, run } from '../support/command.ts'
import { createProject, root } from '../support/project.ts'
import { callerOf } from '../support/serve.ts'

/** A project with only the packages that its files bring. Objects are written as JSON. */
export function createBareProject(files) {
  const texts = Object.entries(files).map(([name, each]) => [
    name,
    typeof each === 'string' ? each : JSON.stringify(each),
  ])
  return createProject(Object.fromEntries(texts), { packages: false })
}

/** The result of the entry's function `report`, in a process of its own. */
export async function callReport(project, entry = 'app.ts') {
  const { code, stdout, stderr } = await run(project, ['call', entry, 'report'])
  expect(code, stderr).toBe(0)
  return JSON.parse(stdout)
}

/** The same from a built server, which runs far from the project. */
export async function callBuiltReport(project, entry = 'app.ts', { env = {}, out = createBareProject({}) } = {}) {
  const { code, stderr } = await run(project, ['build', entry, '--out', out.folder])
  expect(code, stderr).toBe(0)

  const server = launch(process.execPath, ['server.js', '--port', '0'], { cwd: out.folder, env })
  const [, url] = await server.waitFor(/Serving .* at (http:\/\/[\d.:]+)/)
  const { result, error } = await callerOf(url).rpc('report', [])
  await server.stop()
  expect(error, server.stderr).toBeUndefined()
  return result
}

/** The same with no Kingpost: tsc compiles the project, and Node runs the output. */
export async function callTscReport(project, output = 'out/app.js') {
  const options = { cwd: project.folder }
  const tsc = [join(root, 'node_modules/typescript/bin/tsc'), '--outDir', 'out', '--rootDir', '.', '--types', 'node']
  const compiled = await launch(process.execPath, [...tsc, '--typeRoots', join(root, 'node_modules/@types')], options)
    .finished
  expect(compiled.stdout).toBe('')

  const script = `import('./${output}').then(async ({ report }) => console.log(JSON.stringify(await report())))`
  const { stdout, stderr } = await launch(process.execPath, ['-e', script], options).finished
  expect(stderr).toBe('')
  return JSON.parse(stdout)
}

export async function expectReport(project, expected, entry = 'app.ts') {
  expect(await callReport(project, entry)).toEqual(expected)
  expect(await callBuiltReport(project, entry)).toEqual(expected)
}
