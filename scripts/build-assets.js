// Bundles each file of src/web/browser/entries, with the libraries that it imports, into dist/assets.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { build } from 'esbuild'

export async function buildAssets() {
  // A plugin's browser file is bundled with each app that has the plugin, so here it only loses its types.
  const ofPlugins = readdirSync('src/plugins').filter((name) => name.endsWith('.browser.ts'))
  await build({ entryPoints: ofPlugins.map((name) => `src/plugins/${name}`), outdir: 'dist/plugins', format: 'esm' })

  const { metafile } = await build({
    entryPoints: readdirSync('src/web/browser/entries').map((name) => `src/web/browser/entries/${name}`),
    outdir: 'dist/assets',
    entryNames: '[name]-[hash]',
    bundle: true,
    minify: true,
    // So that a script runs both as a module and from a plain script tag.
    format: 'iife',
    target: 'es2022',
    legalComments: 'none',
    metafile: true,
  })

  const packages = Object.keys(metafile.inputs).flatMap(
    (file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? [],
  )
  writeFileSync(
    'dist/assets/LICENSES.txt',
    [...new Set([...packages, 'node_modules/@vue/reactivity'])].sort().map(noticeOf).join('\n\n'),
  )
}

/** Alpine's packages come with no licence file. They have Vue's reactivity compiled in. */
function noticeOf(folder) {
  const { name, version, license, author } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'))
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each))
  const text = file
    ? readFileSync(`${folder}/${file}`, 'utf8').trim()
    : `Copyright ${author} and contributors. The text of this licence is given in this file.`
  return `${name} ${version} (${license})\n\n${text}\n`
}
