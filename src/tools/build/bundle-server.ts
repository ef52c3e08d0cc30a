import { readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import type { Plugin } from 'esbuild'
import { packageRoot } from '../../contract/package.ts'
import { StartError } from '../../contract/start-error.ts'
import { buildKeepingBarrels } from '../load/barrels.ts'
import { nodeBuildOptions, toStartError } from '../load/bundle.ts'
import type { PreparedApp } from '../load/cache.ts'
import { loadSources } from '../load/sources.ts'
import { markExternalPackages } from './external-packages.ts'
import { minifyOwnCode } from './minify-own-code.ts'
import { importsPackages, type PartName } from './needed-parts.ts'
import { loadPreparedApp } from './prepared-app.ts'
import { requireHttp } from './required-http.ts'

export interface ServerBundleInput {
  prepared: PreparedApp
  /** The entry's folder. In the built server, the folder of the server file takes its place. */
  entryFolder: string
  about: object
  files: Record<string, string>
  site: { parts: object; plugins: string[] } | undefined
  parts: PartName[]
  /** The packages that the user does not want bundled. */
  external: string[]
}

export const builtMarker = 'Written by `kingpost build`. Changes here are lost.'

// In an executable that Bun made, the module's own URL points into Bun's virtual file system, so the path of the
// executable is used.
const serverBanner = `// ${builtMarker}
import { createRequire as __createRequire } from 'node:module'; import { pathToFileURL as __pathToFileURL } from 'node:url';
const __serverUrl = /\\/(\\$bunfs|(~|%7E)BUN)\\//.test(import.meta.url) ? __pathToFileURL(process.execPath).href : import.meta.url;
const __bundleUrl = __serverUrl, require = __createRequire(__serverUrl);`

/** Returns the text of each output file by its name, and the version of each package that was not bundled. */
export async function bundleServer(
  source: ServerBundleInput,
  out: string,
): Promise<{ outputs: Record<string, string>; externalVersions: Record<string, string> }> {
  const { entryFolder, prepared } = source
  const versions = new Map<string, string>()
  const hasPackages = importsPackages(prepared)

  const { outputFiles, metafile } = await buildKeepingBarrels({
    ...nodeBuildOptions,
    entryPoints: { server: 'kingpost:server', app: 'kingpost:app' },
    outdir: out,
    absWorkingDir: entryFolder,
    sourcemap: 'linked',
    // A package may depend on the names or the source of its functions, so it loses only whitespace. The app's own code
    // has kept its names already, and ioredis tells errors apart by the names of their classes.
    ...(hasPackages ? { minifyWhitespace: true } : { minify: true, keepNames: source.parts.includes('sharedState') }),
    lineLimit: 500,

    banner: { js: serverBanner },
    plugins: [
      provideVirtualModules(source),
      requireHttp(),
      loadPreparedApp(prepared.app, entryFolder),
      markExternalPackages(source.external, versions),
      ...(hasPackages ? [minifyOwnCode()] : []),
      loadSources({ folder: entryFolder, files: new Set(), isStandalone: true }),
    ],
  }).catch((error) => Promise.reject(toStartError(error, join(entryFolder, 'entry'), prepared.files)))

  // Only the imports that remain in the output count, because the bundler has removed unused code.
  const imported = Object.values(metafile.outputs).flatMap(({ imports }) => imports.map(({ path }) => path))
  if (imported.includes('kingpost:compiler')) {
    throw new StartError(
      'The app uses loadApp or loadPlugins, which read source as they run, and a built server has none.\n  Fix: Import the plugins, and list them in createApp.',
    )
  }
  const isImported = ([name]: [string, string]): boolean => imported.some((path) => `${path}/`.startsWith(`${name}/`))
  return {
    outputs: Object.fromEntries(outputFiles.map(({ path, text }) => [basename(path), text])),
    externalVersions: Object.fromEntries([...versions].filter(isImported).sort()),
  }
}

function provideVirtualModules({ prepared, entryFolder, about, files, site, parts }: ServerBundleInput): Plugin {
  const quoteDistPath = (path: string): string => JSON.stringify(join(packageRoot, 'dist', path))
  const toJsonExpression = (value: unknown): string => `JSON.parse(${JSON.stringify(JSON.stringify(value))})`

  const modules: Record<string, string> = {
    'kingpost:server': `import 'kingpost:env'
      import built from 'kingpost:built'
      import { runBuiltServer } from ${quoteDistPath('tools/cli/built-server.js')}
      await runBuiltServer(built, process.argv.slice(2))`,

    // The app's top-level code may read the variables, so they are loaded by a module that runs before the app's.
    'kingpost:env': `import { loadServerEnvFiles } from ${quoteDistPath('tools/cli/env-files.js')}
      loadServerEnvFiles(process.argv.slice(2))`,

    'kingpost:app': `import built from 'kingpost:built'
      import { loadBuilt } from ${quoteDistPath('adapters/built.js')}
      export const loadApp = (options) => loadBuilt(built, options)`,

    // The embedded files are imported first, because the app's top-level code may read them.
    'kingpost:built': `import { folder } from 'kingpost:files'
      import entry, { classes } from ${JSON.stringify(prepared.app)}
      import createCodecs from ${JSON.stringify(prepared.codecs)}
      ${site ? `import createSiteCodecs from ${JSON.stringify(prepared.site)}` : ''}
      import { ${parts.join(', ')} } from ${quoteDistPath('adapters/optional-parts.js')}
      const parts = { ${parts.join(', ')} }
      const derived = ${toJsonExpression(JSON.parse(readFileSync(prepared.contract, 'utf8')))}
      const site = ${site ? `{ ...${toJsonExpression(site)}, createCodecs: createSiteCodecs }` : 'undefined'}
      export default { entry, classes, derived, createCodecs, site, parts, folder, about: ${JSON.stringify(about)} }`,

    'kingpost:files': `import { dirname } from 'node:path'
      import { fileURLToPath } from 'node:url'
      import { useEmbedded } from ${quoteDistPath('contract/embedded.js')}
      export const folder = dirname(fileURLToPath(__serverUrl))
      useEmbedded(folder, ${JSON.stringify(files)})`,
  }

  return {
    name: 'written-modules',
    setup(builder) {
      builder.onResolve({ filter: /^kingpost:/ }, ({ path }) => ({ path, namespace: 'written' }))
      builder.onLoad({ filter: /./, namespace: 'written' }, ({ path }) => ({
        contents: modules[path] ?? '',
        resolveDir: entryFolder,
      }))
    },
  }
}
