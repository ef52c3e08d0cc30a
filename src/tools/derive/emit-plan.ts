// Decides which of the user's files tsc must compile, because esbuild alone would give them another meaning.
import { resolve } from 'node:path'
import { type Node, type SourceFile, SyntaxKind } from 'typescript/ast'
import { isExportAssignment, isExportDeclaration, isIdentifier, isNamedExports } from 'typescript/ast/is'
import { type Program, type RawCompilerOptions, SymbolFlags } from 'typescript/sync'
import type { ProjectConfig } from './config.ts'
import { createEmitOptions, emitFiles, usesAmbientEnum } from './emit.ts'
import { compilesToCommonJs, findForcedEsModules } from './module-format.ts'
import { isBrowserFile, type RunPlan } from './run-plan.ts'
import { hasDefaultName, type Tsconfig } from './tsconfig.ts'

export type CreateProgram = (changes: RawCompilerOptions, rootFiles?: string[]) => Program

export interface EmitContext {
  config: ProjectConfig
  program: Program
  /** The user's source files in `program`. */
  sources: SourceFile[]
  createProgram: CreateProgram
}

/** Adds tsc's JavaScript to the plan, for each file that needs it. */
export function planEmit({ config, program, sources: all, createProgram }: EmitContext, plan: RunPlan): void {
  // A browser file is bundled for the browser too, and must mean the same in both bundles.
  const sources = all.filter(({ fileName }) => !isBrowserFile(fileName))
  const files = sources.map(({ fileName }) => resolve(fileName))
  const owners = new Map(config.referenced.flatMap((each) => each.fileNames.map((name) => [name, each] as const)))
  const findOwner = (file: string): Tsconfig | undefined => owners.get(file) ?? config.tsconfig
  for (const file of files) if (compilesToCommonJs(file, findOwner(file))) plan.commonJs.add(file)

  const forced = plan.commonJs.size > 0 ? findForcedEsModules(program, sources) : new Set()
  const hasAmbientEnum = usesAmbientEnum(
    program,
    sources.map(({ text }) => text),
  )
  const reExporting = findTypeReExporters(
    program,
    sources.filter(({ fileName }) => !plan.commonJs.has(resolve(fileName))),
  )
  // A file that esbuild compiles needs the object of each `const enum` that it imports.
  const isAllEmitted = hasAmbientEnum && all.length === sources.length

  for (const tsconfig of [config.tsconfig, ...config.referenced]) {
    const own = files.filter((file) => findOwner(file) === tsconfig && canEmit(file, tsconfig))
    const commonJs = own.filter((file) => plan.commonJs.has(file) && !forced.has(file))
    const needsAll = hasAmbientEnum || needsTsc(tsconfig)
    const modules = own.filter(
      (file) => !commonJs.includes(file) && (needsAll || plan.commonJs.has(file) || reExporting.has(file)),
    )

    for (const group of [commonJs, modules].filter(({ length }) => length > 0)) {
      const isCommonJs = group === commonJs
      const options = createEmitOptions(config, tsconfig, { isCommonJs, needsEnumObjects: !isAllEmitted })
      // tsc does not emit a library's files. As root files, those of a linked workspace package do not count as such.
      const emitting = createProgram(options, [...config.rootFiles, ...group])
      for (const [file, code] of emitFiles(emitting, group, tsconfig))
        plan.sources.set(file, { code, isJavaScript: true, isCommonJs })
    }
  }
}

function canEmit(file: string, tsconfig: Tsconfig | undefined): boolean {
  if (/\.([cm]?ts|tsx)$/.test(file)) return true
  return /\.jsx?$/.test(file) && tsconfig?.options.allowJs === true && tsconfig.file.endsWith('tsconfig.json')
}

/** esbuild writes no decorator metadata, and finds a tsconfig only by its default name. */
function needsTsc(tsconfig: Tsconfig | undefined): boolean {
  return tsconfig !== undefined && (tsconfig.options.emitDecoratorMetadata === true || !hasDefaultName(tsconfig))
}

/**
 * Finds the files that export a type of a declaration file without the `type` keyword, as in `export { Options } from
 * 'package'`. tsc removes such an export. esbuild does not read declaration files, so it would import a missing value.
 */
function findTypeReExporters(program: Program, sources: SourceFile[]): Set<string> {
  const { checker } = program.getProject()
  const names = sources.flatMap((source) => [...source.statements].flatMap(listExportedNames))
  const symbols = names.length > 0 ? checker.getSymbolAtLocation(names) : []

  const types = names.filter((_, index) => {
    const symbol = symbols[index]
    if (!symbol || !(symbol.flags & SymbolFlags.Alias)) return false

    const { flags, declarations } = checker.getAliasedSymbol(symbol)
    return !(flags & SymbolFlags.Value) && declarations.some(({ path }) => /\.d\.[cm]?ts$/.test(path))
  })
  return new Set(types.map((name) => resolve(name.getSourceFile().fileName)))
}

function listExportedNames(statement: Node): Node[] {
  if (isExportAssignment(statement)) return isIdentifier(statement.expression) ? [statement.expression] : []
  if (!isExportDeclaration(statement) || statement.isTypeOnly) return []

  const { exportClause } = statement
  if (!exportClause || !isNamedExports(exportClause)) return []
  return [...exportClause.elements].flatMap(({ isTypeOnly, name }) =>
    isTypeOnly || name.kind !== SyntaxKind.Identifier ? [] : [name],
  )
}
