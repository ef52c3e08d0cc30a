import { spawnSync } from 'node:child_process'
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import { StartError } from '../../contract/start-error.ts'
import type { BuildReport } from './build.ts'

const executableExtension = process.platform === 'win32' ? '.exe' : ''

/** Runs Bun to combine a built server and the Bun runtime into one executable. Returns the path of the executable. */
export function buildExecutable({ server, externalVersions }: BuildReport, entry: string): string {
  const names = Object.keys(externalVersions).join(', ')
  if (names)
    throw new StartError(
      `An executable cannot hold packages that are not bundled: ${names}.\n  Fix: Ship ${server} with those packages.`,
    )

  const file = server.replace(/\.js$/, executableExtension)
  // With autoloading on, a .env or bunfig.toml file in the current folder would change how the server behaves.
  const flags = ['--compile', '--packages=external', '--no-compile-autoload-dotenv', '--no-compile-autoload-bunfig']
  const { error, status, stderr } = spawnSync(
    findBun(entry),
    ['build', resolve(server), ...flags, '--outfile', resolve(file)],
    {
      cwd: dirname(server),
      encoding: 'utf8',
    },
  )

  if (error)
    throw new StartError(
      `--executable needs Bun, which could not be run (${error.message}).\n  Fix: npm install --save-dev bun`,
    )
  if (status !== 0) throw new StartError(`Bun could not make the executable:\n${stderr.trim()}`)
  return file
}

/**
 * Returns the path of Bun. The `bun` npm package installs its program with a script, which may not have run. The
 * package for the platform always contains the program.
 */
function findBun(entry: string): string {
  const platform = `${process.platform.replace('win32', 'windows')}-${process.arch.replace('arm64', 'aarch64')}`
  try {
    return join(
      dirname(createRequire(resolve(entry)).resolve(`@oven/bun-${platform}/package.json`)),
      'bin',
      `bun${executableExtension}`,
    )
  } catch {
    return 'bun'
  }
}
