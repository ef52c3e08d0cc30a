import type { Plugin } from 'esbuild'

/**
 * Loads `node:http` with `require`. An `import` reads all of the module's exports, and from Node 22 on that loads Node's
 * whole `fetch` and WebSocket client, which takes 9 MB.
 */
export function requireHttp(): Plugin {
  const namespace = 'required-http'

  return {
    name: namespace,
    setup(builder) {
      builder.onResolve({ filter: /^(node:)?http$/ }, ({ kind }) =>
        kind === 'import-statement' ? { path: 'node:http', namespace } : undefined,
      )
      builder.onLoad({ filter: /./, namespace }, () => ({ contents: "module.exports = require('node:http')" }))
    },
  }
}
