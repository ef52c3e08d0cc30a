import { StartError } from '../../contract/start-error.ts'
import type { Search } from './searches.ts'

/** What the bundler cannot know by itself about how tsc and Node would run a project. Paths are absolute. */
export interface RunPlan {
  /** The text to bundle in place of a file's own. */
  sources: Map<string, PlannedSource>
  /** The files of a CommonJS project, including those that must be compiled as ES modules. */
  commonJs: Set<string>
  /** The source files that imports lead to. Use `findRedirect`. */
  redirects: Map<string, string>
  searches: Search[]
}

export interface PlannedSource {
  code: string
  /** Whether tsc has compiled the code. It then ends with its source map. */
  isJavaScript: boolean
  isCommonJs: boolean
  computedImports?: ComputedImports
}

export interface ComputedImports {
  /** Where in the code each `import` or `require` with a computed argument starts. */
  offsets: number[]
  /** The files that the calls may name, by paths from the importer's folder. */
  targets: { path: string; spellings: string[] }[]
}

export interface ImportRequest {
  name: string
  folder: string
  kind: 'import' | 'require'
}

export function addRedirect(plan: RunPlan, request: ImportRequest, file: string): void {
  plan.redirects.set(toKey(request), file)
}

export function findRedirect(plan: RunPlan | undefined, request: ImportRequest): string | undefined {
  return plan?.redirects.get(toKey(request))
}

function toKey({ name, folder, kind }: ImportRequest): string {
  return JSON.stringify([name, folder, kind])
}

/** The contract cannot be read, but the code can still be bundled, which may show a plainer cause. */
export class ContractError extends StartError {
  declare readonly plan: RunPlan

  constructor(message: string, files: string[], plan: RunPlan) {
    super(message, files)
    Object.defineProperty(this, 'plan', { value: plan })
  }
}
