// Kingpost runs on Node 20, but some tests and the benchmark need Node 24 beside it. Node's makers publish no build on
// npm, so it is one that the developer has, or else conda-forge's.
import { spawnSync } from 'node:child_process'
import { rmSync } from 'node:fs'
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'

const folder = fileURLToPath(new URL('../.tools/node-24', import.meta.url))
const isRunning24 = process.version.startsWith('v24.')

/** The path of the program, which `installNode24` makes sure of. */
export const node24 = resolve(process.env.NODE_24 || (isRunning24 ? process.execPath : `${folder}/bin/node`))

export function installNode24() {
  if (isNode24()) return
  if (process.env.NODE_24) stop(`NODE_24 is ${node24}, which does not run as Node 24. Set it to the program's path.`)

  // micromamba refuses the folder that an interrupted install leaves.
  rmSync(folder, { recursive: true, force: true })
  const words = ['create', '--yes', '--prefix', folder, '--override-channels', '--channel', 'conda-forge', 'nodejs=24']
  // Standard output is kept for the benchmark's report.
  const { error } = spawnSync('micromamba', words, { stdio: ['ignore', process.stderr, process.stderr] })
  if (isNode24()) return

  const cause = error ? 'micromamba, which would install it, is not on the PATH' : 'micromamba could not install it'
  stop(`Node 24 is needed, and ${cause}.
Install Node 24 from https://nodejs.org. Then run this command with it, or with NODE_24 set to the program's path.`)
}

function isNode24() {
  return spawnSync(node24, ['--version'], { encoding: 'utf8' }).stdout?.startsWith('v24.') === true
}

function stop(message) {
  console.error(message)
  process.exit(1)
}
