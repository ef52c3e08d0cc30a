import { execFileSync } from 'node:child_process'
import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { node } from './machine.js'

/** Inside bench/, so that what is written there finds the peers' packages. */
export const scratch = fileURLToPath(new URL(`../.scratch/${process.pid}`, import.meta.url))
export const kingpost = fileURLToPath(new URL('../../bin/kingpost.js', import.meta.url))
export const tsc = fileURLToPath(new URL('../../node_modules/typescript/bin/tsc', import.meta.url))

mkdirSync(scratch, { recursive: true })
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }))

/** It gives the file's path. */
export function writeScratch(name, text) {
  const file = join(scratch, name)
  mkdirSync(dirname(file), { recursive: true })
  writeFileSync(file, text)
  return file
}

/** Runs a script on any core, and gives the seconds that it took. It throws if the script fails. */
export function runScript(...words) {
  const start = performance.now()
  try {
    execFileSync(node, words, { cwd: new URL('..', import.meta.url), encoding: 'utf8', stdio: 'pipe' })
  } catch ({ stdout, stderr }) {
    throw new Error(`${words.join(' ')} failed:\n${`${stdout}${stderr}`.slice(0, 2000)}`)
  }
  return (performance.now() - start) / 1000
}

export function repeat(count, write) {
  return Array.from({ length: count }, (_, index) => write(index)).join('\n')
}
