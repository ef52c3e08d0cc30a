/** A kind of project that `kingpost init` creates. Its source files are in the folder of its name, under templates/. */
export interface Template {
  scripts: Record<string, string> & Record<'dev' | 'test' | 'typecheck', string>
  dependencies?: Record<string, string>
  devDependencies?: Record<string, string>
  /** More lines for `.gitignore`. */
  ignored?: string[]
  /** Returns more settings files, or replacements for the usual ones. `name` is the project's name. */
  createSettings?(name: string): Record<string, object>
}

const standalone: Template = {
  scripts: {
    dev: 'kingpost dev app.ts',
    test: 'node --test',
    typecheck: 'tsc',
    build: 'kingpost build app.ts',
    start: 'kingpost start app.ts',
  },
}

const generateServer = 'kingpost generate src/app.ts --server src/app.gen.ts'

const workers: Template = {
  scripts: {
    dev: 'wrangler dev --var KINGPOST_DEV:1',
    test: 'node --test',
    typecheck: `${generateServer} && tsc`,
    build: 'wrangler deploy --dry-run --outdir dist',
    deploy: 'wrangler deploy',
  },
  devDependencies: { wrangler: '^4.173.1' },
  ignored: ['.wrangler/', '.dev.vars', 'src/app.gen.ts'],

  createSettings: (name) => ({
    'wrangler.json': {
      name,
      main: 'src/worker.ts',
      compatibility_date: '2026-12-01',
      compatibility_flags: ['nodejs_compat'],
      // A Worker has no import.meta.url, which plugins and embedFolder need as the base of a URL.
      define: { 'import.meta.url': '"file:///worker.js"' },
      // wrangler runs this command before each build, and again when a file in src/ changes.
      build: { command: `npx ${generateServer}`, watch_dir: 'src' },
    },
  }),
}

const react = { react: '^19.3.1', 'react-dom': '^19.3.1' }
const reactTypes = { '@types/react': '^19.3.4', '@types/react-dom': '^19.3.0' }

const reactOptions = {
  strict: true,
  target: 'es2023',
  lib: ['es2023', 'dom', 'dom.iterable'],
  module: 'esnext',
  moduleResolution: 'bundler',
  jsx: 'react-jsx',
  allowImportingTsExtensions: true,
  skipLibCheck: true,
  noEmit: true,
}

const vite: Template = {
  scripts: {
    dev: 'vite',
    test: 'node --test',
    typecheck: 'kingpost generate app.ts --client src/generated/client.ts --client-map && tsc',
    build: 'vite build',
    start: 'kingpost start app.ts',
  },
  dependencies: react,
  devDependencies: { ...reactTypes, '@vitejs/plugin-react': '^6.4.0', vite: '^8.4.5' },
  ignored: ['src/generated/'],

  createSettings: () => ({
    'tsconfig.json': {
      compilerOptions: { ...reactOptions, types: ['node', 'vite/client'] },
      exclude: ['dist', 'node_modules'],
    },
  }),
}

const next: Template = {
  scripts: {
    dev: 'next dev',
    test: 'node --test',
    typecheck: 'next typegen && tsc',
    build: 'next build',
    start: 'next start',
  },
  dependencies: { ...react, next: '^16.5.3' },
  devDependencies: reactTypes,
  ignored: ['.next/', 'next-env.d.ts', '*.tsbuildinfo', 'generated/'],

  // Next.js would otherwise add most of these settings at its first start.
  createSettings: () => ({
    'tsconfig.json': {
      compilerOptions: {
        ...reactOptions,
        types: ['node'],
        allowJs: true,
        esModuleInterop: true,
        incremental: true,
        isolatedModules: true,
        resolveJsonModule: true,
        plugins: [{ name: 'next' }],
        paths: { '@/*': ['./*'] },
      },
      include: ['next-env.d.ts', '**/*.ts', '**/*.tsx', '.next/types/**/*.ts', '.next/dev/types/**/*.ts'],
      exclude: ['node_modules'],
    },
  }),
}

export const templates: Record<string, Template> = { api: standalone, pages: standalone, vite, next, workers }
