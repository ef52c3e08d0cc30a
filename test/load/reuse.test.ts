import { readFileSync, rmSync, statSync, utimesSync } from 'node:fs'
import fc from 'fast-check'
import { expect, onTestFinished, test, vi } from 'vitest'
import { compileCodecs } from '../../dist/tools/codegen/compile.js'
import { createIncrementalDerive, derive } from '../../dist/tools/derive/derive.js'
import { prepare } from '../../dist/tools/load/prepare.js'
import { createProject } from '../support/project.ts'

const writeTsconfig = (options) =>
  JSON.stringify({ compilerOptions: { strict: true, lib: ['es2022'], types: [], module: 'preserve', ...options } })
const writeManifest = (unit) => JSON.stringify({ type: 'module', imports: { '#unit': unit } })

/** The versions of each file. Undefined stands for a missing file. Many versions have the same length on purpose. */
const versions = {
  'rows.ts': [
    'const rows = [{ id: 1 }]\nexport const find = () => rows[0]',
    'const rows = [{ id: 2 }]\nexport const find = () => rows[0]',
    'const rows = [{ di: 1 }]\nexport const find = () => rows[0]',
    'const rows = [{ id: 1 }]\n\n/** Finds a row. */\nexport const find = () => rows[0] ?? null',
  ],
  'types.ts': [
    'export interface User { id: number }',
    'export interface User { id: string }',
    'export interface User { id: Absent }',
  ],
  'more.d.ts': [undefined, "export {}\ndeclare module './types.ts' { interface User { name: string } }"],
  'tsconfig.json': [
    writeTsconfig({}),
    writeTsconfig({ noUncheckedIndexedAccess: true }),
    writeTsconfig({ strict: false }),
  ],
  'package.json': [writeManifest('./metric.ts'), writeManifest('./sailor.ts')],
  'node_modules/money/index.d.ts': ['export type Money = number', 'export type Money = bigint'],
}
const app = `import type { Money } from 'money'
import type { Unit } from '#unit'
import { find } from './rows.ts'
import type { User } from './types.ts'
export const first = () => ({ row: find() })
export const pay = (user: User, amount: Money, unit: Unit) => user`

const seed = Number(process.env.SEED ?? 1)

test(`after each of a series of edits, the reused contract equals a cold one (SEED=${seed})`, async () => {
  const project = createProject(
    {
      'app.ts': app,
      'metric.ts': "export type Unit = 'km'",
      'sailor.ts': "export type Unit = 'nm'",
      'node_modules/money/package.json': '{ "name": "money" }',
    },
    { packages: false },
  )
  const entry = project.path('app.ts')
  const deriveAgain = createIncrementalDerive()
  // With a later clock, every file counts as settled, and its hash is kept.
  const now = Date.now
  const clock = vi.spyOn(Date, 'now').mockImplementation(() => now() + 10_000)
  onTestFinished(() => {
    clock.mockRestore()
    deriveAgain.close()
  })

  const chosen = {}
  function save(name, index) {
    const [path, text] = [project.path(name), versions[name][index]]
    const before = statSync(path, { throwIfNoEntry: false })
    chosen[name] = index
    if (text === undefined) return rmSync(path, { force: true })

    project.write({ [name]: text })
    // Some tools keep a file's modification time.
    if (before) utimesSync(path, 1e9, 1e9)
  }

  async function readReused() {
    const prepared = await prepare(entry, deriveAgain)
    const [contract, codecs, positions] = ['contract', 'codecs', 'positions'].map((name) =>
      readFileSync(prepared[name], 'utf8'),
    )
    return { contract: JSON.parse(contract), codecs, positions: JSON.parse(positions), warnings: prepared.warnings }
  }

  async function readCold() {
    const { contract, positions, warnings } = derive(entry)
    return { contract, codecs: compileCodecs(contract), positions, warnings }
  }

  const outcomes = new Set()
  async function compare(edit) {
    const cold = await readCold().catch(({ message }) => message)
    expect(await readReused().catch(({ message }) => message), edit).toEqual(cold)
    outcomes.add(JSON.stringify(cold))
    return typeof cold !== 'string'
  }

  const names = Object.keys(versions)
  for (const name of names) save(name, 0)
  expect(await compare('the first version')).toBe(true)

  const edits = [...names, ...names, 'rows.ts', 'rows.ts']
  const [order] = fc.sample(fc.shuffledSubarray(edits, { minLength: edits.length }), { seed, numRuns: 1 })
  for (const name of order) {
    const previous = chosen[name]
    save(name, (previous + 1) % versions[name].length)
    if (await compare(`${name}, version ${chosen[name]}`)) continue

    // An error would hide the effects of the later edits.
    save(name, previous)
    await compare(`${name}, mended`)
  }
  expect(outcomes.size).toBeGreaterThan(names.length)
}, 180_000)
