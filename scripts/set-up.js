// Makes a fresh clone ready to run: installs the packages that are missing or out of date, then builds.
// A flag names the tests to prepare for, and adds the programs and packages that those tests need. With --site, it
// installs only the packages of the manual's site.
import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { delimiter } from 'node:path'
import { fileURLToPath } from 'node:url'
import { parseArgs } from 'node:util'
import {
  installGo,
  installMongod,
  installNode24,
  installPython,
  installRedis6,
  installValkey,
} from './conda-programs.js'

process.chdir(fileURLToPath(new URL('..', import.meta.url)))

const flag = { type: 'boolean' }
const { values: tests } = parseArgs({ options: { unit: flag, integration: flag, hosts: flag, site: flag } })

// Other people's tools have packages of their own, since some need another TypeScript or Node than Kingpost does.
// These few are light enough for `npm test`. The rest of test/tools/ is installed only for test/hosts/.
const integrationTools = ['arri', 'clients', 'editor', 'jobs', 'mcp', 'package', 'servers'].map(
  (name) => `test/tools/${name}`,
)
const testPrograms = ['redis-server', 'curl', 'git', 'openssl', 'chromium-headless-shell']

if (tests.integration) {
  installPrograms(testPrograms)
  installPackages([...integrationTools, ...findPackageFolders('examples')])
}
if (tests.hosts) {
  installPrograms([...testPrograms, 'nginx'])
  installNode24()
  installMongod()
  installRedis6()
  installValkey()
  installGo()
  installPython()
  installPackages([...findPackageFolders('test/tools'), ...findPackageFolders('examples'), 'site'])
}
installPackages([tests.site ? 'site' : '.'])
if (!tests.unit && !tests.site) run('node scripts/build.js')

function findPackageFolders(parent) {
  const folders = existsSync(parent) ? readdirSync(parent).map((name) => `${parent}/${name}`) : []
  return folders.filter((folder) => existsSync(`${folder}/package-lock.json`))
}

function installPackages(folders) {
  for (const folder of folders) {
    if (!packagesAreInstalled(folder)) run('npm ci --include=dev --ignore-scripts --no-audit --no-fund', folder)
  }
}

function packagesAreInstalled(project) {
  const read = (file) => JSON.parse(readFileSync(`${project}/${file}`, 'utf8'))

  return Object.entries(read('package-lock.json').packages).every(([folder, locked]) => {
    if (folder === '' || locked.optional) return true
    return existsSync(`${project}/${folder}/package.json`) && read(`${folder}/package.json`).version === locked.version
  })
}

/** Each program comes in the Debian package of the same name. */
function installPrograms(programs) {
  const wanted = programs.filter((program) => !isInstalled(program))
  if (wanted.length === 0) return

  if (process.getuid?.() === 0 && isInstalled('apt-get')) {
    const options = { stdio: 'inherit', env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } }
    // One broken source fails the update, and the install may work all the same.
    spawnSync('apt-get', ['update'], options)
    // Each package is installed alone, so that a package which this system lacks does not stop the others.
    for (const name of wanted) spawnSync('apt-get', ['install', '--yes', '--no-install-recommends', name], options)
  }

  const missing = wanted.filter((program) => !isInstalled(program))
  // The full Chromium is slower than its headless shell, but more systems have it.
  if (missing.includes('chromium-headless-shell')) {
    installPrograms(missing.map((program) => program.replace('-headless-shell', '')))
    return
  }
  if (missing.length === 0) return

  console.error(`The tests need ${missing.join(' and ')} on the PATH. Install, then run them again:
  Debian or Ubuntu: sudo apt-get update && sudo apt-get install ${missing.join(' ')}
  macOS: brew install ${missing.join(' ').replace('redis-server', 'redis')}`)
  process.exit(1)
}

function isInstalled(program) {
  // Neither nginx nor OpenSSL before 3.2 knows --version. Debian puts nginx where only root's PATH leads.
  const flag = { openssl: 'version', nginx: '-v' }[program] ?? '--version'
  const env = { ...process.env, PATH: `${process.env.PATH}${delimiter}/usr/sbin` }
  return spawnSync(program, [flag], { stdio: 'ignore', env }).status === 0
}

function run(command, cwd = '.') {
  const { status } = spawnSync(command, { cwd, shell: true, stdio: 'inherit' })
  if (status !== 0) process.exit(status ?? 1)
}
