// Compiles src/ into a clean dist/, unless dist/ was made from this very source.
import { spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

process.chdir(fileURLToPath(new URL('..', import.meta.url)))

const sources = readdirSync('src', { recursive: true }).filter((name) => /(?<!\.test)\.(ts|cts|cjs)$/.test(name))
const inputs = [
  'package.json',
  'package-lock.json',
  'tsconfig.json',
  ...['assets', 'icons', 'explorer', 'tokenizer', 'own-files', 'derive'].map((name) => `scripts/build-${name}.js`),
  ...sources.sort().map((name) => join('src', name)),
]
const stamp = inputs
  .reduce((hash, file) => hash.update(file).update(readFileSync(file)), createHash('sha256'))
  .digest('hex')

if (!existsSync('dist/.stamp') || readFileSync('dist/.stamp', 'utf8') !== stamp) {
  const tsc = join(dirname(createRequire(import.meta.url).resolve('typescript/package.json')), 'bin', 'tsc')

  rmSync('dist', { recursive: true, force: true })
  process.exitCode = spawnSync(process.execPath, [tsc], { stdio: 'inherit' }).status ?? 1
  if (process.exitCode === 0) {
    await (await import('./build-tokenizer.js')).buildTokenizer()
    await (await import('./build-assets.js')).buildAssets()
    await (await import('./build-icons.js')).buildIcons()
    await (await import('./build-explorer.js')).buildExplorer()
    await (await import('./build-own-files.js')).buildOwnFiles()
    await (await import('./build-derive.js')).buildDerive()
    writeFileSync('dist/.stamp', stamp)
  }
}
