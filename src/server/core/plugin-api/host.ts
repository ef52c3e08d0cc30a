import type { Contract } from '../../../contract/contract.ts'
import type { Logger } from '../app/logger.ts'
import type { RunningApp } from '../app/running-app.ts'
import type { Limits, Paths } from '../options/app-options.ts'
import type { FunctionOptions } from '../options/function-options.ts'
import type { PluginRegistry } from './registry.ts'

/** The view of the app that plugins receive. */
export interface PluginHost extends RunningApp {
  /** The app's contract, as `contract.json` contains it. */
  readonly contract: Contract
  readonly plugins: PluginRegistry
  readonly logger: Logger
  /** The app's paths. Each path except `base` is relative to the base path, like a plugin's routes. */
  readonly paths: Readonly<Paths>
  readonly limits: Readonly<Limits>
  /** Whether the app runs under `kingpost dev`. */
  readonly dev: boolean
  /** Whether the app serves its API documents to everyone. */
  readonly docs: boolean
  /**
   * Returns the options of an API function, merged over the options of its groups. Each option has only its innermost
   * value, even an option such as `roles` whose values are combined for a call.
   */
  optionsOf(name: string): Readonly<FunctionOptions> | undefined
}
