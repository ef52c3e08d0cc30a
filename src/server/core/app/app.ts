import { isObject } from '../../../contract/codec/checks.ts'
import type { WireType } from '../input/wire-type.ts'
import type { AppOptions } from '../options/app-options.ts'

/** An app as written. `kingpost dev`, `kingpost start` or `loadApp` runs it. */
export interface App<Api = object, WireTypes = Record<string, WireType>, Pages = object, Actions = object> {
  readonly '~kingpost.app': AppOptions<Api, WireTypes, Pages, Actions>
}

/** Describes an app. Make it the default export of the entry file. */
export function createApp<
  Api extends object = object,
  WireTypes extends Record<string, WireType> = Record<never, never>,
  Pages extends object = object,
  Actions extends object = object,
>(options: AppOptions<Api, WireTypes, Pages, Actions>): App<Api, WireTypes, Pages, Actions> {
  return { '~kingpost.app': options }
}

/** The options of an entry file's app. A file with no app is its own tree of functions. */
export function readAppOptions(entry: object): AppOptions {
  const { default: exported } = entry as { default?: unknown }
  return isObject(exported) && '~kingpost.app' in exported ? (exported['~kingpost.app'] as AppOptions) : { api: entry }
}
