import { cpSync, existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { node24 } from '../../scripts/conda-programs.js'
import { createMountingProject, linkPackages, runProgram, startProgram } from '../mounting/support.ts'
import { root } from '../support/project.ts'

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

/** Creates the project of test/mounting, and adds the programs and packages for Bun and Deno. */
export function createHostProject(files = {}) {
  const project = createMountingProject(files)
  cpSync(join(root, 'test/hosts/project'), project.folder, { recursive: true })
  linkPackages(project, 'test/tools/hosts', ['hono-5', 'bun-types'])
  return project
}

export function runOn(runtime, project, words, env) {
  return runProgram(project, [...runtimes[runtime], ...words], env)
}

export function startOn(runtime, project, words, env) {
  return startProgram(project, [...runtimes[runtime], ...words], env)
}
