import { join, sep } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { build } from 'esbuild'
import type { DerivedContract } from '../../contract/contract.ts'
import { packageRoot } from '../../contract/package.ts'
import { findCandidates } from '../../web/css/candidates.ts'
import type { CompiledSite } from '../../web/pages/site.ts'
import { compileCodecs } from '../codegen/compile.ts'
import type { RunPlan } from '../derive/run-plan.ts'
import { bundleBrowserFiles } from './browser-files.ts'
import type { Bundle } from './bundle.ts'
import { getCacheFolder } from './cache.ts'

/** Returns the module with everything that pages need and that can be compiled without running the app. */
export async function prepareSite(
  entry: string,
  contract: DerivedContract,
  app: Bundle,
  plan: RunPlan,
): Promise<Bundle> {
  const code = app.code.slice(0, app.code.lastIndexOf('//# sourceMappingURL='))
  const [own, browser] = await Promise.all([
    bundleUsedComponents(entry, code),
    bundleBrowserFiles(entry, { code, files: app.files }, plan),
  ])
  const candidates = [...new Set([code, own.code, ...browser.sources].flatMap(findCandidates))].sort()

  const parts: CompiledSite = { contract, candidates, modules: browser.modules, scripts: browser.scripts }
  return {
    code: `${compileCodecs(contract, true)}export const parts = JSON.parse(${JSON.stringify(JSON.stringify(parts))})\n`,
    files: [...own.files, ...browser.files],
  }
}

const dist = join(packageRoot, 'dist') + sep
/**
 * Kingpost's files with CSS classes. The tags file is listed because a module keeps all its exports if it has an
 * `export *` from outside the bundle.
 */
const filesWithClasses = /^(html\.js|ui\.js|web[\\/](html[\\/]tags\.js|forms[\\/]|ui[\\/]))/

/** Bundles only those components of Kingpost that the app imports, so that their CSS classes can be collected. */
async function bundleUsedComponents(entry: string, code: string): Promise<Bundle> {
  const folder = getCacheFolder(entry)
  const files: string[] = []

  const { outputFiles } = await build({
    stdin: { contents: code },
    write: false,
    bundle: true,
    format: 'esm',
    platform: 'node',
    logLevel: 'silent',
    plugins: [
      {
        name: 'own-components',
        setup(builder) {
          builder.onResolve({ filter: /./ }, ({ path, importer, namespace }) => {
            const base = pathToFileURL(namespace === 'file' ? importer : join(folder, 'app.mjs'))
            const file = /^(\.|file:)/.test(path) ? fileURLToPath(new URL(path, base)) : ''
            if (!file.startsWith(dist) || !filesWithClasses.test(file.slice(dist.length))) return { external: true }

            files.push(file)
            return { path: file, sideEffects: false }
          })
        },
      },
    ],
  })
  return { code: outputFiles[0]?.text ?? '', files }
}
