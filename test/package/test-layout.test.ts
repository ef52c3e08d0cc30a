// Enforces the rule in docs/contributing.md for where a test goes.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join, posix, relative, sep } from 'node:path'
import { expect, test } from 'vitest'
import { launch } from '../support/command.ts'
import { root } from '../support/project.ts'

// The tests in templates/ belong to the projects that `kingpost init` creates. test/cli/init.test.ts runs them there.
const ignoredFolder = /^(\..*|node_modules|dist|coverage|templates)$/

function listFiles(folder) {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = posix.join(folder, entry.name)
    if (!entry.isDirectory()) return [path]
    return ignoredFolder.test(entry.name) ? [] : listFiles(path)
  })
}

const read = (file) => readFileSync(join(root, file), 'utf8')
const testFiles = listFiles('.').filter((file) => /\.(test|spec)\.[cm]?[jt]sx?$/.test(file))

/** Collects the files that a test imports, directly or through its support files. */
function collectImports(file, found = new Set()) {
  for (const [, name] of read(file).matchAll(/^(?:import .*|export .*|\}) from '(\.[^']+)'$/gm)) {
    const path = posix.join(file, '..', name)
    const isNew = !found.has(path)
    found.add(path)
    // An import of a file that does not exist is part of a program that the test writes.
    if (isNew && path.startsWith('test/') && existsSync(join(root, path))) collectImports(path, found)
  }
  return found
}

function findImports(files, pattern) {
  return files.flatMap((file) =>
    [...collectImports(file)].filter((path) => pattern.test(path)).map((path) => `${file} imports ${path}`),
  )
}

test('every test file belongs to exactly one project', async () => {
  const words = [join(root, 'node_modules/vitest/vitest.mjs'), 'list', '--filesOnly', '--json']
  const { code, stdout, stderr } = await launch(process.execPath, words, { cwd: root }).finished
  expect(code, stderr).toBe(0)

  const listed = JSON.parse(stdout).map(({ file }) => relative(root, file).replaceAll(sep, '/'))
  expect(listed.sort()).toEqual(testFiles.toSorted())
})

test('a unit test needs no build, other process, browser or server', () => {
  const unitTests = testFiles.filter((file) => file.startsWith('src/'))
  expect(findImports(unitTests, /^(dist\/|test\/support\/(browser|command|redis|serve)\.ts$)/)).toEqual([])
})

test('only the tests in test/hosts need what npm run test:hosts installs', () => {
  const pattern = /^(test\/hosts\/|scripts\/conda-programs\.js$)/
  const isHostTest = (file) => file.startsWith('test/hosts/')

  expect(findImports(testFiles.filter(isHostTest), pattern)).not.toEqual([])
  expect(
    findImports(
      testFiles.filter((file) => !isHostTest(file)),
      pattern,
    ),
  ).toEqual([])
})

test('no test is skipped', () => {
  const skipping = /\b(test|it|describe)(\.\w+)*\.(skip|skipIf|runIf|todo|only)\b/
  expect(testFiles.filter((file) => skipping.test(read(file)))).toEqual([])
})
