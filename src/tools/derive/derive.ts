// This folder derives the contract: it reads the signatures of the served functions with the TypeScript checker, and
// turns them into plain data.
// 1. project.ts opens the user's project, and entry.ts finds the types that the entry file serves.
// 2. find-functions.ts lists the functions, and read-signature.ts links their types into a graph (type-graph.ts).
// 3. read-type.ts reads each type into a form, and inferred/ widens inferred types that would lose data.
// 4. analyze.ts finds the types that cannot be sent, and shapes.ts converts the others into the contract's shapes.
// functions.ts runs steps 2 to 4. Errors and warnings are collected in a report, so that one start shows all of them.
import { dirname } from 'node:path'
import { type Diagnostic, DiagnosticCategory, type Program } from 'typescript/sync'
import type { DerivedContract } from '../../contract/contract.ts'
import type { SourcePositions } from '../../contract/source-positions.ts'
import { StartError } from '../../contract/start-error.ts'
import { type Compiler, startCompiler } from './compiler.ts'
import { readEntry } from './entry.ts'
import { readFunctions } from './functions.ts'
import { areAllImportsResolved } from './imports.ts'
import { type CompilerResource, openProject } from './project.ts'
import { startQueries } from './queries.ts'
import { readRawRoutes } from './raw-routes.ts'
import { createReport } from './report.ts'
import { ContractError, type RunPlan } from './run-plan.ts'
import { describeDiagnostic, isUserFile, toRelativePath } from './source-locations.ts'
import { findStrayApp, warnOfOtherApps } from './stray-app.ts'
import { findContractTypeErrors } from './type-errors.ts'

export interface Derivation {
  contract: DerivedContract
  /** The contract of the pages and actions, whose paths start with `pages` or `actions`. It is not part of the API. */
  site: DerivedContract | undefined
  /** Where the API's functions are defined. The paths are relative to the entry's folder. */
  positions: SourcePositions
  warnings: string[]
  /** Every file that the contract was read from. */
  files: string[]
  plan: RunPlan
}

const maxErrorsShown = 20

/** Derives the contract of an entry file, given by its absolute path. Throws a `StartError` that lists every error. */
export function derive(entry: string, aliases: Record<string, string> = {}): Derivation {
  const api = startCompiler(dirname(entry))
  const resources: CompilerResource[] = []
  try {
    return deriveWithCompiler(api, entry, aliases, resources)
  } finally {
    for (const each of [api, ...resources]) each.stop?.()
  }
}

/** Returns a `derive` function that reuses one compiler process, so that only changed files are parsed again. */
export function createIncrementalDerive(): typeof derive & { close(): void } {
  let api: Compiler | undefined
  let programs: CompilerResource[] = []

  function close(): void {
    for (const each of [api, ...programs]) each?.stop?.()
    api = undefined
    programs = []
  }

  function deriveAgain(entry: string, aliases: Record<string, string> = {}): Derivation {
    // The compiler caches a parsed file while a program uses it. So the old programs are disposed only after the new
    // program exists.
    const previous = programs
    programs = []
    api ??= startCompiler(dirname(entry), { isKept: true })

    try {
      return deriveWithCompiler(api, entry, aliases, programs)
    } catch (error) {
      if (error instanceof StartError) throw error
      for (const each of previous) each.stop?.()
      close()
      throw error
    } finally {
      api?.waitUntilIdle()
      if (api) for (const program of previous) program.dispose()
    }
  }
  return Object.assign(deriveAgain, { close })
}

/** Adds each program that it creates to `programs`, so that the caller can dispose them. */
function deriveWithCompiler(
  api: Compiler,
  file: string,
  aliases: Record<string, string>,
  programs: CompilerResource[],
): Derivation {
  const { config, program, createProgram, planRun } = openProject(api, file, aliases, programs)
  const { checker } = program.getProject()

  const sources = program.getSourceFileNames().filter((name) => !/\/@typescript\/typescript-[^/]+\/lib\//.test(name))
  const userNames = sources.filter(isUserFile)
  const files = [...config.files, ...sources]
  const syntaxErrors = program.getSyntacticDiagnostics(userNames)
  const isStrict = Boolean(config.options.strictNullChecks ?? config.options.strict)
  // Only the errors that the user's own `tsc` reports count. Errors that come from forcing strictNullChecks do not.
  const finishTypeCheck = startTypeCheck(api, isStrict ? program : createProgram({}), userNames)
  const plan = planRun()
  const createError = (messages: string[]): StartError => new ContractError(formatErrors(messages), files, plan)
  if (syntaxErrors.length > 0) throw createError(syntaxErrors.map((error) => describeDiagnostic(error)))

  const report = createReport()
  const entry = readEntry(program, checker, file, report)
  // An unused wire type is the likely cause when its class is rejected, so these warnings are shown with the errors.
  const entryWarnings = [...report.warnings]
  const userFiles = userNames.flatMap((name) => program.getSourceFile(name) ?? [])
  const context = { api, checker, userFiles, isStrict, report }

  const stray = entry.isApp ? undefined : findStrayApp(entry, context)
  if (stray && !stray.mayBeDefault) throw createError([stray.problem])
  if (entry.isApp) warnOfOtherApps(entry, context)

  const [apiPart, sitePart] = [readFunctions(entry, 'api', context), readFunctions(entry, 'site', context)]
  const rawRoutes = entry.isApp || stray ? readRawRoutes(context) : undefined
  const contract: DerivedContract = {
    ...apiPart.contract,
    ...(!isStrict && { nullableResults: true }),
    ...((entry.isApp || stray) && { makesApp: true }),
    ...(rawRoutes && { rawRoutes }),
  }
  const site = sitePart.contract.functions.length > 0 ? sitePart.contract : undefined
  const origins = {
    declarations: [...apiPart.origins.declarations, ...sitePart.origins.declarations],
    mounts: [...apiPart.origins.mounts, ...sitePart.origins.mounts],
  }

  const areImportsResolved = areAllImportsResolved(userFiles, api, checker)
  const allTypeErrors = finishTypeCheck()
  const isErrorFree = areImportsResolved && allTypeErrors.length === 0
  const errors = isErrorFree ? [] : findContractTypeErrors(origins, allTypeErrors, checker)
  // Type errors are reported alone, because the errors that follow from them would hide the cause.
  if (errors.length > 0) throw createError(errors)
  if (report.errors.length > 0) throw createError([...entryWarnings, ...report.errors])

  if (contract.functions.length === 0 && !site && !rawRoutes) {
    const fix = contract.makesApp
      ? 'Put functions under api or pages, and remove any type annotation from the app and from those objects.'
      : 'Export a function, or export default createApp({ api }).'
    throw createError([
      ...report.listWarnings(),
      `${toRelativePath(file)}: There is no function to serve.\n  Fix: ${fix}`,
    ])
  }
  return { contract, site, positions: apiPart.positions, warnings: report.listWarnings(), files, plan }
}

/** The compiler finds type errors with checkers of their own, so it can do that while the contract is read. */
function startTypeCheck(api: Compiler, program: Program, files: string[]): () => Diagnostic[] {
  const finish = startQueries(api, [program.getSemanticDiagnostics.gen(files)])
  return () =>
    finish()
      .flat()
      .filter(({ category }) => category === DiagnosticCategory.Error)
}

function formatErrors(messages: string[]): string {
  const distinct = [...new Set(messages)]
  const hidden = distinct.length - maxErrorsShown
  return [...distinct.slice(0, maxErrorsShown), ...(hidden > 0 ? [`...and ${hidden} more.`] : [])].join('\n')
}
