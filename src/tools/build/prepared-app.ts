import { readFileSync } from 'node:fs'
import { dirname } from 'node:path'
import type { Plugin, PluginBuild } from 'esbuild'
import { banner } from '../load/bundle.ts'
import { lateImport, readQuoted } from '../load/import-order.ts'
import { toRelativeUrl } from '../load/relative-paths.ts'

/**
 * Loads the app's cached bundle, so that the user's code is the same as when the contract was read. The build adds only
 * the packages.
 */
export function loadPreparedApp(app: string, entryFolder: string): Plugin {
  const resolveDir = dirname(app)
  const proxyModules = new Map<string, string>()

  /**
   * Lets the bundler remove the unused code of a late package. An `import()` keeps the whole package, so this function
   * imports a proxy module that names only the used exports.
   */
  async function narrowLateImports(code: string, builder: PluginBuild): Promise<string> {
    let narrowed = code

    for (const [call, url = '', used = ''] of code.matchAll(lateImport)) {
      const names: string[] | null = JSON.parse(used)
      const { external } = await builder.resolve(readQuoted(url), { kind: 'dynamic-import', importer: app, resolveDir })
      if (!names || external || !narrowed.includes(call)) continue

      // With the `.mjs` extension, a CommonJS package gets the same default export as under Node.
      const name = `late-package:${proxyModules.size}.mjs`
      const keys = names.map((each) => JSON.stringify(each))
      const getters = keys.map((key) => `get ${key}() { return all[${key}] }`)
      proxyModules.set(name, `import * as all from ${url}; export default { ${getters.join(', ')} }`)
      narrowed = narrowed.replaceAll(call, `(await import('${name}')).default`)
    }
    return narrowed
  }

  return {
    name: 'prepared-app',
    setup(builder) {
      builder.onResolve({ filter: /^late-package:/ }, ({ path }) => ({ path, namespace: 'late' }))
      builder.onLoad({ filter: /./, namespace: 'late' }, ({ path }) => ({
        contents: proxyModules.get(path) ?? '',
        resolveDir,
      }))

      builder.onLoad({ filter: /\.mjs$/, namespace: 'file' }, async ({ path }) => {
        if (path !== app) return undefined

        const location = `const __bundleUrl = new URL(${JSON.stringify(toRelativeUrl(entryFolder, path))}, __serverUrl).href;`
        const code = readFileSync(path, 'utf8').replace(banner, () => location)
        return { contents: await narrowLateImports(code.replaceAll('__require("', 'require("'), builder) }
      })
    },
  }
}
