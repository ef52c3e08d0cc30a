import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { readClientFiles } from '../own-files.ts'
import { packageRoot } from '../package.ts'
import type { ClientFeatures } from './client-features.ts'

/** The names from src/client that a generated client exports. They are public API. */
export const runtimeExports: string[] = [
  'CallError',
  'CallIssue',
  'CallResult',
  'CommonCode',
  'CallOptions',
  'ClientOptions',
  'ClientHook',
  'SocketOptions',
  'SocketState',
  'SocketTransport',
]

type Language = 'ts' | 'js'

const clientFiles = [
  ...['plan', 'containers', 'unions', 'restore', 'stringify', 'call-error', 'options'],
  ...['waiting', 'csrf', 'request', 'batch', 'files', 'events', 'streams', 'connect'],
  ...['socket-link', 'socket-events', 'socket', 'hook-streams', 'hook'],
]

/**
 * Returns the declarations of the feature flags. They must come before any other code, or esbuild will not inline them.
 */
export function formatFeatures(features: ClientFeatures, language: Language): string {
  const type = language === 'ts' ? ': boolean' : ''
  const lines = Object.entries(features).map(([name, isUsed]) => `const ${name}${type} = ${isUsed}`)
  return ['// A bundler leaves out the code for what this API does not use.', ...lines].join('\n')
}

/**
 * Concatenates files of src/client into one module, which exports only `exported`. Import statements are removed,
 * so top-level names must be unique across the files, and an import must not use `as`.
 */
export function readRuntime(
  language: Language,
  names: string[] = clientFiles,
  exported: string[] = runtimeExports,
): string {
  // Only the commands write TypeScript. A running app serves the JavaScript, and may be far from the package.
  const compiled = language === 'js' ? readClientFiles() : undefined
  return names
    .map((name) => compiled?.[`${name}.js`] ?? readFileSync(join(packageRoot, 'src/client', `${name}.ts`), 'utf8'))
    .join('\n')
    .replaceAll('\r\n', '\n')
    .replace(/^import [^;]*? from ['"].*\n+|^export \{\};\n/gm, '')
    .replace(/^export ((?:async )?\w+ ?\*? ?(\w+))/gm, (line, declaration, name) =>
      exported.includes(name) ? line : declaration,
    )
    .trim()
}
