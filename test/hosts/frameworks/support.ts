import {
  copyFileSync,
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  statSync,
  symlinkSync,
} from 'node:fs'
import { dirname, join } from 'node:path'
import { node24 } from '../../../scripts/conda-programs.js'
import { launch } from '../../support/command.ts'
import { createProject, root } from '../../support/project.ts'

export const quietEnv = {
  NEXT_TELEMETRY_DISABLED: '1',
  DO_NOT_TRACK: '1',
  NO_COLOR: '1',
  NODE_ENV: undefined,
  npm_config_update_notifier: 'false',
}

/**
 * Creates a user's folder as `npm install` would leave it: the frameworks, and Kingpost with its dependencies but none of
 * its optional peers. Turbopack follows no link out of a project, so the files are hard links.
 */
export function createInstalledProject(files = {}) {
  const project = createProject(files, { packages: false })
  linkFiles(join(root, 'test/tools/frameworks/node_modules'), project.path('node_modules'))

  const own = project.path('node_modules/kingpost')
  for (const name of ['package.json', 'bin', 'dist', 'templates', 'src/client'])
    linkFiles(join(root, name), join(own, name))
  symlinkSync('../kingpost/bin/kingpost.js', project.path('node_modules/.bin/kingpost'))

  const { packages } = JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8'))
  for (const [folder, { dev, devOptional, peer }] of Object.entries(packages)) {
    const isNeeded = folder && !dev && !devOptional && !peer && existsSync(join(root, folder))
    if (isNeeded && !existsSync(join(own, folder))) linkFiles(join(root, folder), join(own, folder))
  }
  return project
}

function linkFiles(from, to) {
  mkdirSync(dirname(to), { recursive: true })
  if (!statSync(from).isDirectory()) return linkFile(from, to)

  mkdirSync(to, { recursive: true })
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    const [source, target] = [join(from, entry.name), join(to, entry.name)]
    if (entry.isSymbolicLink()) symlinkSync(readlinkSync(source), target)
    else if (entry.isDirectory()) linkFiles(source, target)
    else linkFile(source, target)
  }
}

function linkFile(from, to) {
  try {
    linkSync(from, to)
  } catch {
    // The temporary folder may be on another disk.
    copyFileSync(from, to)
  }
}

export function runNode(cwd, words, { node = node24, env = {} } = {}) {
  return launch(node, words, { cwd, env: { ...quietEnv, ...env } })
}

export async function expectSuccess(running) {
  const { code, stdout, stderr } = await running.finished
  if (code !== 0) throw new Error(`The exit code is ${code}.\n${stdout}\n${stderr}`)
  return stdout + stderr
}

export const runScript = (project, name) =>
  expectSuccess(launch('npm', ['run', name], { cwd: project.folder, env: quietEnv }))
