// Makes the benchmark ready to run: checks for the programs it needs, then installs its packages if they are missing.
import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { installNode24 } from '../scripts/conda-programs.js'

process.chdir(fileURLToPath(new URL('.', import.meta.url)))

if (process.platform !== 'linux' || !['x64', 'arm64'].includes(process.arch)) {
  stop('The benchmark pins processes with taskset, so it runs only on Linux (x64 or arm64).')
}

requireProgram('wrk', 'wrk')
requireProgram('redis-server', 'redis-server')
requireProgram('taskset', 'util-linux')
installNode24()

if (!packagesAreInstalled()) {
  // Standard output is kept for the report.
  const flags = ['--include=optional', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error']
  const { status } = spawnSync('npm', ['ci', ...flags], { stdio: ['ignore', process.stderr, process.stderr] })
  if (status !== 0 || !packagesAreInstalled()) stop('Some packages did not install. Run `npm ci` in bench/ to see why.')
}

function requireProgram(program, debianPackage) {
  if (!spawnSync(program, ['--version']).error) return
  stop(`The benchmark needs ${program} on the PATH. On Debian or Ubuntu: sudo apt-get install ${debianPackage}`)
}

function packagesAreInstalled() {
  const read = (file) => JSON.parse(readFileSync(file, 'utf8'))

  return Object.entries(read('package-lock.json').packages).every(([folder, locked]) => {
    if (folder === '' || (locked.optional && !isForThisMachine(locked))) return true
    return existsSync(`${folder}/package.json`) && read(`${folder}/package.json`).version === locked.version
  })
}

function isForThisMachine({ os = [], cpu = [] }) {
  return os.includes('linux') && cpu.includes(process.arch)
}

function stop(message) {
  console.error(message)
  process.exit(1)
}
