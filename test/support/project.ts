import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { afterAll } from 'vitest'

export const root = fileURLToPath(new URL('../..', import.meta.url))

const cleanUps = []
afterAll(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp()
})

/** Runs when the test file is done, latest first. */
export function atEnd(cleanUp) {
  cleanUps.push(cleanUp)
}

/**
 * A user's folder outside the checkout. It can import this repository's packages, unless `packages` is false. `tools`
 * names one or more folders in test/tools, whose packages it can import too.
 */
export function createProject(files = {}, { packages = true, tools = undefined } = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'kingpost-')))
  atEnd(() => rmSync(folder, { recursive: true, force: true }))
  if (tools) linkEachPackage(folder, [...[tools].flat().map((name) => join(root, 'test/tools', name)), root])
  else if (packages) symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'), 'junction')

  const project = {
    folder,
    path: (name) => join(folder, name),
    read: (name) => readFileSync(join(folder, name), 'utf8'),

    write(more) {
      for (const [name, content] of Object.entries(more)) {
        mkdirSync(dirname(join(folder, name)), { recursive: true })
        writeFileSync(join(folder, name), content)
      }
    },
  }
  project.write(files)
  return project
}

/** If two of `owners` have a package of the same name, the first one's is used. */
function linkEachPackage(folder, owners) {
  const targets = owners
    .toReversed()
    .flatMap((owner) =>
      readdirSync(join(owner, 'node_modules')).map((name) => [name, join(owner, 'node_modules', name)]),
    )

  mkdirSync(join(folder, 'node_modules'))
  for (const [name, target] of new Map(targets))
    if (!name.startsWith('.')) symlinkSync(target, join(folder, 'node_modules', name), 'junction')
}
