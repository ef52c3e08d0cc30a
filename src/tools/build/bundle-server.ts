import { readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { build, type Plugin } from 'esbuild'
import { packageRoot } from '../../contract/package.ts'
import { StartError } from '../../contract/start-error.ts'
import { asStartError, forNode } from '../load/bundle.ts'
import type { Prepared } from '../load/cache.ts'
import { loadSources } from '../load/sources.ts'
import { leaveOutside } from './outside.ts'
import { loadPreparedApp } from './prepared-app.ts'

export interface ServerSource {
  prepared: Prepared
  /** The entry's folder. In the built server, that server's own folder stands for it. */
  home: string
  about: object
  files: Record<string, string>
  site: { parts: object; plugins: string[] } | undefined
  /** Packages that the user wants left outside. */
  external: string[]
}

export const builtMark = 'Written by `kingpost build`. Changes here are lost.'

// In an executable that Bun made, the module's own URL is in a file system that only Bun knows.
const serverBanner = `// ${builtMark}
import { createRequire as __createRequire } from 'node:module'; import { pathToFileURL as __pathToFileURL } from 'node:url';
const __serverUrl = /\\/(\\$bunfs|(~|%7E)BUN)\\//.test(import.meta.url) ? __pathToFileURL(process.execPath).href : import.meta.url;
const __bundleUrl = __serverUrl, require = __createRequire(__serverUrl);`

/** Gives the text of each file by its name, and the version of each package that is not in them. */
export async function bundleServer(
  source: ServerSource,
  out: string,
): Promise<{ outputs: Record<string, string>; outside: Record<string, string> }> {
  const { home, prepared } = source
  const versions = new Map<string, string>()

  const { outputFiles, metafile } = await build({
    ...forNode,
    entryPoints: { server: 'kingpost:server', app: 'kingpost:app' },
    outdir: out,
    absWorkingDir: home,
    sourcemap: 'linked',
    metafile: true,
    banner: { js: serverBanner },
    plugins: [
      writtenModules(source),
      loadPreparedApp(prepared.app, home),
      leaveOutside(source.external, versions),
      loadSources({ folder: home, files: new Set(), standsAlone: true }),
    ],
  }).catch((error) => Promise.reject(asStartError(error, join(home, 'entry'), prepared.files)))

  // What the bundler has dropped as unused imports nothing.
  const imported = Object.values(metafile.outputs).flatMap(({ imports }) => imports.map(({ path }) => path))
  if (imported.includes('kingpost:compiler')) {
    throw new StartError(
      'The app uses loadApp or loadPlugins, which read source as they run, and a built server has none.\n  Fix: Import the plugins, and list them in createApp.',
    )
  }
  const isImported = ([name]: [string, string]): boolean => imported.some((path) => `${path}/`.startsWith(`${name}/`))
  return {
    outputs: Object.fromEntries(outputFiles.map(({ path, text }) => [basename(path), text])),
    outside: Object.fromEntries([...versions].filter(isImported).sort()),
  }
}

function writtenModules({ prepared, home, about, files, site }: ServerSource): Plugin {
  const own = (path: string): string => JSON.stringify(join(packageRoot, 'dist', path))
  const asData = (value: unknown): string => `JSON.parse(${JSON.stringify(JSON.stringify(value))})`

  const modules: Record<string, string> = {
    'kingpost:server': `import built from 'kingpost:built'
      import { runBuiltServer } from ${own('tools/cli/built-server.js')}
      await runBuiltServer(built, process.argv.slice(2))`,

    'kingpost:app': `import built from 'kingpost:built'
      import { loadBuilt } from ${own('adapters/built.js')}
      export const loadApp = (options) => loadBuilt(built, options)`,

    // The files come first, since the app's top level may ask for some.
    'kingpost:built': `import { folder } from 'kingpost:files'
      import entry, { classes } from ${JSON.stringify(prepared.app)}
      import createCodecs from ${JSON.stringify(prepared.codecs)}
      ${site ? `import createSiteCodecs from ${JSON.stringify(prepared.site)}` : ''}
      const derived = ${asData(JSON.parse(readFileSync(prepared.contract, 'utf8')))}
      const site = ${site ? `{ ...${asData(site)}, createCodecs: createSiteCodecs }` : 'undefined'}
      export default { entry, classes, derived, createCodecs, site, folder, about: ${JSON.stringify(about)} }`,

    'kingpost:files': `import { dirname } from 'node:path'
      import { fileURLToPath } from 'node:url'
      import { useEmbedded } from ${own('contract/embedded.js')}
      export const folder = dirname(fileURLToPath(__serverUrl))
      useEmbedded(folder, ${JSON.stringify(files)})`,
  }

  return {
    name: 'written-modules',
    setup(builder) {
      builder.onResolve({ filter: /^kingpost:/ }, ({ path }) => ({ path, namespace: 'written' }))
      builder.onLoad({ filter: /./, namespace: 'written' }, ({ path }) => ({
        contents: modules[path] ?? '',
        resolveDir: home,
      }))
    },
  }
}
