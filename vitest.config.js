// The three test projects. The folder of a test file decides its project: see docs/contributing.md.
import { availableParallelism } from 'node:os'
import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

const source = fileURLToPath(new URL('src', import.meta.url))
const ignored = ['**/node_modules/**', '**/.kingpost/**']

// Node itself loads the built package, so that a test and the app it loads share one copy of Kingpost.
const builtPackage = { server: { deps: { external: [/\/dist\//] } } }

export default defineConfig({
  oxc: { jsx: { runtime: 'automatic', importSource: 'kingpost' } },
  test: {
    // By default, Vitest leaves one core idle.
    maxWorkers: availableParallelism(),
    silent: 'passed-only',
    testTimeout: 60_000,
    hookTimeout: 60_000,
    coverage: { include: ['src/**/*.ts'], reporter: ['text-summary', 'html'] },
    projects: [
      {
        extends: true,
        resolve: {
          // Unit tests need no build, so the package's entry points lead to their source.
          alias: [
            { find: /^kingpost$/, replacement: `${source}/index.ts` },
            { find: 'kingpost/jsx-dev-runtime', replacement: `${source}/jsx-runtime.ts` },
            { find: /^kingpost\/(.+)$/, replacement: `${source}/$1.ts` },
          ],
        },
        test: { name: 'unit', include: ['src/**/*.test.{ts,tsx}'], exclude: ignored },
      },
      {
        extends: true,
        test: {
          name: 'integration',
          include: ['{test,examples}/**/*.test.{ts,tsx}'],
          exclude: [...ignored, 'test/hosts/**'],
          ...builtPackage,
        },
      },
      {
        extends: true,
        test: { name: 'hosts', include: ['test/hosts/**/*.test.{ts,tsx}'], exclude: ignored, ...builtPackage },
      },
    ],
  },
})
