import { join } from 'node:path'
import { loadApp } from 'kingpost/node'
import { expect } from 'vitest'
import { launch, run } from '../support/command.ts'
import { createProject, root } from '../support/project.ts'
import { callerOf } from '../support/serve.ts'

/** Creates a project with only the packages that its files bring. Objects are written as JSON. */
export function createBareProject(files) {
  const project = createProject({}, { packages: false })
  writeFiles(project, files)
  return project
}

export function writeFiles(project, files) {
  for (const [name, content] of Object.entries(files))
    project.write({ [name]: typeof content === 'string' ? content : JSON.stringify(content) })
}

/** Returns the files of a package in `node_modules`. */
export function createPackage(name, code, types, manifest = {}) {
  return {
    [`node_modules/${name}/package.json`]: { main: 'index.js', ...manifest },
    [`node_modules/${name}/index.js`]: code,
    [`node_modules/${name}/index.d.ts`]: types,
  }
}

/** Returns a tsconfig. It leaves out the DOM's types, which take a long time to read. */
export function createTsconfig(options, more = {}) {
  return { compilerOptions: { strict: true, target: 'es2020', lib: ['es2022'], ...options }, ...more }
}

/** Returns the result of the entry's function `report`. The app runs in this process, which is the quickest way. */
export async function callReport(project, { entry = 'app.ts', params = [] } = {}) {
  const app = await loadApp(project.path(entry), { dev: true })
  const { result, error } = await callerOf((await app.listen({ port: 0 })).url).rpc('report', params)
  await app.close()
  expect(error).toBeUndefined()
  return result
}

/** Like `callReport`, but calls a built server, which runs far from the project. */
export async function callBuiltReport(project, { entry = 'app.ts', params = [], env = {} } = {}) {
  const out = createBareProject({})
  const { code, stderr } = await run(project, ['build', entry, '--out', out.folder])
  expect(code, stderr).toBe(0)

  const server = launch(process.execPath, ['server.js', '--port', '0'], { cwd: out.folder, env })
  const [, url] = await server.waitFor(/Serving .* at (http:\/\/[\d.:]+)/)
  const { result, error } = await callerOf(url).rpc('report', params)
  await server.stop()
  expect(error, server.stderr).toBeUndefined()
  return result
}

/** Like `callReport`, but with no Kingpost: tsc compiles the project, and Node runs the output. */
export async function callTscReport(project, output = 'out/app.js') {
  const options = { cwd: project.folder }
  const tsc = [
    join(root, 'node_modules/typescript/bin/tsc'),
    '--outDir',
    'out',
    '--rootDir',
    '.',
    '--types',
    'node',
    '--skipLibCheck',
  ]
  const compiled = await launch(process.execPath, [...tsc, '--typeRoots', join(root, 'node_modules/@types')], options)
    .finished
  expect(compiled.stdout).toBe('')

  const script = `import('./${output}').then(async ({ report }) => console.log(JSON.stringify(await report())))`
  const { stdout, stderr } = await launch(process.execPath, ['-e', script], options).finished
  expect(stderr).toBe('')
  return JSON.parse(stdout)
}

export async function expectReport(project, expected, options = {}) {
  expect(await callReport(project, options)).toEqual(expected)
  expect(await callBuiltReport(project, options)).toEqual(expected)
}
