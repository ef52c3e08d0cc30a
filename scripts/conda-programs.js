// Finds the programs that test/hosts and the benchmark need and that neither npm nor Debian has. A copy that the
// developer already has is preferred. Otherwise micromamba installs conda-forge's build into .tools/.
import { spawnSync } from 'node:child_process'
import { existsSync, rmSync } from 'node:fs'
import { delimiter, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'

const node24Program = defineProgram({
  title: 'Node 24',
  variable: 'NODE_24',
  existingCopy: process.version.startsWith('v24.') ? process.execPath : undefined,
  folder: 'node-24',
  command: 'node',
  condaPackages: ['nodejs=24'],
  versionPattern: /^v24\./,
  advice: 'Install Node 24 from https://nodejs.org. Then run this command with it',
})

const mongodProgram = defineProgram({
  title: 'MongoDB',
  variable: 'MONGOD',
  existingCopy: findOnPath('mongod'),
  folder: 'mongodb',
  command: 'mongod',
  condaPackages: ['mongodb=8'],
  versionPattern: /^db version v/,
  advice: 'Install MongoDB from https://www.mongodb.com. Then run this command with mongod on the PATH',
})

const redis6Program = defineProgram({
  title: 'Redis 6.2',
  variable: 'REDIS_6',
  folder: 'redis-6',
  command: 'redis-server',
  condaPackages: ['redis-server=6.2'],
  versionPattern: /^Redis server v=6\.2\./,
  advice: 'Install micromamba, or Redis 6.2 from https://redis.io. Then run this command with micromamba on the PATH',
})

const valkeyProgram = defineProgram({
  title: 'Valkey',
  variable: 'VALKEY',
  existingCopy: findOnPath('valkey-server'),
  folder: 'valkey',
  command: 'valkey-server',
  condaPackages: ['valkey-server=9'],
  versionPattern: /erver v=/,
  advice: 'Install Valkey from https://valkey.io. Then run this command with valkey-server on the PATH',
})

const goProgram = defineProgram({
  title: 'Go',
  variable: 'GO',
  existingCopy: findOnPath('go'),
  folder: 'go',
  command: 'go',
  condaPackages: ['go-nocgo'],
  versionWords: ['version'],
  versionPattern: /^go version go/,
  advice: 'Install Go from https://go.dev. Then run this command with go on the PATH',
})

const pythonProgram = defineProgram({
  title: 'Python with httpx',
  variable: 'PYTHON_HTTPX',
  folder: 'python',
  command: 'python',
  condaPackages: ['python=3.12', 'httpx'],
  versionWords: ['-c', 'import httpx; print("httpx", httpx.__version__)'],
  versionPattern: /^httpx \d/,
  advice: 'Install micromamba, or Python and httpx. Then run this command with micromamba on the PATH',
})

/** The path of Node 24. It exists once `installNode24` has run. */
export const node24 = node24Program.path
export const installNode24 = () => install(node24Program)

/** The path of MongoDB's server. It exists once `installMongod` has run. */
export const mongod = mongodProgram.path
export const installMongod = () => install(mongodProgram)

/** The path of the lowest supported Redis. It exists once `installRedis6` has run. */
export const redis6 = redis6Program.path
export const installRedis6 = () => install(redis6Program)

/** The path of Valkey's server. It exists once `installValkey` has run. */
export const valkey = valkeyProgram.path
export const installValkey = () => install(valkeyProgram)

/** The path of Go. It exists once `installGo` has run. */
export const go = goProgram.path
export const installGo = () => install(goProgram)

/** The path of a Python that has httpx, which generated clients import. It exists once `installPython` has run. */
export const python = pythonProgram.path
export const installPython = () => install(pythonProgram)

function defineProgram(program) {
  const prefix = fileURLToPath(new URL(`../.tools/${program.folder}`, import.meta.url))
  const ownCopy = process.env[program.variable] || program.existingCopy
  return { ...program, prefix, ownCopy, path: resolve(ownCopy || join(prefix, 'bin', program.command)) }
}

function findOnPath(command) {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean)
  return folders.map((folder) => join(folder, command)).find(existsSync)
}

function install(program) {
  const { title, variable, path, prefix, ownCopy, condaPackages, advice } = program
  if (isWorking(program)) return
  if (ownCopy) {
    const source = process.env[variable] ? variable : `The ${program.command} on the PATH`
    stop(`${source} is ${path}, which does not run as ${title}. Set ${variable} to the program's path.`)
  }

  // micromamba refuses the folder that an interrupted install leaves.
  rmSync(prefix, { recursive: true, force: true })
  const words = [
    'create',
    '--yes',
    '--prefix',
    prefix,
    '--override-channels',
    '--channel',
    'conda-forge',
    ...condaPackages,
  ]
  // Standard output is kept for the benchmark's report.
  const { error } = spawnSync('micromamba', words, { stdio: ['ignore', process.stderr, process.stderr] })
  if (isWorking(program)) return

  const cause = error ? 'micromamba, which would install it, is not on the PATH' : 'micromamba could not install it'
  stop(`${title} is needed, and ${cause}.\n${advice}, or with ${variable} set to the program's path.`)
}

function isWorking({ path, versionWords = ['--version'], versionPattern }) {
  return versionPattern.test(spawnSync(path, versionWords, { encoding: 'utf8' }).stdout ?? '')
}

function stop(message) {
  console.error(message)
  process.exit(1)
}
