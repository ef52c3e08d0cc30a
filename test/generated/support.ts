import { mkdirSync, symlinkSync } from 'node:fs'
import { build } from 'esbuild'
import { expect } from 'vitest'
import { linkPackages } from '../mounting/support.ts'
import { run } from '../support/command.ts'
import { createProject, root } from '../support/project.ts'

/** Creates a user's folder in which Kingpost is installed, so that another bundler can find it. */
export function createInstalledProject(files = {}) {
  const project = createProject({ 'package.json': '{ "type": "module" }', ...files }, { packages: false })
  mkdirSync(project.path('node_modules'), { recursive: true })
  symlinkSync(root, project.path('node_modules/kingpost'), 'junction')
  linkPackages(project, '.', ['@types/node'])
  return project
}

export async function generate(project, entry, ...flags) {
  const result = await run(project, ['generate', entry, '--server', 'app.gen.ts', ...flags])
  expect(result.code, result.stderr).toBe(0)
  return result
}

/** Bundles as a host would, into an empty folder that has no source and no packages. Returns that folder. */
export async function bundle(project, entry, options = {}) {
  const target = createProject({}, { packages: false })
  const { metafile } = await build({
    entryPoints: [entry],
    absWorkingDir: project.folder,
    outfile: target.path('out.mjs'),
    bundle: true,
    minify: true,
    platform: 'node',
    format: 'esm',
    jsx: 'automatic',
    jsxImportSource: 'kingpost',
    metafile: true,
    logLevel: 'error',
    ...options,
  })
  return { ...target, output: Object.values(metafile.outputs)[0], load: () => import(target.path('out.mjs')) }
}
