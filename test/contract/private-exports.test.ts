import { expect, test } from 'vitest'
import { createIncrementalDerive } from '../../dist/tools/derive/derive.js'
import { run } from '../support/command.ts'
import { createProject } from '../support/project.ts'

const project = createProject({
  'other.ts': `
    /** @internal */ export function atSource() {}
    export function atStatement() {}
    export function onTheWay() {}
    export function untagged() {}`,
  'middle.ts': `/** @private */ export { onTheWay } from './other.ts'`,
  'star.ts': 'export function starred() {}',
  'module.ts': `
    import { query } from 'kingpost'
    /** @private */ export function declared() {}
    /** Resets.
     * @internal */
    export const first = () => {}, second = query(() => 1)
    /** @access private */ export function access() {}
    /** @hidden */ export function hidden() {}
    /** @protected */ export function guarded() {}
    /** @ignore */ export function ignored() {}
    export function overloaded(value: string): void
    /** @internal */ export function overloaded(value: number): void
    export function overloaded(value: unknown) {}
    /** @private */ function local() {}
    export { local as renamed }
    export const alias = local
    export { atSource, untagged } from './other.ts'
    /** @internal */ export { atStatement } from './other.ts'
    export { onTheWay } from './middle.ts'
    /** @internal */ export * from './star.ts'
    /** @internal */ export * as whole from './star.ts'
    /** @internal */ export namespace space { export function inside() {} }
    export namespace open { /** @private */ export function inside() {} }
    /** @internal */ export const tools = { reset() {} }
    export const mixed = { local, /** @internal */ method() {}, /** @private */ arrow: () => {}, fine() {} }
    /** @internal */ export const { reset } = { reset() {} }
    /** @internal */ export default function () {}
    /** Not @access public. */ export function plain() {}
    /** @access public */ export const wrapper = query(local)`,
  'common.cjs': `
    /** @private */ exports.assigned = function () {}
    /** @internal */ function declared() {}
    exports.declared = declared
    exports.fine = () => {}`,
  'app.ts': `
    import { createApp } from 'kingpost'
    import * as other from './other.ts'
    export default createApp({ api: { other, listed: other.atSource } })`,
})
const derive = createIncrementalDerive()
const listWarned = (name) =>
  derive(project.path(name))
    .warnings.flatMap((warning) => /Callers can reach: (.+)\.$/.exec(warning)[1].split(', '))
    .sort()

test('each export that is tagged as private earns a warning', () => {
  const expected = `declared first second access hidden guarded ignored overloaded renamed alias atSource atStatement
    onTheWay starred whole.starred space.inside open.inside tools.reset mixed.local mixed.method mixed.arrow reset default`
  expect(listWarned('module.ts')).toEqual(expected.split(/\s+/).sort())
  expect(listWarned('common.cjs')).toEqual(['assigned', 'declared'])
})

test('in an app, only a module that is mounted whole earns the warning', () => {
  expect(listWarned('app.ts')).toEqual(['other.atSource'])
})

test('the warning names the line, and comes again from the cache', async () => {
  for (const _ of ['cold', 'cached'])
    expect((await run(project, ['routes', 'other.ts'])).stderr).toMatch(
      /other.ts:2: .*tagged @internal.*reach: atSource/,
    )
})
