import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import { transformSync } from 'esbuild'
import { expect, test } from 'vitest'
import { root } from '../support/project.ts'

/** From the top down. A file may import its own row and the rows below. The longest matching folder decides its row. */
const layers = [
  ['tools/hosts/'],
  ['tools/cli/'],
  ['tools/generate/'],
  ['tools/build/'],
  ['tools/load/'],
  ['tools/derive/', 'tools/diff/'],
  ['tools/codegen/'],
  ['plugins/'],
  ['adapters/'],
  ['web/explorer/'],
  ['web/ui/'],
  ['web/serve/'],
  ['web/forms/'],
  ['web/pages/'],
  ['web/html/', 'web/css/', 'web/alpine/'],
  ['web/browser/'],
  ['server/transports/'],
  ['server/core/'],
  ['server/store/'],
  ['contract/emit/'],
  ['contract/codec/'],
  ['contract/'],
  ['client/'],
]

/** The options of an app and of a plugin name types of HTML and CSS. */
const mayImportWebTypes = ['server/core/options/site-options.ts', 'server/core/plugin-api/plugin.ts']

/** The functions in each group of files recurse into each other, so the files may import each other. */
const recursiveFiles = [
  // An expression holds calls and names, which lead to more expressions.
  [
    'tools/derive/inferred/trace-calls.ts',
    'tools/derive/inferred/trace-names.ts',
    'tools/derive/inferred/trace-writes.ts',
    'tools/derive/inferred/trace.ts',
  ],
  // An effect loads a page, which has effects.
  ['web/browser/effects.ts', 'web/browser/navigation.ts'],
  // A field may be a group or a list of fields.
  ['web/forms/field.ts', 'web/forms/groups.ts', 'web/forms/rows.ts'],
]

const files = readdirSync(join(root, 'src'), { recursive: true })
  .map((file) => file.replaceAll('\\', '/'))
  .filter((file) => /\/.*(?<!\.test|\.d)\.ts$/.test(file))

const imports = files.flatMap((file) => {
  const source = readFileSync(join(root, 'src', file), 'utf8')
  const atRunTime = findImports(
    transformSync(source, { loader: 'ts', tsconfigRaw: { compilerOptions: { verbatimModuleSyntax: true } } }).code,
  )
  return findImports(source).map(({ name, isLazy }) => ({
    file,
    target: name.startsWith('.') ? posix.join(file, '..', name) : name,
    isOwn: name.startsWith('.'),
    isLazy,
    isTypeOnly: !atRunTime.some((each) => each.name === name),
  }))
})

function findImports(code) {
  const matches = code.matchAll(
    /^(?:import|(?:import .*|\}|export .*) from) ['"](.+)['"];?$|\bimport\(['"]([\w./@:-]+)['"]\)/gm,
  )
  return [...matches].map(([, fixed, lazy]) => ({ name: fixed ?? lazy, isLazy: lazy !== undefined }))
}

function findLayer(path) {
  const [folder] = layers
    .flat()
    .filter((each) => path.startsWith(each))
    .sort((a, b) => b.length - a.length)
  return layers.findIndex((row) => row.includes(folder))
}

/** Each group of files that import each other at run time, directly or not. */
function findCycles() {
  const edges = imports.filter(({ isOwn, isLazy, isTypeOnly }) => isOwn && !isLazy && !isTypeOnly)
  const targets = new Map(
    files.map((file) => [file, edges.filter((each) => each.file === file).map(({ target }) => target)]),
  )
  const reached = new Map(
    files.map((file) => {
      const found = new Set(targets.get(file))
      for (const each of found) for (const next of targets.get(each) ?? []) found.add(next)
      return [file, found]
    }),
  )
  const groups = files.map((file) => [...reached.get(file)].filter((other) => reached.get(other)?.has(file)).sort())
  return [...new Set(groups.filter((group) => group.length > 0).map((group) => group.join(' ')))].sort()
}

test('src/ has seven folders, and each file in them has a layer', () => {
  const folders = new Set(files.map((file) => file.split('/')[0]))
  expect([...folders].sort()).toEqual(['adapters', 'client', 'contract', 'plugins', 'server', 'tools', 'web'])
  expect(files.filter((file) => findLayer(file) < 0)).toEqual([])
})

test('imports point down the layers, never up', () => {
  const inner = imports.filter(({ file, isOwn }) => isOwn && !file.startsWith('plugins/'))
  const upward = inner
    .filter(({ file, target }) => findLayer(target) < findLayer(file))
    .filter(
      ({ file, target, isTypeOnly }) => !(isTypeOnly && target.startsWith('web/') && mayImportWebTypes.includes(file)),
    )

  expect(inner.length).toBeGreaterThan(1000)
  expect(upward.map(({ file, target }) => `${file} imports ${target}`)).toEqual([])
})

test('only functions that recurse into each other make an import cycle', () => {
  expect(findCycles()).toEqual(recursiveFiles.map((group) => group.join(' ')))
})

test('built-in plugins reach the rest through its public entries alone', () => {
  const outer = imports
    .filter(({ file, target, isOwn }) => isOwn && file.startsWith('plugins/') && !target.startsWith('plugins/'))
    .map(({ target }) => target)

  expect(outer).toContain('index.ts')
  expect(outer.filter((path) => path.includes('/'))).toEqual([])
})

test('only tools/derive/ imports TypeScript, and only tools/ imports esbuild', () => {
  const listImporters = (name, depth) =>
    new Set(
      imports.filter(({ target }) => target.split('/')[0] === name).map(({ file }) => file.split('/', depth).join('/')),
    )

  expect(listImporters('typescript', 2)).toEqual(new Set(['tools/derive']))
  expect(listImporters('esbuild', 1)).toEqual(new Set(['tools']))
})

test('the client imports nothing but itself', () => {
  expect(imports.filter(({ file, target }) => file.startsWith('client/') && !target.startsWith('client/'))).toEqual([])
})

test.each(['docs/architecture.md', 'docs/stored-formats.md'])('%s names only files that exist', (page) => {
  const paths = readFileSync(join(root, page), 'utf8').match(/(?<=`)[\w-]+\/[\w./-]+\.ts(?=`)/g)

  expect(paths.length).toBeGreaterThan(10)
  expect(paths.filter((path) => !existsSync(join(root, 'src', path)) && !existsSync(join(root, path)))).toEqual([])
})
