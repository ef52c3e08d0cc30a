// Joins the modules of dist/tools/derive/ into a few files. Node takes longer to find and link sixty small modules than
// to run them, and every start without a cache would wait for that.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join, relative, resolve, sep } from 'node:path'
import { build } from 'esbuild'

const folder = resolve('dist/tools/derive')
const isInside = (file) => file.startsWith(folder + sep)

export async function buildDerive() {
  const modules = readdirSync('dist/tools', { recursive: true })
    .filter((name) => name.endsWith('.js'))
    .map((name) => resolve('dist/tools', name))
  const imported = modules.filter((file) => !isInside(file)).flatMap(listImports)

  // Each module that another folder imports stays a file, and shares its code with the others through chunks.
  const { outputFiles } = await build({
    entryPoints: [...new Set(imported.filter(isInside))],
    outdir: folder,
    outbase: folder,
    write: false,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    plugins: [{ name: 'other-folders', setup: (builder) => builder.onResolve({ filter: /^\.\./ }, keepOtherFolders) }],
  })

  for (const file of modules.filter(isInside)) rmSync(file)
  for (const { path, contents } of outputFiles) writeFileSync(path, contents)
}

function listImports(file) {
  const paths = readFileSync(file, 'utf8').match(/(?<=['"])\.\.?\/[\w./-]+\.js(?=['"])/g) ?? []
  return paths.map((path) => join(dirname(file), path))
}

function keepOtherFolders({ path, resolveDir }) {
  const file = join(resolveDir, path)
  return isInside(file) ? undefined : { path: relative(folder, file).replaceAll(sep, '/'), external: true }
}
