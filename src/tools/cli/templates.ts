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
      // wrangler runs this command before each build, and again when a file in src/ changes.
      build: { command: `npx ${generateServer}`, watch_dir: 'src' },
    },
  }),
}

export const templates: Record<string, Template> = { api: standalone, pages: standalone, workers }
