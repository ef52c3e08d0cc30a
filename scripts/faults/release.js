import { execFile } from 'node:child_process'
import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { root } from './site.js'

const commit = 'a53dc6c9ca6a2847a4735147c840e6486e42354a'
const run = (command, words, cwd) => promisify(execFile)(command, words, { cwd })

/** Builds Kingpost's first release from this repository's history, and returns the path of its command. */
export async function buildRelease(folder) {
  await run('git', ['cat-file', '-e', `${commit}^{commit}`], root).catch(() => {
    throw new Error(
      `The full upgrade builds the release ${commit.slice(0, 7)}, which git cannot find in this copy of the repository.
  Fix: Use a full clone (git fetch --unshallow), or check the stored samples: npm run faults -- --short upgrade`,
    )
  })

  mkdirSync(folder)
  await run('git', ['archive', '--output', join(folder, 'source.tar'), commit], root)
  await run('tar', ['-xf', 'source.tar'], folder)
  await run('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'], folder)
  await run(process.execPath, ['scripts/build.js'], folder)
  return join(folder, 'bin/kingpost.js')
}
