import type { Contract } from '../../../contract/contract.ts'
import type { FunctionSchemas } from '../../../contract/emit/function-schemas.ts'
import type { Logger } from '../app/logger.ts'
import type { RunningApp } from '../app/running-app.ts'
import type { Paths } from '../options/app-options.ts'
import type { FunctionOptions } from '../options/function-options.ts'
import type { Limits } from '../options/limits.ts'
import type { PluginRegistry } from './registry.ts'

/** The app, as a plugin's lifecycle functions and `routes` receive it. */
export interface PluginHost extends RunningApp {
  /** The app's contract, as `contract.json` contains it. */
  readonly contract: Contract
  /** All of the app's plugins. */
  readonly plugins: PluginRegistry
  /** The app's logger. */
  readonly logger: Logger
  /** The app's paths. Each path except `base` is relative to the base path, like a plugin's routes. */
  readonly paths: Readonly<Paths>
  /** The app's limits, with every default filled in. */
  readonly limits: Readonly<Limits>
  /** Whether the app runs under `kingpost dev`. */
  readonly dev: boolean
  /** Whether the app serves its API documents to everyone. */
  readonly docs: boolean
  /** The app's `hosts` option. If it is set, a request for another host name never reaches a plugin. */
  readonly hosts: readonly string[] | undefined
  /** The app's `cors` option, with each origin as a browser sends it. */
  readonly cors: { origins: readonly string[]; exposedHeaders: readonly string[] } | undefined
  /** Returns the JSON Schemas of an API function's input and result, or undefined if no function has the name. */
  getSchemas(name: string): Promise<FunctionSchemas | undefined>
  /**
   * Returns the options of an API function, merged over the options of its groups. Each option has only its innermost
   * value, even an option such as `roles` whose values are combined for a call.
   */
  optionsOf(name: string): Readonly<FunctionOptions> | undefined
}
