// Runs a bundled Worker in workerd: node serve.js FILE COMPATIBILITY_DATE
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'

const { Miniflare, convertV4MiniflareOptions } = createRequire(new URL('../../tools/workers/', import.meta.url))(
  'miniflare',
)
const [file, compatibilityDate] = process.argv.slice(2)

const miniflare = new Miniflare(
  convertV4MiniflareOptions({
    modules: true,
    script: readFileSync(file, 'utf8'),
    compatibilityDate,
    compatibilityFlags: ['nodejs_compat'],
    bindings: { KINGPOST_SECRET: 's'.repeat(32), GREETING: 'Hello', ip: '192.0.2.200' },
    host: '127.0.0.1',
    port: 0,
    // Miniflare would otherwise download the `cf` object from Cloudflare.
    cf: false,
    telemetry: { enabled: false },
  }),
)
console.log(`Serving at ${await miniflare.ready}`)
