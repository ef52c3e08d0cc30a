import { createRequire } from 'node:module'

/**
 * In an ES module that esbuild has bundled, a CommonJS package cannot require a module of Node, unless there is a global
 * `require`. The packages for uploads, sockets, static files and Redis are CommonJS, and would fail at their first use.
 * This function defines that global, and only in such a bundle.
 */
export async function allowRequireInBundle(): Promise<void> {
  try {
    await import('./require-probe.cjs')
  } catch (error) {
    if (/^Dynamic require of/.test((error as Error).message))
      Object.assign(globalThis, { require: createRequire(import.meta.url ?? '/') })
  }
}
