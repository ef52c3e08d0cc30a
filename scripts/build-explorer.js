// Lists the classes that the explorer's pages use, so that its sheet needs no source to be read at run time.
import { readFileSync, writeFileSync } from 'node:fs'
import { build } from 'esbuild'

export async function buildExplorer() {
  const { findCandidates } = await import('../dist/web/css/candidates.js')
  const { metafile } = await build({
    entryPoints: ['dist/web/explorer/explorer.js'],
    bundle: true,
    write: false,
    metafile: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
  })

  const files = Object.keys(metafile.inputs).filter((file) => /^dist\/web\/(explorer|ui|forms)\//.test(file))
  const candidates = new Set(files.flatMap((file) => findCandidates(readFileSync(file, 'utf8'))))
  writeFileSync('dist/web/explorer/classes.json', JSON.stringify([...candidates].sort()))
}
