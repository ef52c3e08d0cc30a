import { defineConfig } from 'vitest/config'

export default defineConfig({
  oxc: { jsx: { runtime: 'automatic', importSource: 'kingpost' } },
  test: {
    include: ['src/**/*.test.ts', 'test/**/*.test.{ts,tsx}', 'examples/**/*.test.ts'],
    exclude: ['**/node_modules/**', '**/.kingpost/**'],
    // Node itself loads the built package, so that a test and the app it loads share one copy of Kingpost.
    server: { deps: { external: [/\/dist\//] } },
    silent: 'passed-only',
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
})
