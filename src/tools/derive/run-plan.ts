import { parse } from 'node:path'
import { StartError } from '../../contract/start-error.ts'
import type { FileSearch } from './searches.ts'

/** What the bundler must be told about how tsc and Node would run a project. All paths are absolute. */
export interface RunPlan {
  /** The code to bundle in place of a file's own text. */
  sources: Map<string, PlannedSource>
  /** The files of a CommonJS project, including those that must be compiled as ES modules. */
  commonJs: Set<string>
  /** The source file that each import resolves to. Use `findRedirect`. */
  redirects: Map<string, string>
  /** The `require` calls that may never run, so that their modules may be missing. Use `hasLazyRequire`. */
  lazyRequires: Set<string>
  /** The tsconfig's `customConditions`, for the `exports` and `imports` of a package.json. */
  conditions: string[]
  searches: FileSearch[]
}

export interface PlannedSource {
  code: string
  /** Whether tsc has compiled the code. Compiled code ends with its source map. */
  isJavaScript: boolean
  isCommonJs: boolean
  computedImports?: ComputedImports
}

export interface ComputedImports {
  /** The offset in the code of each `import` or `require` with a computed argument. */
  offsets: number[]
  /** The folder that each alias stands for, by a path from the importer's folder: `{ '#jobs/': './jobs/' }`. */
  aliases: Record<string, string>
  /** The files that the calls may load, by their paths from the importer's folder. */
  targets: { path: string; variants: string[] }[]
}

export interface ImportRequest {
  name: string
  folder: string
  kind: 'import' | 'require'
}

export function createRunPlan(conditions: string[], searches: FileSearch[]): RunPlan {
  return {
    sources: new Map(),
    commonJs: new Set(),
    redirects: new Map(),
    lazyRequires: new Set(),
    conditions,
    searches: [...searches],
  }
}

export function isBrowserFile(file: string): boolean {
  return /\.browser\.[cm]?[jt]s$/.test(file)
}

/** Returns true if `output` is a JavaScript file with the name of `source`, or has not been built. */
export function mayCompileTo(source: string, output: string | undefined): boolean {
  return output === undefined || (/\.[cm]?js$/.test(output) && parse(output).name === parse(source).name)
}

export function addLazyRequire(plan: RunPlan, name: string, folder: string): void {
  plan.lazyRequires.add(toKey({ name, folder, kind: 'require' }))
}

export function hasLazyRequire(plan: RunPlan | undefined, name: string, folder: string): boolean {
  return plan?.lazyRequires.has(toKey({ name, folder, kind: 'require' })) ?? false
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

/** Thrown when the contract cannot be read. The error has the plan, because bundling the code may reveal a clearer cause. */
export class ContractError extends StartError {
  declare readonly plan: RunPlan

  constructor(message: string, files: string[], plan: RunPlan) {
    super(message, files)
    Object.defineProperty(this, 'plan', { value: plan })
  }
}
