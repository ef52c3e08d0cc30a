import { dirname } from 'node:path'
import { type API, type Diagnostic, DiagnosticCategory, type Program } from 'typescript/sync'
import type { DerivedContract } from '../../contract/contract.ts'
import { StartError } from '../../contract/start-error.ts'
import { startCompiler } from './compiler.ts'
import { readEntry } from './entry.ts'
import { readFunctions } from './functions.ts'
import { areAllImportsResolved } from './imports.ts'
import { describeDiagnostic, isUserFile, toRelativePath } from './places.ts'
import { type Disposable, openProject } from './project.ts'
import { createReport } from './report.ts'
import { ContractError, type RunPlan } from './run-plan.ts'
import { findContractTypeErrors } from './type-errors.ts'

export interface Derivation {
  contract: DerivedContract
  /** The pages and actions, with paths that start at those two keys. Their types are no part of the API. */
  site: DerivedContract | undefined
  warnings: string[]
  /** Every file that the contract was read from. */
  files: string[]
  plan: RunPlan
}

const maxErrorsShown = 20

/** Reads the contract of an entry file, given by its absolute path. It throws a `StartError` that lists every problem. */
export function derive(entry: string): Derivation {
  const api = startCompiler(dirname(entry))
  try {
    return deriveWithCompiler(api, entry, [])
  } finally {
    api.close()
  }
}

/** A `derive` whose compiler lives as long as this process, so that only the files that changed are parsed again. */
export function keepDeriving(): typeof derive {
  let api: API | undefined
  let programs: Disposable[] = []

  return (entry) => {
    // The compiler keeps a parsed file while some program has it, so the last ones go only once there is a new one.
    const previous = programs
    programs = []
    api ??= startCompiler(dirname(entry))

    try {
      return deriveWithCompiler(api, entry, programs)
    } catch (error) {
      if (error instanceof StartError) throw error
      api.close()
      api = undefined
      programs = []
      throw error
    } finally {
      if (api) for (const program of previous) program.dispose()
    }
  }
}

/** Adds each program that it makes to `programs`. */
function deriveWithCompiler(api: API, file: string, programs: Disposable[]): Derivation {
  const { config, program, createProgram, planRun } = openProject(api, file, programs)
  const { checker } = program.getProject()

  const sources = program.getSourceFileNames().filter((name) => !/\/@typescript\/typescript-[^/]+\/lib\//.test(name))
  const userNames = sources.filter(isUserFile)
  const files = [...config.files, ...sources]
  const plan = planRun()
  const createError = (messages: string[]): StartError => new ContractError(formatErrors(messages), files, plan)

  const syntaxErrors = program.getSyntacticDiagnostics(userNames)
  if (syntaxErrors.length > 0) throw createError(syntaxErrors.map((error) => describeDiagnostic(error)))

  const report = createReport()
  const entry = readEntry(program, checker, file, report)
  // A wire type that is not used is the likely cause when its class is refused.
  const entryWarnings = [...report.warnings]
  const userFiles = userNames.flatMap((name) => program.getSourceFile(name) ?? [])
  const isStrict = Boolean(config.options.strictNullChecks ?? config.options.strict)
  const readPart = (part: 'api' | 'site'): ReturnType<typeof readFunctions> =>
    readFunctions(entry, part, { api, checker, userFiles, isStrict, report })
  const [apiPart, sitePart] = [readPart('api'), readPart('site')]
  const contract: DerivedContract = { ...apiPart.contract, ...(!isStrict && { nullableResults: true }) }
  const site = sitePart.contract.functions.length > 0 ? sitePart.contract : undefined
  const origins = {
    declarations: [...apiPart.origins.declarations, ...sitePart.origins.declarations],
    mounts: [...apiPart.origins.mounts, ...sitePart.origins.mounts],
  }

  // Only the errors that the user's own `tsc` would see count: none that our stricter reading brings up.
  const allTypeErrors = listTypeErrors(isStrict ? program : createProgram({}), userNames)
  const isErrorFree = allTypeErrors.length === 0 && areAllImportsResolved(userFiles, api, checker)
  const errors = isErrorFree ? [] : findContractTypeErrors(origins, allTypeErrors, checker)
  // The problems that follow from a type error would only hide it.
  if (errors.length > 0) throw createError(errors)
  if (report.errors.length > 0) throw createError([...entryWarnings, ...report.errors])

  if (contract.functions.length === 0 && !site) {
    const fix = entry.isApp
      ? 'Put functions under api or pages, and leave the types of the app and its trees to be inferred.'
      : 'Export a function, or export default createApp({ api }).'
    throw createError([
      ...report.listWarnings(),
      `${toRelativePath(file)}: There is no function to serve.\n  Fix: ${fix}`,
    ])
  }
  return { contract, site, warnings: report.listWarnings(), files, plan }
}

function listTypeErrors(program: Program, files: string[]): Diagnostic[] {
  return program.getSemanticDiagnostics(files).filter(({ category }) => category === DiagnosticCategory.Error)
}

function formatErrors(messages: string[]): string {
  const distinct = [...new Set(messages)]
  const hidden = distinct.length - maxErrorsShown
  return [...distinct.slice(0, maxErrorsShown), ...(hidden > 0 ? [`...and ${hidden} more.`] : [])].join('\n')
}
