import { readFileSync } from 'node:fs'
import { dirname } from 'node:path'
import type { Plugin, PluginBuild } from 'esbuild'
import { banner } from '../load/bundle.ts'
import { lateImport, readQuoted } from '../load/import-order.ts'
import { toRelativeUrl } from '../load/relative-paths.ts'

/** The user's code is taken as it was when its contract was read. Only now do its packages join it. */
export function loadPreparedApp(app: string, entryFolder: string): Plugin {
  const resolveDir = dirname(app)
  const proxyModules = new Map<string, string>()

  /** An `import()` keeps all of a package in the build. A stand-in that names only the used exports lets the rest go. */
  async function narrowLateImports(code: string, builder: PluginBuild): Promise<string> {
    let narrowed = code

    for (const [call, url = '', used = ''] of code.matchAll(lateImport)) {
      const names: string[] | null = JSON.parse(used)
      const { external } = await builder.resolve(readQuoted(url), { kind: 'dynamic-import', importer: app, resolveDir })
      if (!names || external || !narrowed.includes(call)) continue

      // The ending gives a CommonJS package the default export that Node gives it.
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
