import { dirname } from 'node:path'
import { type API, type Diagnostic, DiagnosticCategory, type Program } from 'typescript/sync'
import type { DerivedContract } from '../../contract/contract.ts'
import { StartError } from '../../contract/start-error.ts'
import { startCompiler } from './compiler.ts'
import { readEntry } from './entry.ts'
import { readFunctions } from './functions.ts'
import { importsAllResolve } from './imports.ts'
import { describeDiagnostic, isUserFile, shortPath } from './places.ts'
import { type Disposable, openProject } from './project.ts'
import { createReport } from './report.ts'
import { ContractError, type RunPlan } from './run-plan.ts'
import { errorsBehind } from './type-errors.ts'

export interface Derivation {
  contract: DerivedContract
  /** The pages and actions, with paths that start at those two keys. Their types are no part of the API. */
  site: DerivedContract | undefined
  warnings: string[]
  /** Every file that the contract was read from. */
  files: string[]
  plan: RunPlan
}

const maxProblemsShown = 20

/** Reads the contract of an entry file, given by its absolute path. It throws a `StartError` that lists every problem. */
export function derive(entry: string): Derivation {
  const api = startCompiler(dirname(entry))
  try {
    return deriveWith(api, entry, [])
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
    const last = programs
    programs = []
    api ??= startCompiler(dirname(entry))

    try {
      return deriveWith(api, entry, programs)
    } catch (error) {
      if (error instanceof StartError) throw error
      api.close()
      api = undefined
      programs = []
      throw error
    } finally {
      if (api) for (const program of last) program.dispose()
    }
  }
}

/** Adds each program that it makes to `programs`. */
function deriveWith(api: API, file: string, programs: Disposable[]): Derivation {
  const { config, program, createProgram, planRun } = openProject(api, file, programs)
  const { checker } = program.getProject()

  const sources = program.getSourceFileNames().filter((name) => !/\/@typescript\/typescript-[^/]+\/lib\//.test(name))
  const userNames = sources.filter(isUserFile)
  const files = [...config.files, ...sources]
  const plan = planRun()
  const stop = (problems: string[]): StartError => new ContractError(listProblems(problems), files, plan)

  const broken = program.getSyntacticDiagnostics(userNames)
  if (broken.length > 0) throw stop(broken.map((error) => describeDiagnostic(error)))

  const report = createReport()
  const entry = readEntry(program, checker, file, report)
  // A wire type that is not used is the likely cause when its class is refused.
  const entryWarnings = [...report.warnings]
  const userFiles = userNames.flatMap((name) => program.getSourceFile(name) ?? [])
  const isStrict = Boolean(config.options.strictNullChecks ?? config.options.strict)
  const read = (part: 'api' | 'site'): ReturnType<typeof readFunctions> =>
    readFunctions(entry, part, { api, checker, userFiles, isStrict, report })
  const [ofApi, ofSite] = [read('api'), read('site')]
  const contract: DerivedContract = { ...ofApi.contract, ...(!isStrict && { nullableResults: true }) }
  const site = ofSite.contract.functions.length > 0 ? ofSite.contract : undefined
  const origins = {
    declarations: [...ofApi.origins.declarations, ...ofSite.origins.declarations],
    mounts: [...ofApi.origins.mounts, ...ofSite.origins.mounts],
  }

  // Only the errors that the user's own `tsc` would see count: none that our stricter reading brings up.
  const everyError = typeErrors(isStrict ? program : createProgram({}), userNames)
  const isSound = everyError.length === 0 && importsAllResolve(userFiles, api, checker)
  const errors = isSound ? [] : errorsBehind(origins, everyError, checker)
  // The problems that follow from a type error would only hide it.
  if (errors.length > 0) throw stop(errors)
  if (report.problems.length > 0) throw stop([...entryWarnings, ...report.problems])

  if (contract.functions.length === 0 && !site) {
    const fix = entry.isApp
      ? 'Put functions under api or pages, and leave the types of the app and its trees to be inferred.'
      : 'Export a function, or export default createApp({ api }).'
    throw stop([...report.allWarnings(), `${shortPath(file)}: There is no function to serve.\n  Fix: ${fix}`])
  }
  return { contract, site, warnings: report.allWarnings(), files, plan }
}

function typeErrors(program: Program, files: string[]): Diagnostic[] {
  return program.getSemanticDiagnostics(files).filter(({ category }) => category === DiagnosticCategory.Error)
}

function listProblems(problems: string[]): string {
  const distinct = [...new Set(problems)]
  const hidden = distinct.length - maxProblemsShown
  return [...distinct.slice(0, maxProblemsShown), ...(hidden > 0 ? [`...and ${hidden} more.`] : [])].join('\n')
}
