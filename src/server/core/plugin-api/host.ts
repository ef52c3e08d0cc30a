import type { Contract } from '../../../contract/contract.ts'
import type { Logger } from '../app/logger.ts'
import type { Limits, Paths } from '../options/app-options.ts'
import type { FunctionOptions } from '../options/function-options.ts'
import type { PluginRegistry } from './registry.ts'

/** The app, as its plugins see it. */
export interface PluginHost {
  /** What `contract.json` holds. */
  readonly contract: Contract
  readonly plugins: PluginRegistry
  readonly logger: Logger
  /** Each but `base` is below the base, as a plugin's routes are. */
  readonly paths: Readonly<Paths>
  readonly limits: Readonly<Limits>
  /** It runs under `kingpost dev`. */
  readonly dev: boolean
  /** It shows its API's documents to everyone. */
  readonly docs: boolean
  /** The options of a function of the API, over those of its groups. Of each, it is the nearest alone. */
  optionsOf(name: string): Readonly<FunctionOptions> | undefined
}
