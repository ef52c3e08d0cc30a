import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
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

/** A user's folder outside the checkout. It can import this repository's packages, unless `packages` is false. */
export function createProject(files = {}, { packages = true } = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'kingpost-')))
  atEnd(() => rmSync(folder, { recursive: true, force: true }))
  if (packages) symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'), 'junction')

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
