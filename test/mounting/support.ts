import { cpSync, existsSync, mkdirSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { launch } from '../support/command.ts'
import { createProject, root } from '../support/project.ts'

/** Creates a user's folder with the smoke app, a program for each web framework, and their packages. */
export function createMountingProject(files = {}) {
  const project = createProject({ 'package.json': '{ "type": "module" }', ...files }, { packages: false })
  cpSync(join(root, 'test/mounting/project'), project.folder, { recursive: true })

  linkPackages(project, '.', ['express', 'ws', '@types/node', '@types/ws'])
  linkPackages(project, 'test/tools/servers', ['fastify', '@fastify/websocket', 'hono', '@hono/node-server'])
  symlinkSync(root, project.path('node_modules/kingpost'), 'junction')
  return project
}

/** Lets the project import packages that are installed in a folder of this repository. */
export function linkPackages(project, folder, names) {
  for (const name of names) {
    const installed = join(root, folder, 'node_modules', name)
    if (!existsSync(installed)) throw new Error(`${name} is not installed. Run in ${folder}: npm ci --ignore-scripts`)

    const link = project.path(`node_modules/${name}`)
    mkdirSync(dirname(link), { recursive: true })
    symlinkSync(installed, link, 'junction')
  }
}

export function runProgram(project, [command, ...words], env = {}) {
  const quiet = { NO_COLOR: '1', DO_NOT_TRACK: '1', DENO_NO_UPDATE_CHECK: '1', DENO_DIR: project.path('.deno') }
  return launch(command, words, {
    cwd: project.folder,
    env: { ...quiet, KINGPOST_SECRET: 'a secret for the smoke suite that is long enough', ...env },
  })
}

/** Runs a program until it says where it listens. */
export async function startProgram(project, commandLine, env) {
  const running = runProgram(project, commandLine, env)
  const [, port] = await running.waitFor(/Serving.*?(?:127\.0\.0\.1:|port: )(\d+)\D/s)
  return Object.assign(running, { port: Number(port), origin: `http://127.0.0.1:${port}` })
}
