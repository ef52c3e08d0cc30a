import { isObject } from '../../../contract/codec/checks.ts'
import type { WireType } from '../input/wire-type.ts'
import type { AppOptions } from '../options/app-options.ts'

/** The definition of an app, as `createApp` returns it. Run it with `kingpost dev`, `kingpost start` or `loadApp`. */
export interface App<Api = object, WireTypes = Record<string, WireType>, Pages = object, Actions = object> {
  readonly '~kingpost.app': AppOptions<Api, WireTypes, Pages, Actions>
}

/** Defines an app. Make the result the default export of the entry file. */
export function createApp<
  Api extends object = object,
  WireTypes extends Record<string, WireType> = Record<never, never>,
  Pages extends object = object,
  Actions extends object = object,
>(options: AppOptions<Api, WireTypes, Pages, Actions>): App<Api, WireTypes, Pages, Actions> {
  return { '~kingpost.app': options }
}

/** Returns the app options from an entry file's exports. If the file exports no app, its exports are the API. */
export function readAppOptions(entry: object): AppOptions {
  const { default: exported } = entry as { default?: unknown }
  return isObject(exported) && '~kingpost.app' in exported ? (exported['~kingpost.app'] as AppOptions) : { api: entry }
}
