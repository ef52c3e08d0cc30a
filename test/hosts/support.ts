import { cpSync, existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { node24 } from '../../scripts/conda-programs.js'
import { launch } from '../support/command.ts'
import { createProject, root } from '../support/project.ts'

const tools = join(root, 'test/tools/hosts/node_modules')

/** Install scripts are not run, so each binary is still in the package for this platform. */
function findBinary(scope, file) {
  const folder = join(tools, scope)
  const names = existsSync(folder) ? readdirSync(folder) : []
  const found = names.map((name) => join(folder, name, file)).find(existsSync)
  if (!found) throw new Error(`There is no ${file} in ${folder}. Run: node scripts/set-up.js --hosts`)
  return found
}

export const runtimes = {
  node: [process.execPath],
  node24: [node24],
  bun: [findBinary('@oven', 'bin/bun'), '--no-install'],
  deno: [findBinary('@deno', 'deno'), 'run', '--allow-all', '--cached-only'],
}

/** A user's folder with the smoke app, a program for each host, and their packages. */
export function createHostProject(files = {}) {
  const project = createProject({ 'package.json': '{ "type": "module" }', ...files }, { packages: false })
  cpSync(join(root, 'test/hosts/project'), project.folder, { recursive: true })

  const own = ['express', 'ws', '@types/node', '@types/ws']
  const others = ['fastify', '@fastify/websocket', 'hono', 'hono-5', '@hono/node-server', 'bun-types']
  const packages = [
    ['kingpost', root],
    ...own.map((name) => [name, join(root, 'node_modules', name)]),
    ...others.map((name) => [name, join(tools, name)]),
  ]
  for (const [name, folder] of packages) {
    const link = project.path(`node_modules/${name}`)
    mkdirSync(dirname(link), { recursive: true })
    symlinkSync(folder, link, 'junction')
  }
  return project
}

export function runOn(runtime, project, words, env = {}) {
  const [command, ...flags] = runtimes[runtime]
  const quiet = { NO_COLOR: '1', DO_NOT_TRACK: '1', DENO_NO_UPDATE_CHECK: '1', DENO_DIR: project.path('.deno') }
  return launch(command, [...flags, ...words], {
    cwd: project.folder,
    env: { ...quiet, KINGPOST_SECRET: 'a secret for the smoke suite that is long enough', ...env },
  })
}

/** Runs a program until it says where it listens. */
export async function startOn(runtime, project, words, env) {
  const running = runOn(runtime, project, words, env)
  const [, port] = await running.waitFor(/Serving.*?(?:127\.0\.0\.1:|port: )(\d+)\D/s)
  return Object.assign(running, { port: Number(port), origin: `http://127.0.0.1:${port}` })
}
