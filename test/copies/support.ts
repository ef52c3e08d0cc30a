import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { buildSync } from 'esbuild'
import { root } from '../support/project.ts'

/** Installs a real second copy of the built package in a folder's `node_modules`. */
export function installCopy(folder) {
  const copy = join(folder, 'node_modules/kingpost')
  cpSync(join(root, 'dist'), join(copy, 'dist'), { recursive: true })
  cpSync(join(root, 'package.json'), join(copy, 'package.json'))
  symlinkSync(join(root, 'node_modules'), join(copy, 'node_modules'), 'junction')
}

/** Installs the running Kingpost in a folder's `node_modules`, as a package manager does when it finds one version. */
export function linkRunningCopy(folder) {
  mkdirSync(join(folder, 'node_modules'), { recursive: true })
  symlinkSync(root, join(folder, 'node_modules/kingpost'), 'junction')
}

/** The files of a package in `folder` that has the compiled code of the first release, which shares no state. */
export function listReleasedFiles(folder) {
  const samples = join(import.meta.dirname, 'released')
  const names = readdirSync(samples).map((name) => name.replace('.txt', ''))
  const manifest = { name: 'kingpost', version: '0.1.0', type: 'module', main: 'index.js', sideEffects: false }

  return {
    ...Object.fromEntries(names.map((name) => [`${folder}/${name}`, readFileSync(join(samples, `${name}.txt`))])),
    [`${folder}/index.js`]: names.map((name) => `export * from './${name}'`).join('\n'),
    [`${folder}/package.json`]: JSON.stringify(manifest),
  }
}

/** The files of a package in `node_modules`. */
export function listPackageFiles(name, code, types, manifest = { dependencies: { kingpost: '*' } }) {
  return {
    [`node_modules/${name}/package.json`]: JSON.stringify({ name, type: 'module', main: 'index.js', ...manifest }),
    [`node_modules/${name}/index.js`]: code,
    [`node_modules/${name}/index.d.ts`]: types,
  }
}

/** Bundles a library's code together with the Kingpost that is installed for `folder`. */
export function bundleLibrary(code, folder, options = {}) {
  const stdin = { contents: code, resolveDir: folder }
  const shared = { bundle: true, write: false, format: 'esm', platform: 'node', external: ['ioredis'] }
  return buildSync({ stdin, ...shared, ...options }).outputFiles[0].text
}

export const authenticate = `(ctx: { header(name: string): string | undefined }) => {
  const role = ctx.header('role')
  return role ? { id: role, roles: [role] } : undefined
}`
