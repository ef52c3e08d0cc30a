import { expect, test } from 'vitest'
import { callReport, callTscReport, createBareProject, createPackage, createTsconfig, expectReport } from './support.ts'

const asModule = { type: 'module' }

/** Each file and package adds its name to one list as it loads. */
const record = (name) => `\n;(globalThis.loaded ??= []).push('${name}')`
const createRecorder = (name, manifest = asModule) =>
  createPackage(
    name,
    (manifest.type ? `export const ${name} = '${name}'` : `exports.${name} = '${name}'`) + record(name),
    `export const ${name}: string\nexport interface Options {}`,
    manifest,
  )

test("files and packages load in Node's order, also when import() can reach them", async () => {
  const files = {
    env: '',
    barrel: "export * from 'starred'\nexport { named, Options } from 'named'",
    // `job` imports `pool` and `database` too, so the bundler wraps them in functions.
    pool: "import 'driver'",
    secrets: '',
    user: "import './post.js'",
    post: "import './user.js'",
    database: "import './user.js'\nimport './secrets.js'\nexport { orm } from 'orm'",
    settings: 'await Promise.resolve()',
    job: "import './pool.js'\nimport { orm } from './database.js'\nimport './settings.js'\nimport './queue.js'\nexport const uses = orm",
    queue: "import 'broker'",
    app: `import 'dotenv'
      import './pool.js'
      import './env.js'
      import { reader } from 'reader'
      import * as barrel from './barrel.js'
      import { orm } from './database.js'
      export const report = async () => {
        const values = [reader, barrel.starred, barrel.named, Object.keys(barrel).sort().join(), orm]
        return { values: [...values, (await import('./job.js')).uses], loaded: globalThis.loaded?.splice(0) }
      }`,
  }
  const project = createBareProject({
    ...Object.fromEntries(Object.entries(files).map(([name, code]) => [`${name}.ts`, code + record(name)])),
    ...Object.assign({}, ...['driver', 'starred', 'named', 'orm', 'broker'].map((name) => createRecorder(name))),
    ...createRecorder('dotenv', {}),
    ...createRecorder('reader', {}),
    'globals.d.ts': 'declare var loaded: string[] | undefined',
    'package.json': asModule,
    'tsconfig.json': createTsconfig({ module: 'nodenext', target: 'es2022' }),
  })
  const { values, loaded } = await callTscReport(project)
  const atStart = 'dotenv driver pool env reader starred named barrel post user secrets orm database app'.split(' ')

  expect(values).toEqual(['reader', 'starred', 'named', 'named,starred', 'orm', 'orm'])
  expect(loaded.slice(0, atStart.length)).toEqual(atStart)
  // Node starts the next import while a top-level await is pending. The bundle waits.
  await expectReport(project, { values, loaded: [...atStart, 'settings', 'broker', 'queue', 'job'] })
})

test('an import() with a computed path finds the source file, also one that is added later', async () => {
  const project = createBareProject({
    'package.json': { ...asModule, imports: { '#*': { browser: './web/*.js', default: './dist/*.js' } } },
    'tsconfig.json': createTsconfig(
      { module: 'preserve', outDir: 'dist', rootDir: 'src', paths: { '@/*': ['./src/*'] } },
      { include: ['src'] },
    ),
    'dist/jobs/mail.js': "export const id = 'stale'",
    'src/jobs/mail.ts': "export const id = 'mail'",
    'src/jobs/unused.ts': "throw new Error('This file must not run.')",
    'src/plugins/mail/index.ts': "export const id = 'plugin'",
    'src/words/mail.json': { id: 'json' },
    'src/app.ts': `
      export function report(name: string): Promise<string[]> {
        const url = new URL(\`./jobs/\${name}.js\`, import.meta.url)
        return Promise.all([
          import(\`./jobs/\${name}.ts\`), import(\`./jobs/\${name}.js\`), import('./jobs/' + name), import(url.href),
          import(\`#jobs/\${name}\`), import(\`@/jobs/\${name}.js\`), import(\`./plugins/\${name}/index.js\`),
          import(\`./words/\${name}.json\`, { with: { type: 'json' } }).then((module) => module.default),
        ].map((loading) => loading.then(({ id }) => id, ({ code }) => code)))
      }`,
  })
  const entry = 'src/app.ts'
  await expectReport(project, [...Array(6).fill('mail'), 'plugin', 'json'], { entry, params: ['mail'] })

  project.write({ 'src/jobs/bill.ts': "export const id = 'bill'" })
  expect(await callReport(project, { entry, params: ['bill'] })).toEqual([
    ...Array(6).fill('bill'),
    ...Array(2).fill('ERR_MODULE_NOT_FOUND'),
  ])
})

test('a const enum with no object at run time gets its current values', async () => {
  const project = createBareProject({
    ...createPackage('levels', '', 'export const enum Level { low = 1 }'),
    'package.json': asModule,
    'tsconfig.json': createTsconfig({ module: 'nodenext' }),
    'globals.d.ts': 'declare const enum Global { value = 2 }',
    'declared.d.ts': 'export const enum Declared { value = 3 }',
    'own.ts': 'export declare const enum Ambient { value = 4 }\nexport const enum Plain { value = 5 }',
    'barrel.ts': "export { Level } from 'levels'\nexport { Declared } from './declared.js'\nexport * from './own.js'",
    'app.ts': `import { Ambient, Declared, Level, Plain } from './barrel.js'
      export const report = (): number[] => [Level.low, Global.value, Declared.value, Ambient.value, Plain.value]`,
  })
  await expectReport(project, [1, 2, 3, 4, 5])

  project.write({ 'node_modules/levels/index.d.ts': 'export const enum Level { low = 0 }' })
  expect(await callReport(project)).toEqual([0, 2, 3, 4, 5])
})
