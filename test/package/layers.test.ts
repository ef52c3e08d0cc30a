import { readdirSync, readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import { expect, test } from 'vitest'
import { root } from '../support/project.ts'

/** From the top down. A folder may import its own row and the rows below. */
const layers = [
  ['cli'],
  ['build'],
  ['plugins'],
  ['load'],
  ['explorer'],
  ['ui'],
  ['runtimes'],
  ['transports'],
  ['emit', 'derive', 'diff'],
  ['forms'],
  ['pages'],
  ['core'],
  ['html', 'css', 'alpine'],
  ['codec', 'store'],
  ['contract'],
  ['client', 'browser'],
]

const imports = readdirSync(join(root, 'src'), { recursive: true })
  .map((file) => file.replaceAll('\\', '/'))
  .filter((file) => /\/.*(?<!\.test)\.ts$/.test(file))
  .flatMap((file) => {
    const names = readFileSync(join(root, 'src', file), 'utf8').matchAll(
      /(?:^import .*|^\}|^export .*) from '(.+)'$|\bimport\('(.+?)'\)/gm,
    )
    return [...names].map(([, fixed, lazy]) => ({ file, name: fixed ?? lazy }))
  })

const layerOf = (path) => layers.findIndex((row) => row.includes(path.split('/')[0]))

test('imports point down the layers, never up', () => {
  const inner = imports.filter(({ file, name }) => name.startsWith('.') && !file.startsWith('plugins/'))
  const upward = inner.filter(
    ({ file, name }) => layerOf(file) < 0 || layerOf(posix.join(file, '..', name)) < layerOf(file),
  )

  expect(inner.length).toBeGreaterThan(100)
  expect(upward).toEqual([])
})

test('built-in plugins reach the rest through its public entries alone', () => {
  const outer = imports
    .filter(({ file, name }) => file.startsWith('plugins/') && name.startsWith('.'))
    .map(({ file, name }) => posix.join(file, '..', name))
    .filter((path) => !path.startsWith('plugins/'))

  expect(outer).toContain('index.ts')
  expect(outer.filter((path) => path.includes('/'))).toEqual([])
})

test('only derive/ imports the compiler', () => {
  const folders = imports.filter(({ name }) => name.startsWith('typescript')).map(({ file }) => file.split('/')[0])
  expect(new Set(folders)).toEqual(new Set(['derive']))
})

test('the client imports nothing but itself', () => {
  expect(imports.filter(({ file, name }) => file.startsWith('client/') && !name.startsWith('./'))).toEqual([])
})
