import { cpSync } from 'node:fs'
import { expect, test } from 'vitest'
import { kingpost, launch, run } from '../support/command.ts'
import { createProject } from '../support/project.ts'

const env = { ...process.env, KINGPOST_SECRET: 'a secret for tests with more than 32 characters' }

const project = createProject({
  'app.ts': `
    import { createApp } from 'kingpost'
    import { js, x } from 'kingpost/alpine'
    import { div } from 'kingpost/html'
    export default createApp({
      api: { plain: () => js\`open = \${1}\`.text, quoted: () => js\`'a' + \${1}\`.text },
      pages: { '/': () => div(x.data({ name: "it's" })) },
    })`,
  'spy.cjs': `process.on('exit', () => console.error(Object.keys(require.cache).some((path) => /js-tokens/.test(path))))`,
})

test('the tokenizer is loaded at the first template that needs it', async () => {
  // The first start reads the source for classes, which takes the tokenizer.
  await run(project, ['call', 'app.ts', 'plain'], { env })
  const call = (name) =>
    launch(process.execPath, ['-r', './spy.cjs', kingpost, 'call', 'app.ts', name], { cwd: project.folder, env })
      .finished

  expect(await call('plain')).toMatchObject({ stdout: '"open = 1"\n', stderr: 'false\n' })
  expect(await call('quoted')).toMatchObject({ stdout: `"'a' + 1"\n`, stderr: 'true\n' })
})

test('a built app has the tokenizer inside it', async () => {
  expect(await run(project, ['build', 'app.ts', '--out', 'built'], { env })).toMatchObject({ code: 0 })
  const bare = createProject(
    {
      'main.mjs': `
      const app = await (await import('./built/app.js')).loadApp()
      console.log(await app.call('quoted'))
      await app.close()`,
    },
    { packages: false },
  )
  cpSync(project.path('built'), bare.path('built'), { recursive: true })

  expect((await launch(process.execPath, ['main.mjs'], { cwd: bare.folder, env }).finished).stdout).toBe("'a' + 1\n")
})
