import type { Contract } from '../../contract/contract.ts'
import type { Service } from '../../server/core/app/service.ts'

/** The app that the explorer shows. */
export interface ExploredApp {
  service: Service
  contract: Contract
  /** The path of the explorer, without a trailing slash. */
  home: string
  /** For each plugin, the text of its badges by function name. */
  pluginBadges: Map<string, string>[]
}

export function getFunctionPageUrl({ home }: ExploredApp, name: string): string {
  return `${home}/functions/${encodeURIComponent(name)}`
}
