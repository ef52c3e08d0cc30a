import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { beforeAll, describe, expect, test } from 'vitest'
import { launch } from '../support/command.ts'
import { createProject, root } from '../support/project.ts'

const slow = { timeout: 900_000 }
const install = ['install', '--prefer-offline', '--no-audit', '--no-fund']

const readme = readFileSync(join(root, 'README.md'), 'utf8').replaceAll('\r\n', '\n')
// The first block installs Kingpost. test/docs/tutorials.test.ts runs that block.
const [, example, shell, usage] = [...readme.matchAll(/^```\w+\n(.*?)^```/gms)].map(([, code]) => code)
const entry = /^\/\/ (\S+)/.exec(example)[1]

async function succeed(cwd, command, ...words) {
  const { code, stdout, stderr } = await launch(command, words, { cwd }).finished
  expect(code, stdout + stderr).toBe(0)
  return stdout
}

function createFolder(files) {
  const name = 'Mes données (été)'
  const inside = Object.entries(files).map(([file, text]) => [`${name}/${file}`, text])
  return createProject(Object.fromEntries(inside), { packages: false }).path(name)
}

/** Runs a command on any free port, until it listens. */
async function listen(cwd, command, words) {
  const running = launch(command, words, { cwd, env: { PORT: '0' } })
  const [address] = await running.waitFor(/(?<=Serving .* at http:\/\/)[\d.]+:\d+/)
  return { address, stop: running.stop }
}

/** Each line's comment is its output, or else its status and message. */
async function expectCurlLines(folder, address) {
  const lines = [...shell.matchAll(/^(curl .*?) +# (?:(\d{3}): )?(.*)$/gm)]
  expect(lines.length).toBeGreaterThan(1)

  for (const [, command, status, expected] of lines) {
    const output = await succeed(folder, 'sh', '-c', `${command.replace('localhost:3000', address)} --noproxy '*'`)
    if (status)
      expect(JSON.parse(output)).toMatchObject({ status: Number(status), detail: expect.stringContaining(expected) })
    else expect(output).toBe(expected)
  }
}

async function expectReadmeToWork(folder) {
  const program = (name) => join(folder, 'node_modules/.bin', name)
  // The one dependency that has an install script. It would have put a binary in this file's place.
  expect(readFileSync(program('esbuild'), 'latin1').slice(0, 2)).toBe('#!')

  const dev = await listen(folder, program('kingpost'), /^npx kingpost (dev .*)$/m.exec(shell)[1].split(' '))
  await expectCurlLines(folder, dev.address)

  writeFileSync(join(folder, 'use.ts'), usage.replace('localhost:3000', dev.address))
  await succeed(folder, program('tsc'), '--noEmit', '--strict', '--allowImportingTsExtensions', 'use.ts')
  await succeed(folder, program('esbuild'), 'use.ts', '--bundle', '--format=esm', '--outfile=use.mjs')
  expect(await succeed(folder, process.execPath, 'use.mjs')).toMatch(/^\S*123\S*\n$/)
  await dev.stop()

  await succeed(folder, 'npx', '--no', 'kingpost', 'build', entry)
  const elsewhere = createFolder({ 'server.mjs': readFileSync(join(folder, 'dist/server.js')) })
  const built = await listen(elsewhere, process.execPath, ['server.mjs'])
  await expectCurlLines(elsewhere, built.address)
  await built.stop()
}

describe('the tarball', slow, () => {
  const folder = createFolder({
    'package.json': '{ "private": true }',
    [entry]: example,
    'library.ts':
      "import { createApp } from 'kingpost'\nimport * as semver from 'semver'\nexport default createApp({ api: { semver } })",
    'use-library.mjs':
      "import { createClient } from './library-client.mjs'\nconsole.log(await createClient({ url: process.argv[2] }).semver.inc('1.2.3', 'minor'))",
  })
  const tool = (name) => join(root, 'test/tools/package/node_modules/.bin', name)
  let tarball = ''

  beforeAll(async () => {
    // `npm test` has just built dist/, and other tests are using it.
    await succeed(root, 'npm', 'pack', '--ignore-scripts', '--pack-destination', folder)
    tarball = `./${readdirSync(folder).find((name) => name.endsWith('.tgz'))}`
    await succeed(folder, 'npm', ...install, '--ignore-scripts', tarball, 'semver', '@types/semver')
  }, slow.timeout)

  test("runs and builds the README's first example", () => expectReadmeToWork(folder))

  test('serves a real library to curl and to a generated client', async () => {
    const words = ['dev', 'library.ts', '--client', 'library-client.mjs', '--client', 'library-client.ts']
    const { address, stop } = await listen(folder, join(folder, 'node_modules/.bin/kingpost'), words)
    const route = `${address}/api/semver/satisfies`

    expect(await succeed(folder, 'curl', '--noproxy', '*', route, '-d', '["1.2.3", "^1.0.0"]')).toBe('true')
    expect(await succeed(folder, process.execPath, 'use-library.mjs', `http://${address}`)).toBe('1.3.0\n')
    await stop()
    await succeed(folder, 'npx', 'tsc', '--noEmit', '--strict', '--types', 'node', 'library.ts', 'library-client.ts')
  })

  test('passes publint', () => succeed(folder, tool('publint'), 'run', tarball, '--strict'))

  test('passes are-the-types-wrong', () => succeed(folder, tool('attw'), tarball, '--profile', 'esm-only'))
})

describe('a git URL', slow, () => {
  const tracked = [
    'package.json',
    'package-lock.json',
    'tsconfig.json',
    '.npmrc',
    '.gitignore',
    'bin',
    'scripts',
    'src',
  ]

  /** The working tree, with the line ends that a checkout on Windows may have. */
  async function commitWithCrlf() {
    const { folder } = createProject({}, { packages: false })
    for (const name of tracked) cpSync(join(root, name), join(folder, name), { recursive: true })
    for (const name of readdirSync(folder, { recursive: true }).filter((each) => /\.(ts|js|json)$/.test(each)))
      writeFileSync(join(folder, name), readFileSync(join(folder, name), 'utf8').replace(/\r?\n/g, '\r\n'))

    const settings = ['user.name=test', 'user.email=test@example.com', 'core.autocrlf=false', 'commit.gpgSign=false']
    for (const words of [['init'], ['add', '.'], ['commit', '--message', 'All']])
      await succeed(folder, 'git', ...settings.flatMap((setting) => ['-c', setting]), ...words)
    return `git+${pathToFileURL(folder)}`
  }

  test("runs and builds the README's first example, with no script but Kingpost's own", async () => {
    const folder = createFolder({ 'package.json': '{ "allowScripts": { "esbuild": false } }', [entry]: example })

    await succeed(folder, 'npm', ...install, '--ignore-scripts=false', await commitWithCrlf())
    await expectReadmeToWork(folder)
  })

  test('with --ignore-scripts gives no dist/, and the command says so', async () => {
    const { folder } = createProject({}, { packages: false })
    for (const name of ['package.json', 'bin']) cpSync(join(root, name), join(folder, name), { recursive: true })

    expect(await launch(process.execPath, ['bin/kingpost.js', 'dev', entry], { cwd: folder }).finished).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/prepare script did not run.*npm pack/s),
    })
  })
})
