import { basename, dirname, join, resolve } from 'node:path'
import { type BuildOptions, build } from 'esbuild'
import { packageRoot } from '../contract/package.ts'
import { StartError } from '../core/start-error.ts'
import type { SiteParts } from '../pages/site.ts'
import { asStartError } from './bundle.ts'

export interface BrowserFiles extends Pick<SiteParts, 'modules' | 'scripts'> {
  /** The code of each file by itself, for the classes in it. */
  sources: string[]
  files: string[]
}

const definition = /\bdefine(Component|Store|Directive|Magic)\d*\(\s*"([^"]+)"/g

/** Bundles the app's `*.browser.ts` files for the browser, and finds out which of them defines what. */
export async function bundleBrowserFiles(entry: string, appFiles: string[]): Promise<BrowserFiles> {
  const entryPoints = appFiles.filter((file) => /\.browser\.[cm]?[jt]s$/.test(file)).sort()
  const found: BrowserFiles = { modules: {}, scripts: {}, sources: [], files: [] }
  if (entryPoints.length === 0) return found

  const folder = dirname(entry)
  const shared = {
    absWorkingDir: folder,
    outdir: 'assets',
    write: false,
    format: 'esm',
    logLevel: 'silent',
  } satisfies BuildOptions

  try {
    const { outputFiles, metafile } = await build({
      ...shared,
      entryPoints,
      entryNames: '[name]-[hash]',
      bundle: true,
      splitting: true,
      minify: true,
      metafile: true,
      target: 'es2022',
      alias: { 'kingpost/alpine': join(packageRoot, 'dist/alpine/modules.js') },
    })
    found.files = Object.keys(metafile.inputs).map((file) => resolve(folder, file))
    for (const { path, text } of outputFiles) found.scripts[basename(path)] = text

    for (const [output, { entryPoint = '' }] of Object.entries(metafile.outputs)) {
      const file = resolve(folder, entryPoint)
      if (!entryPoints.includes(file) || !output.endsWith('.js')) continue

      const source = (await build({ ...shared, entryPoints: [file] })).outputFiles[0]?.text ?? ''
      found.sources.push(source)
      for (const [, kind = '', name] of source.matchAll(definition)) {
        const key = `${kind.toLowerCase()} ${name}`
        if (key in found.modules)
          throw new StartError(`The ${key} is defined twice, once in ${entryPoint}. Rename one.`, appFiles)
        found.modules[key] = basename(output)
      }
    }
    return found
  } catch (error) {
    throw asStartError(error, entry, appFiles)
  }
}
