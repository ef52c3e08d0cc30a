import { isObject } from '../codec/checks.ts'
import { consoleLogger, type Logger } from './logger.ts'
import { aBoolean, aCount, anObject, aPath, aTimeout, checkOptions, type Rules, withDefaults } from './option-rules.ts'
import type { WireType } from './wire-type.ts'

export interface Limits {
  /** Bytes in a JSON or form body. Default: 1 MiB. */
  body: number
  /** Arrays and objects inside one another. Default: 128. */
  nesting: number
  /** Calls in one JSON-RPC batch. Default: 100. */
  batch: number
  /** Issues reported for one input. Default: 20. */
  issues: number
  /** Milliseconds for one call. Default: 30,000. */
  timeout: number
}

export interface Paths {
  /** Goes before all the others. Default: none. */
  base: string
  /** Default: `/rpc`. */
  rpc: string
  /** Default: `/api`. */
  rest: string
  /** Kingpost's own routes. Default: `/_kingpost`. */
  kingpost: string
}

export interface AppOptions<Api = object, WireTypes = Record<string, WireType>> {
  /** The functions to serve: a tree of functions, objects, groups, module namespaces and class instances. */
  api?: Api
  /** The classes that can travel, each made by `wireType`. */
  wireTypes?: WireTypes
  limits?: Partial<Limits>
  paths?: Partial<Paths>
  /** Serves the contract outside `kingpost dev` too. Default: false. */
  docs?: boolean
  /** Default: the console. */
  logger?: Logger
}

/** An app as written. `kingpost dev`, `kingpost start` or `loadApp` runs it. */
export interface App<Api = object, WireTypes = Record<string, WireType>> {
  readonly '~kingpost.app': AppOptions<Api, WireTypes>
}

/** Describes an app. Make it the default export of the entry file. */
export function createApp<
  Api extends object = object,
  WireTypes extends Record<string, WireType> = Record<never, never>,
>(options: AppOptions<Api, WireTypes>): App<Api, WireTypes> {
  return { '~kingpost.app': options }
}

/** The options of an entry file's app. A file with no app is its own tree of functions. */
export function optionsOf(entry: object): AppOptions {
  const { default: exported } = entry as { default?: unknown }
  return isObject(exported) && '~kingpost.app' in exported ? (exported['~kingpost.app'] as AppOptions) : { api: entry }
}

/** An app's options, checked and with every default filled in. */
export interface Settings {
  limits: Limits
  /** Each is complete: it starts with the base, and does not end with a slash. */
  paths: Paths
  docs: boolean
  logger: Logger
  /** Whether callers may see the details of an unexpected error. */
  dev: boolean
}

const rules: Rules<AppOptions> = {
  api: anObject,
  wireTypes: anObject,
  limits: { body: aCount, nesting: aCount, batch: aCount, issues: aCount, timeout: aTimeout },
  paths: { base: aPath, rpc: aPath, rest: aPath, kingpost: aPath },
  docs: aBoolean,
  logger: [
    'an object with info, warn and error methods',
    (value) => isObject(value) && ['info', 'warn', 'error'].every((level) => typeof value[level] === 'function'),
  ],
}

export function resolveSettings(options: AppOptions, dev: boolean): Settings {
  checkOptions(options, rules, 'createApp')

  const paths = withDefaults({ base: '', rpc: '/rpc', rest: '/api', kingpost: '/_kingpost' }, options.paths)
  const base = paths.base.replace(/\/$/, '')
  const complete = (path: string): string => base + path.replace(/\/$/, '')

  return {
    limits: withDefaults({ body: 2 ** 20, nesting: 128, batch: 100, issues: 20, timeout: 30_000 }, options.limits),
    paths: { base, rpc: complete(paths.rpc) || '/', rest: complete(paths.rest), kingpost: complete(paths.kingpost) },
    docs: options.docs ?? dev,
    logger: options.logger ?? consoleLogger,
    dev,
  }
}
