import { readFile } from 'node:fs/promises'
import { join, sep } from 'node:path'
import { type Plugin, transform } from 'esbuild'
import { packageRoot } from '../../contract/package.ts'
import { usesOwnLocation } from '../load/sources.ts'

const dist = join(packageRoot, 'dist') + sep

/** The larger packages that Kingpost serves with. They are known to work when minified. */
const ownPackages = /node_modules[\\/](ws|lru-cache|devalue|parse5|semver|@fastify[\\/]busboy)[\\/]/

/** Minifies Kingpost's files one by one, for a bundle whose other packages must keep their names. */
export function minifyOwnCode(): Plugin {
  return {
    name: 'minify-own-code',
    setup(builder) {
      builder.onLoad({ filter: /\.js$/, namespace: 'file' }, async ({ path }) => {
        if (!path.startsWith(dist) && !ownPackages.test(path)) return undefined

        const source = await readFile(path, 'utf8')
        // The `loadSources` plugin has to rewrite such a file.
        if (usesOwnLocation(source)) return undefined

        // Whitespace is left to the bundler, because removing it here would also remove the marks of pure calls.
        const { code } = await transform(source, {
          minifyIdentifiers: true,
          minifySyntax: true,
          sourcemap: 'inline',
          sourcefile: path,
          sourcesContent: false,
        })
        return { contents: code }
      })
    },
  }
}
