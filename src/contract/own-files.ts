// The files of Kingpost's package that a running app needs. An app may be bundled, far from the package, so it must not
// read them from disk. scripts/build-own-files.js therefore replaces this module in dist/ with one that holds the result
// of each function. A bundler keeps only the functions that the app can reach. Callers keep a result, and call once.
import { readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { packageRoot, readKingpostPackageJson } from './package.ts'

/** The text of each file, by its name. */
export type OwnFiles = Record<string, string>

/** The scripts that an app with no pages can serve too. */
const bridgeScript = /^(bridge|alpine|alpine-csp)-\w+\.js$/

export function readOwnVersion(): string {
  return readKingpostPackageJson().version
}

export function readClientFiles(): OwnFiles {
  return readFolder('client', (name) => name.endsWith('.js'))
}

export function readBridgeScripts(): OwnFiles {
  return readFolder('assets', (name) => bridgeScript.test(name))
}

export function readPageScripts(): OwnFiles {
  return readFolder('assets', (name) => name.endsWith('.js') && !bridgeScript.test(name))
}

export function readIconCatalogue(): string {
  return readFileSync(join(packageRoot, 'dist/icons/lucide.txt'), 'utf8')
}

export function readExplorerClasses(): string[] {
  return JSON.parse(readFileSync(join(packageRoot, 'dist/web/explorer/classes.json'), 'utf8'))
}

export function readTailwindFiles(): Record<'theme' | 'preflight', string> {
  const { resolve } = createRequire(import.meta.url)
  const read = (name: string): string => readFileSync(resolve(`tailwindcss/${name}.css`), 'utf8')
  return { theme: read('theme'), preflight: read('preflight') }
}

function readFolder(name: string, isWanted: (file: string) => boolean): OwnFiles {
  const folder = join(packageRoot, 'dist', name)
  const files = readdirSync(folder).filter(isWanted).sort()
  return Object.fromEntries(files.map((file) => [file, readFileSync(join(folder, file), 'utf8')]))
}
