import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { loadApp } from 'kingpost/node'
import { describe, expect, test } from 'vitest'
import { launch, run } from '../support/command.ts'
import { atEnd, createProject, root } from '../support/project.ts'
import { callerOf } from '../support/serve.ts'
import { authenticate, bundleLibrary, installCopy, linkRunningCopy, listPackageFiles } from './support.ts'

const code = `
  import { definePlugin, embedFolder, fail, group, isFailure, mutation, provide, query, topic, tracked, wireType } from 'kingpost'
  export class Money { constructor(cents) { this.cents = cents } }
  export const money = wireType(Money, {
    encode: (value) => value.cents,
    decode: (cents) => { if (cents < 0) throw fail('NEGATIVE', { message: 'is negative' }); return new Money(cents) },
  })
  export const db = provide(() => ({ rows: 3 }))
  export const plugin = definePlugin({ name: 'library', routes: { 'GET /closed': () => { throw fail('FORBIDDEN') } } })
  const news = topic('news-NAME')
  const texts = embedFolder(new URL('./texts', import.meta.url))
  export const api = {
    wipe: mutation(() => 'wiped', { roles: ['admin'] }),
    read: query(() => texts.read('note.txt').toString()),
    staff: group({ list: () => 'staff' }, { roles: ['staff'] }),
    take: (count) => (count > 1 ? fail('TAKEN', { status: 409, data: { at: new Date(0) } }) : count),
    who: (ctx) => ctx.user?.id ?? 'nobody',
    announce: (ctx, text) => news.publish(ctx, text),
    announceLater: (text) => news.publish(text),
    follow: query((ctx) => news.subscribe(ctx)),
    rows: query(async function* () { yield tracked(7, 'row') }),
  }
  export { isFailure }`

const types = `
  export declare class Money { cents: number; constructor(cents: number) }
  export declare const money: WireType<Money, number>
  export declare const db: Dependency<{ rows: number }>
  export declare const plugin: Plugin
  export declare function isFailure(value: unknown): boolean
  export declare const api: {
    wipe(): string
    read(): string
    staff: Group<{ list(): string }>
    take(count: Int & Min<1>): number | Failure<'TAKEN', { at: Date }, 409>
    who(ctx: Pick<Context, 'user'>): string
    announce(ctx: Context, text: string): Promise<void>
    announceLater(text: string): Promise<void>
    follow(ctx: Context): AsyncIterable<string>
    rows(): AsyncGenerator<Tracked<string>>
  }`

const importTypes = (names) => `import type { ${names} } from 'kingpost'\n`
const importedTypes = importTypes('Context, Dependency, Failure, Group, Int, Min, Plugin, Tracked, WireType') + types
/** What a bundler of declarations writes: Kingpost's types are in the library's own file. */
const inlinedTypes = [
  importTypes('Dependency, Group, Plugin, WireType'),
  'type PluginRegistry = {}; type Issue = {}; type StringFormat = string; type TopicCursor = {}',
  ...['call/context', 'call/failure', 'input/constraints'].map((name) =>
    readFileSync(join(root, `dist/server/core/${name}.d.ts`), 'utf8').replace(/^import .*|^export declare .*/gm, ''),
  ),
  /export interface Tracked<[^}]+\}/.exec(
    readFileSync(join(root, 'dist/server/core/streams/progress.d.ts'), 'utf8'),
  )[0],
  types,
].join('\n')

const names = ['installed', 'bundled']
const project = createProject({}, { packages: false })
installCopy(project.path('node_modules/installed'))
const bundle = (source, options) => bundleLibrary(source, project.path('node_modules/installed'), options)
// The bundle has CommonJS packages in it.
const banner = { js: "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);" }

project.write({
  ...listPackageFiles('installed', code.replace('NAME', 'installed'), importedTypes),
  ...listPackageFiles('bundled', bundle(code.replace('NAME', 'bundled'), { minify: true, banner }), inlinedTypes, {}),
  'node_modules/installed/texts/note.txt': 'note',
  'node_modules/bundled/texts/note.txt': 'note',
})
for (const name of names) {
  project.write({
    [`${name}.ts`]: `import { type Context, createApp, fail, query, topic } from 'kingpost'
      import { api, db, isFailure, Money, money, plugin } from '${name}'
      const news = topic<string>('news-${name}')
      export default createApp({
        authenticate: ${authenticate},
        plugins: [plugin],
        wireTypes: { money },
        api: {
          ...api,
          count: (ctx: Context) => ctx.get(db).rows,
          double: (price: Money) => new Money(price.cents * 2),
          recognizes: () => isFailure(fail('NO')),
          announceHere: (text: string) => news.publish(text),
          followHere: query((ctx: Context) => news.subscribe(ctx)),
        },
      })`,
  })
}

describe.each(names)('a library with its own %s copy', async (name) => {
  const app = await loadApp(project.path(`${name}.ts`), { dev: true })
  const { send, post, rpc } = callerOf((await app.listen({ port: 0 })).url)
  atEnd(() => app.close())

  test('keeps the roles of its marks and groups', async () => {
    expect((await post('/api/wipe', {})).status).toBe(401)
    expect((await post('/api/wipe', {}, { role: 'staff' })).status).toBe(403)
    expect((await post('/api/wipe', {}, { role: 'admin' })).body).toBe('wiped')
    expect((await post('/api/staff/list', {}, { role: 'admin' })).status).toBe(403)
    expect((await send('/api/read')).body).toBe('note')
  })

  test('shares failures with the app, in both directions', async () => {
    await expect(app.call('take', [2])).rejects.toMatchObject({ code: 'TAKEN', data: { at: new Date(0) } })
    expect(await app.call('recognizes')).toBe(true)
    expect((await send('/closed')).status).toBe(403)
  })

  test('has its Context filled in by the server, and its constraints checked', async () => {
    expect((await rpc('who', [], { role: 'ann' })).result).toBe('ann')
    expect((await rpc('who', [{ user: { id: 'root' } }])).error.data.code).toBe('INVALID_INPUT')
    expect((await rpc('take', [0])).error.data.code).toBe('INVALID_INPUT')
    expect((await send('/_kingpost/contract.json')).body.types).not.toHaveProperty('Int')
  })

  test('provides dependencies and wire types', async () => {
    expect(await app.call('count')).toBe(3)
    expect((await rpc('double', [2])).result).toBe(4)
    expect((await rpc('double', [-1])).error.message).toContain('is negative')
  })

  test('gives ids to the values of a stream', async () => {
    expect((await send('/api/rows', { headers: { accept: 'text/event-stream' } })).text).toMatch(/id: ?7\n.*"row"/s)
  })

  test.each([
    ['announce', 'followHere'],
    ['announceLater', 'followHere'],
    ['announceHere', 'follow'],
  ])('shares topics: %s reaches %s', async (publisher, subscriber) => {
    const events = (await app.call(subscriber))[Symbol.asyncIterator]()
    const next = events.next()
    await app.call(publisher, [publisher])
    expect((await next).value).toBe(publisher)
    await events.return()
  })
})

test("a built server keeps the guards and the files of a library's bundled copy", async () => {
  const elsewhere = createProject({}, { packages: false })
  expect(await run(project, ['build', 'bundled.ts', '--out', elsewhere.path('a/b')])).toMatchObject({ code: 0 })

  const server = launch(process.execPath, [elsewhere.path('a/b/server.js'), '--port', '0'])
  const { post, send } = callerOf((await server.waitFor(/at (http:[^\s"]+)/))[1])
  expect((await post('/api/wipe', {})).status).toBe(401)
  expect((await post('/api/take', { count: 2 })).status).toBe(409)
  expect((await send('/api/read')).body).toBe('note')
})

describe('markup', () => {
  const card = `import { button, call } from 'kingpost/html'; export const Card = (save) => button('Save').with(call(save))`
  const mail = `import { p, render } from 'kingpost/html'; export const Card = () => render(p('Hello'))`
  const cardTypes = `export declare function Card(save: () => void): any`

  function loadPage(name) {
    project.write({
      [`${name}.ts`]: `import { createApp } from 'kingpost'
        import { Card } from '${name}'
        export default createApp({ pages: { '/': () => Card(() => {}) } })`,
    })
    return loadApp(project.path(`${name}.ts`))
  }

  test('from an installed or a bundled copy stops the start', async () => {
    project.write({
      ...listPackageFiles('cards', `export * from 'installed/card.js'`, cardTypes, {
        dependencies: { installed: '*' },
      }),
      'node_modules/installed/card.js': card,
      ...listPackageFiles('packed', bundle(card, { minify: true }), cardTypes, {}),
    })
    for (const name of ['cards', 'packed'])
      await expect(loadPage(name)).rejects.toThrow(`The package ${name} creates markup with a second copy of Kingpost`)
  })

  test('works in a package that has the running copy, or that renders its own text', async () => {
    project.write({
      ...listPackageFiles('peer', `import { p } from 'kingpost/html'; export const Card = () => p('Hello')`, cardTypes),
      ...listPackageFiles('mails', `export * from 'installed/mail.js'`, cardTypes, {
        dependencies: { installed: '*' },
      }),
      'node_modules/installed/mail.js': mail,
    })
    linkRunningCopy(project.path('node_modules/peer'))

    for (const name of ['peer', 'mails'])
      expect(await (await (await loadPage(name)).fetch('/')).text()).toContain('Hello')
  })

  test('from the copy of an imported module stops the start, and names its cause in a render', async () => {
    const load = (name) =>
      import(pathToFileURL(project.path(`node_modules/installed/node_modules/kingpost/dist/${name}.js`)))
    const [{ createApp }, { p }, { render }] = await Promise.all([load('index'), load('html'), import('kingpost/html')])
    const module = { default: createApp({ pages: { '/': () => p() } }) }

    await expect(loadApp(project.path('peer.ts'), { module })).rejects.toThrow('uses a second copy of Kingpost')
    await expect(render(p())).rejects.toThrow('Markup from a second copy of Kingpost')
  })
})
