import { basename } from 'node:path'
import { isObject, isPlainObject } from '../../../contract/codec/checks.ts'
import { secondCopyFix, share } from '../../../contract/shared-state.ts'
import { StartError } from '../../../contract/start-error.ts'
import type { WireType } from '../input/wire-type.ts'
import type { AppOptions, FailureFormatter } from '../options/app-options.ts'
import { topicApps } from '../streams/topic-apps.ts'
import { listCallerFiles } from './call-sites.ts'

/** The definition of an app, as `createApp` returns it. Run it with `kingpost dev`, `kingpost start` or `loadApp`. */
export interface App<
  Api = object,
  WireTypes = Record<string, WireType>,
  Pages = object,
  Actions = object,
  Formatter = FailureFormatter,
> {
  readonly '~kingpost.app': AppOptions<Api, WireTypes, Pages, Actions, Formatter>
}

/** The `createApp` that was given each object of options. It tells the copies of Kingpost apart. */
const creators = share('apps', () => new WeakMap<object, unknown>())

/** The names of the files that have called `createApp`, directly or not. */
const callers = share('app callers', () => new Set<string>())

/** How many objects deep the exports of a plain module are searched for an app. */
const maxSearchDepth = 4

/**
 * Defines an app. Make the result the default export of the entry file. Only that app is served, and another exported
 * app causes a warning.
 *
 * @example
 * ```ts
 * import { createApp, query } from 'kingpost'
 *
 * export default createApp({ api: { greet: query((name: string) => `Hello, ${name}`) } })
 * ```
 */
export function createApp<
  Api extends object = object,
  WireTypes extends Record<string, WireType> = Record<never, never>,
  Pages extends object = object,
  Actions extends object = object,
  Formatter extends FailureFormatter = FailureFormatter,
>(options: AppOptions<Api, WireTypes, Pages, Actions, Formatter>): App<Api, WireTypes, Pages, Actions, Formatter> {
  creators.set(Object(options), createApp)
  for (const file of listCallerFiles()) callers.add(basename(file))
  topicApps.defined.store = options?.store
  return { '~kingpost.app': options }
}

/**
 * Returns the app options from an entry file's exports. If the file makes no app, its exports are the API. Throws if it
 * makes an app that is not its default export, because the exports would be served without that app's guards.
 */
export function readAppOptions(entry: object, makesApp: boolean): AppOptions {
  const { default: exported } = entry as { default?: unknown }
  if (isApp(exported)) return exported['~kingpost.app']

  if (isApp(entry)) {
    throw new StartError(
      "The module option is an app, and not the entry's exports.\n  Fix: Pass { module: { default: app } }.",
    )
  }
  const path = findApp({ ...entry }, maxSearchDepth)?.join('.')
  if (path === undefined && !makesApp) return { api: entry }

  const problem = path === undefined ? 'The entry makes an app' : `The entry exports an app as ${path}`
  throw new StartError(
    `${problem}, but its default export is not an app.\n  Fix: Write export default createApp({ ... }), or in CommonJS, module.exports = createApp({ ... }).`,
  )
}

/** Throws if the entry's exports, which the user imported, were made with a copy of Kingpost that this one cannot serve. */
export function checkImportedApp(entry: object, hasPages: boolean, subject?: string): void {
  const { default: app } = entry as { default?: unknown }
  if (!isApp(app) || !isObject(app['~kingpost.app'])) return

  const creator = creators.get(app['~kingpost.app'])
  if (creator === createApp || (creator && !hasPages)) return

  const problem = creator
    ? 'a second copy of Kingpost, whose pages this copy cannot render'
    : 'another version of Kingpost'
  if (subject) throw new StartError(`${subject} uses ${problem}.\n  Fix: ${secondCopyFix}`)
  throw new StartError(
    `The module that loadApp was given uses ${problem}.\n  Fix: Import loadApp from the same Kingpost as the app does, or leave out the module option. ${secondCopyFix}`,
  )
}

/** Returns whether a bundle has called `createApp`. The name of a bundle has a hash of its content, so it is unique. */
export function hasMadeApp(bundle: string): boolean {
  return callers.has(basename(bundle))
}

function isApp(value: unknown): value is App {
  return isObject(value) && Object.hasOwn(value, '~kingpost.app')
}

/** Returns the keys that lead to an app. No getter is run, because a getter may open a connection. */
function findApp(value: unknown, depth: number, seen = new Set<unknown>()): string[] | undefined {
  if (isApp(value)) return []
  if (depth === 0 || !isPlainObject(value) || seen.has(value)) return undefined
  seen.add(value)

  for (const key of Object.keys(value)) {
    const path = findApp(Object.getOwnPropertyDescriptor(value, key)?.value, depth - 1, seen)
    if (path) return [key, ...path]
  }
  return undefined
}
