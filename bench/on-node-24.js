// Some suites measure in the runner's own process, so that too runs on the Node that the servers have.
import { spawnSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { node } from './runner/machine.js'

const runner = fileURLToPath(new URL('run.js', import.meta.url))
process.exit(spawnSync(node, [runner, ...process.argv.slice(2)], { stdio: 'inherit' }).status ?? 1)
