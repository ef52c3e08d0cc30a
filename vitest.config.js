// The three test projects. The folder of a test file decides its project: see docs/contributing.md.
import { availableParallelism } from 'node:os'
import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'
import { BaseSequencer } from 'vitest/node'

const source = fileURLToPath(new URL('src', import.meta.url))
const ignored = ['**/node_modules/**', '**/.kingpost/**']

// Node itself loads the built package, so that a test and the app it loads share one copy of Kingpost.
const builtPackage = { server: { deps: { external: [/\/dist\//] } } }

// On a fresh clone, Vitest starts the largest files first. These files are small and slow, so they would start last and
// leave the other cores idle at the end.
const slowFiles = [
  'test/faults/short.test.ts',
  'test/package/install.test.ts',
  'test/docs/tutorials.test.ts',
  'test/package/docs.test.ts',
  'test/mounting/smoke.test.ts',
  'test/hosts/frameworks/next.test.ts',
  'test/hosts/smoke.test.ts',
  'test/hosts/executable.test.ts',
  'examples/gallery/app.test.ts',
]

class SlowFirstSequencer extends BaseSequencer {
  async sort(files) {
    const sorted = await super.sort(files)
    const isSlow = (file) => slowFiles.some((name) => file.moduleId.endsWith(name))
    return [...sorted.filter(isSlow), ...sorted.filter((file) => !isSlow(file))]
  }
}

export default defineConfig({
  oxc: { jsx: { runtime: 'automatic', importSource: 'kingpost' } },
  test: {
    // By default, Vitest leaves one core idle.
    maxWorkers: availableParallelism(),
    sequence: { sequencer: SlowFirstSequencer },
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
