import { definePlugin, provide } from 'kingpost'
import { loadPlugins } from 'kingpost/node'
import { metrics } from 'kingpost/plugins'
import { describe, expect, test } from 'vitest'
import { run, startServer, typeCheck } from '../support/command.ts'
import { createProject } from '../support/project.ts'
import { load } from './support.ts'

const stages = ['beforeInit', 'afterInit', 'beforeShutdown', 'afterShutdown']

/** A plugin that notes each stage, and throws in those of `fails`. */
function noting(log, name, { fails = [], ...parts } = {}) {
  const step = (stage) => async () => {
    log.push(`${name} ${stage}`)
    if (fails.includes(stage)) throw new Error(`${name} broke`)
  }
  const hooks = Object.fromEntries(stages.map((stage) => [stage, step(stage)]))
  return definePlugin({ name, version: '1.2.0', init: step('init'), shutdown: step('shutdown'), hooks, ...parts })
}

const only = (log, stage) => log.filter((line) => line.endsWith(` ${stage}`)).map((line) => line.split(' ')[0])

describe('order', () => {
  test('plugins start after what they depend on, and stop in reverse, stage by stage', async () => {
    const log = []
    const { app } = await load([noting(log, 'b', { dependencies: { a: '^1.0.0' } }), noting(log, 'a')])
    await app.listen({ port: 0 })
    await app.close()

    expect(log.join()).toBe(
      'a beforeInit,b beforeInit,a init,b init,a afterInit,b afterInit,' +
        'b beforeShutdown,a beforeShutdown,b shutdown,a shutdown,b afterShutdown,a afterShutdown',
    )
  })

  test('an optional dependency orders when it is there, and is no fault when it is not', async () => {
    const log = []
    await load([
      noting(log, 'c', { optionalDependencies: { a: '1.x', absent: '^2' } }),
      noting(log, 'b'),
      noting(log, 'a'),
    ])
    expect(only(log, 'init')).toEqual(['a', 'c', 'b'])
  })

  test('an app that listens again after closing starts its plugins again', async () => {
    const log = []
    const { app } = await load([noting(log, 'a'), metrics()])
    await app.close()
    const { url } = await app.listen({ port: 0 })

    expect(only(log, 'init')).toEqual(['a', 'a'])
    expect((await fetch(`${url}/metrics`)).status).toBe(200)
  })

  test.each([
    [
      'a missing dependency',
      [{ name: 'a', dependencies: { db: '^1.0.0' } }],
      'The plugin a needs db ^1.0.0, which is missing',
    ],
    [
      'a wrong version',
      [
        { name: 'a', dependencies: { db: '^2' } },
        { name: 'db', version: '1.9.0' },
      ],
      'needs db ^2, but its version is 1.9.0',
    ],
    [
      'a wrong optional version',
      [{ name: 'a', optionalDependencies: { db: '>=1' } }, { name: 'db' }],
      'its version is 0.0.0',
    ],
    ['a duplicate', [{ name: 'a' }, { name: 'a' }], 'The plugin a is listed twice'],
    [
      'a cycle',
      [
        { name: 'a', dependencies: { b: '*' } },
        { name: 'b', dependencies: { c: '*' } },
        { name: 'c', optionalDependencies: { b: '*' } },
      ],
      'cycle: b -> c -> b',
    ],
    ['a misspelt part', [{ name: 'a', onInit() {} }], 'The plugin a: there is no option onInit'],
    ['a bad range', [{ name: 'a', dependencies: { b: 'newest' } }], 'dependencies must be an object of version ranges'],
    ['a script that is a bare path', [{ name: 'a', scripts: ['a.js'] }], 'each with a file, a url or inline code'],
    ['a factory that was not called', [metrics], 'metrics is a function. Call the function'],
    [
      'one component twice',
      ['a', 'b'].map((name) => ({ name, components: { Tag: () => null } })),
      'a and b both have Tag among their components',
    ],
    [
      'a script with two sources',
      [{ name: 'a', scripts: [{ url: '/a.js', inline: '1' }] }],
      'exactly one of file, url and inline',
    ],
    [
      'an option that a browser ignores',
      [{ name: 'a', scripts: [{ inline: '1', defer: true }] }],
      'a browser ignores defer',
    ],
  ])('%s stops the start, and is named', async (_, plugins, message) => {
    await expect(load(plugins)).rejects.toThrow(message)
  })
})

describe('failures', () => {
  test('a failed start undoes those that had started, and no others', async () => {
    const log = []
    const plugins = [
      noting(log, 'a', { fails: ['shutdown'] }),
      noting(log, 'b'),
      noting(log, 'c', { fails: ['init'] }),
      noting(log, 'd'),
    ]

    await expect(load(plugins)).rejects.toThrow(
      'The plugin c failed in init: c broke\nThe plugin a failed in shutdown: a broke',
    )
    expect(only(log, 'init')).toEqual(['a', 'b', 'c'])
    expect(only(log, 'shutdown')).toEqual(['b', 'a'])
  })

  test('a shutdown reaches every plugin, past one that hangs, and reports all errors together', async () => {
    const log = []
    const hanging = noting(log, 'b', { shutdown: () => new Promise(() => {}) })
    const { app } = await load(
      [noting(log, 'a', { fails: ['shutdown'] }), hanging, noting(log, 'c', { fails: ['beforeShutdown'] })],
      { limits: { shutdown: 50 } },
    )
    const error = await app.close().catch((thrown) => thrown)

    expect(error.errors.map(({ message }) => message)).toEqual([
      'The plugin c failed in beforeShutdown: c broke',
      'The plugin b failed in shutdown: It did not finish within 50 ms.',
      'The plugin a failed in shutdown: a broke',
    ])
    expect(only(log, 'afterShutdown')).toEqual(['c', 'b', 'a'])
  })

  test("the app's dependencies are disposed of after the plugins, even when one of those fails", async () => {
    const log = []
    const database = provide(() => 1, { dispose: () => log.push('database disposed') })
    const { app } = await load([
      noting(log, 'a', { fails: ['shutdown'], hooks: { before: ({ ctx }) => ctx.get(database) } }),
    ])
    await app.call('double', [1])

    await expect(app.close()).rejects.toThrow('a broke')
    expect(log).toEqual(['a init', 'a shutdown', 'database disposed'])
  })
})

test('the registry can be listed and asked, from the app, a plugin and a call', async () => {
  const seen = []
  const Tag = () => null
  const asking = {
    name: 'b',
    dependencies: { a: '1' },
    init: ({ plugins }) => seen.push(plugins),
    hooks: { before: ({ ctx }) => seen.push(ctx.plugins) },
  }
  const { app } = await load([asking, { name: 'a', version: '1.4.0', description: 'First', components: { Tag } }])
  await app.call('double', [1])

  expect(seen).toEqual([app.plugins, app.plugins])
  expect(app.plugins.list().map(({ name }) => name)).toEqual(['a', 'b'])
  expect([
    app.plugins.has('a'),
    app.plugins.has('a', '^1.2'),
    app.plugins.has('a', '^2'),
    app.plugins.has('c'),
  ]).toEqual([true, true, false, false])
  expect(app.plugins.get('a').description).toBe('First')
  expect(app.plugins.component('Tag')).toEqual({ render: Tag, plugin: 'a' })
  expect(app.plugins.component('constructor')).toBeUndefined()
})

describe('a folder of plugins', () => {
  const plugin = (name) =>
    `import { definePlugin } from 'kingpost'\nconst name: string = '${name}'\nexport default definePlugin({ name, init: () => console.log(name, 'is up'), shutdown() { throw new Error('No way') } })`
  const project = createProject({
    'good/b.ts': plugin('b'),
    'good/a/index.ts': plugin('a'),
    'good/c.mjs': "export default { name: 'c' }",
    'good/_shared.ts': 'throw new Error()',
    'good/b.test.ts': 'throw new Error()',
    'good/notes.md': '',
    'mixed/a.ts': 'export default {',
    'mixed/b.ts': plugin('b'),
    'mixed/c.ts': 'export const c = 1',
    'app.ts': `import { createApp } from 'kingpost'
      import { loadPlugins } from 'kingpost/node'
      const { plugins } = await loadPlugins(new URL('./good', import.meta.url))
      export default createApp({ api: { one: () => 1 }, plugins })`,
    'wrong.ts':
      "import { definePlugin } from 'kingpost'\ndefinePlugin({ name: 'a', onInit() {} })\ndefinePlugin({ name: 'b', routes: { '/x': () => ({}) } })",
  })

  test('gives its files and folders by name', async () => {
    const { plugins, errors } = await loadPlugins(project.path('good'))
    expect([plugins.map(({ name }) => name), errors]).toEqual([['a', 'b', 'c'], []])
  })

  test('stops at the first error, or collects them', async () => {
    await expect(loadPlugins(project.path('mixed'))).rejects.toThrow(/mixed.a\.ts cannot be loaded/)
    await expect(loadPlugins(project.path('none'))).rejects.toThrow('There is no folder')

    const { plugins, errors } = await loadPlugins(project.path('mixed'), { onError: 'collect' })
    expect(plugins.map(({ name }) => name)).toEqual(['b'])
    expect(errors.map(({ file }) => file)).toEqual([project.path('mixed/a.ts'), project.path('mixed/c.ts')])
    expect(errors[1].error.message).toContain('The file has no default export')
  })

  test('runs under `kingpost start`, which exits with 1 if a plugin fails to stop', async () => {
    const server = await startServer(project, ['start', 'app.ts'])
    const { code, stdout, stderr } = await server.stop()

    expect(stdout).toMatch(/a is up\nb is up/)
    expect(stdout + stderr).toContain('The plugin b failed in shutdown: No way')
    expect(code).toBe(1)
  })

  test('is not started just to list the routes', async () => {
    expect((await run(project, ['routes', 'app.ts'])).stdout).toMatch(/^FUNCTION/)
  })

  test('a misspelt part, or a route with no method, does not compile', async () => {
    expect((await typeCheck(project, ['wrong.ts'], { types: ['node'] })).match(/^wrong\.ts\(\d/gm)).toEqual([
      'wrong.ts(2',
      'wrong.ts(3',
    ])
  })
})
