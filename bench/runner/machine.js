import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { cpus } from 'node:os'
import { fileURLToPath } from 'node:url'
import { node24 } from '../../scripts/conda-programs.js'

/** The Node that runs every server. */
export const node = node24

const bunPackage = `@oven/bun-linux-${process.arch === 'arm64' ? 'aarch64' : 'x64'}`
export const bun = fileURLToPath(new URL(`../node_modules/${bunPackage}/bin/bun`, import.meta.url))

/** Picks one core for the server and another for the load, among those this process may use. */
export function chooseCores() {
  const [, list] = readFileSync('/proc/self/status', 'utf8').match(/^Cpus_allowed_list:\s*(.+)$/m)
  const [first, next] = list.split(',').map((range) => range.split('-').map(Number))
  if (first.length === 1 && !next) throw new Error(`The benchmark needs two cores, but may use only core ${list}.`)

  return { server: first[0], load: first.length === 2 ? first[0] + 1 : next[0] }
}

export function describeMachine() {
  const versionOf = (program) => execFileSync(program, ['--version'], { encoding: 'utf8' }).trim()
  return `Node ${versionOf(node)} and Bun ${versionOf(bun)} on ${cpus()[0].model.trim()} (${cpus().length} cores)`
}
