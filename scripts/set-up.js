// Makes a fresh clone ready to run: installs the packages if they are missing or out of date, then builds.
import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

process.chdir(fileURLToPath(new URL('..', import.meta.url)))

if (!packagesAreInstalled()) run('npm ci --include=dev --ignore-scripts --no-audit --no-fund')
run('node scripts/build.js')

function packagesAreInstalled() {
  const read = (file) => JSON.parse(readFileSync(file, 'utf8'))

  return Object.entries(read('package-lock.json').packages).every(([folder, locked]) => {
    if (folder === '' || locked.optional) return true
    return existsSync(`${folder}/package.json`) && read(`${folder}/package.json`).version === locked.version
  })
}

function run(command) {
  const { status } = spawnSync(command, { shell: true, stdio: 'inherit' })
  if (status !== 0) process.exit(status ?? 1)
}
