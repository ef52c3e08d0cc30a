import { dirname } from 'node:path'
import { type Node, type SourceFile, SyntaxKind } from 'typescript/ast'
import { all, type Checker } from 'typescript/sync'
import type { DerivedContract, DerivedFunction, MountFacts } from '../../contract/contract.ts'
import type { Documented, NamedTypes } from '../../contract/shape.ts'
import type { SourcePositions } from '../../contract/source-positions.ts'
import { findLeakingField } from '../../contract/union-overlaps.ts'
import { analyzeTypes, type TypeAnalysis, type TypeIssue } from './analyze.ts'
import { checkNames } from './check-names.ts'
import type { Compiler } from './compiler.ts'
import { readDocs } from './docs.ts'
import type { EntryTypes } from './entry.ts'
import { buildFailureBody, readFormatter } from './failure-body.ts'
import { type FoundFunction, findFunctions } from './find-functions.ts'
import { recoverTypes } from './inferred/recover.ts'
import { readPositions } from './positions.ts'
import { isExport, warnOfPrivateExports } from './private-exports.ts'
import { runQueries } from './queries.ts'
import { type LinkedSignature, readSignature } from './read-signature.ts'
import { readType } from './read-type.ts'
import type { DeriveReport } from './report.ts'
import { createShapeBuilder } from './shapes.ts'
import { buildParameterShapes, buildResultShape, inspectSignature } from './signatures.ts'
import { formatLocation, isUserFile } from './source-locations.ts'
import type { ContractOrigins } from './type-errors.ts'
import { createTypeGraph, type TypeGraph } from './type-graph.ts'
import { createNamer } from './type-names.ts'
import { findWrittenGuards } from './written-guards.ts'

export interface DeriveContext {
  api: Compiler
  checker: Checker
  userFiles: SourceFile[]
  /** The project has strictNullChecks. */
  isStrict: boolean
  report: DeriveReport
}

/** Returns the contract of an entry's API, or of its pages and actions, and the declarations that it was read from. */
export function readFunctions(
  entry: EntryTypes,
  part: 'api' | 'site',
  context: DeriveContext,
): { contract: DerivedContract; origins: ContractOrigins; positions: SourcePositions } {
  const { api, checker, userFiles, isStrict, report } = context
  const { declaration } = entry
  const trees =
    part === 'api'
      ? [{ tree: entry.tree, path: [] }]
      : (['pages', 'actions'] as const).map((key) => ({ tree: entry[key], path: [key] }))
  const found = runQueries(
    api,
    trees.flatMap(({ tree, path }) => (tree ? [findFunctions(tree, { path, declaration }, checker, report)] : [])),
  ).flat()
  const graph = createTypeGraph(
    api,
    { checker, isStrict, folder: dirname(entry.file), wireTypes: entry.wireTypes },
    readType,
  )
  const overloads = runQueries(
    api,
    found.map(({ signatures, declaration }) =>
      all(...signatures.map((each) => readSignature(each, declaration, checker, graph, part === 'site'))),
    ),
  )
  const formatters = part === 'api' ? runQueries(api, [readFormatter(entry, checker, graph)]).flat() : []
  graph.complete()

  const { recoverResult } = recoverTypes(graph, checker)
  for (const signature of [...overloads.flat(), ...formatters])
    if (signature.candidates?.length)
      signature.result = recoverResult(signature.result, signature.candidates, signature.losses)

  const analysis = analyzeTypes(graph)
  const served = found
    .map((each, index) => ({
      found: each,
      signatures: filterServable(each, overloads[index] ?? [], graph, analysis, report),
    }))
    .filter(({ signatures }) => signatures.length > 0)
  checkNames(
    served.map((each) => each.found).filter(({ path }) => part === 'api' || path[0] === 'actions'),
    report,
  )

  // Results are built first. If a type has different input and result shapes, the result shape gets the plain name.
  const builder = createShapeBuilder(graph, analysis, createNamer(checker, userFiles))
  const results = served.map(({ signatures }) =>
    signatures.map((signature) => buildResultShape(signature, graph, builder)),
  )
  builder.finish()

  const functions = served.map(
    ({ found: { path, declaration, mayBeMissing }, signatures }, index): DerivedFunction => ({
      path,
      ...mergeDocs(signatures, declaration),
      ...(mayBeMissing && { mayBeMissing }),
      signatures: signatures.map((signature, at) => ({
        ...(signatures.length > 1 && signature.docs),
        ...(signature.context && { context: true }),
        ...(signature.needsUser && { needsUser: true }),
        parameters: buildParameterShapes(signature, builder),
        ...(results[index]?.[at] as ReturnType<typeof buildResultShape>),
        ...(signature.streamsMarkup && { stream: true }),
        ...(signature.streamsMarkup === 'tracked' && { tracked: true }),
      })),
    }),
  )

  // This comes last, so that a formatter changes no name of the functions' types.
  builder.finish()
  const failureBody = formatters[0] && buildFailureBody(formatters[0], { analysis, builder }, report)
  const types = builder.finish()
  served.forEach(({ found }, index) => {
    if (!found.inLibrary) warnAboutUnionOverlap(found, functions[index] as DerivedFunction, types, report)
  })

  const losses = [...served.flatMap(({ signatures }) => signatures), ...formatters, ...builder.resultNodes].flatMap(
    (each) => each.losses,
  )
  for (const { location, message } of losses) report.warn(location, message)

  const inferredResults = served
    .filter(({ signatures }) => signatures.some(({ candidates }) => candidates))
    .map(({ found }) => found.path.join('.'))
  const privateFields = [...new Set([...builder.resultNodes].flatMap((node) => node.privateFields ?? []))]

  const handles = [...graph.nodes.values()].flatMap((node) => node.declarations).filter(({ path }) => isUserFile(path))
  // An object literal is code, not a written type. Its types are checked through the function that returns it.
  const written = handles
    .filter(({ kind }) => kind !== SyntaxKind.ObjectLiteralExpression)
    .map((each) => each.resolve())
  const declarations = [...overloads.flat().map((signature) => signature.declaration), ...written].filter(
    (node) => node !== undefined,
  )
  const servedFunctions = served.map((each) => each.found)
  warnOfPrivateExports(servedFunctions, !entry.isApp, context)
  const mounts = readMountFacts(servedFunctions, context)
  return {
    contract: {
      functions,
      types,
      classes: builder.classes,
      inferredResults,
      privateFields,
      mounts,
      ...(failureBody && { failureBody }),
    },
    origins: { declarations, mounts: found.map((each) => each.declaration) },
    positions: part === 'api' ? readPositions(served, declaration, api, checker) : {},
  }
}

function readMountFacts(functions: FoundFunction[], context: DeriveContext): Record<string, MountFacts> {
  const guards = findWrittenGuards(functions, context)

  const entries = functions.map(({ path, members }, index): [string, MountFacts] => [
    path.join('.'),
    {
      ...(members.slice(-1).some(isExport) && { isExport: true }),
      ...(guards[index]?.length && { writtenGuards: guards[index] }),
    },
  ])
  return Object.fromEntries(entries.filter(([, facts]) => Object.keys(facts).length > 0))
}

/**
 * Returns the signatures that can be served. Any other signature is an error, except in a library that was mounted as a
 * whole, where it is left out with a warning.
 */
function filterServable(
  found: FoundFunction,
  signatures: LinkedSignature[],
  graph: TypeGraph,
  analysis: TypeAnalysis,
  report: DeriveReport,
): LinkedSignature[] {
  const name = found.path.join('.')
  const inspected = signatures.map((signature) => ({ signature, ...inspectSignature(signature, graph, analysis) }))
  const servable = inspected.filter(({ errors }) => errors.length === 0)

  for (const { signature, errors, warnings } of inspected) {
    const isOwn = signature.declaration && isUserFile(signature.declaration.getSourceFile().fileName)
    const location = isOwn ? (signature.declaration as Node) : found.declaration

    if (!found.inLibrary)
      for (const each of errors) report.error(location, `${name} cannot be served: ${formatIssue(each)}.`, each.fix)
    if (errors.length === 0 && !found.inLibrary)
      for (const each of warnings) report.warn(location, `In ${name}, ${formatIssue(each)}. ${each.fix}`)
  }

  // The user cannot fix a library's types, so each library function gets at most one warning.
  const [firstError] = inspected.flatMap(({ errors }) => errors)
  if (found.inLibrary && firstError && servable.length === 0)
    report.warnings.push(`${name} is left out: ${formatIssue(firstError)}.`)
  else if (found.inLibrary && firstError)
    report.warnGrouped(`${found.path[0]}: overloads whose types cannot be sent are left out of`, name)
  if (found.inLibrary && servable.some(({ warnings }) => warnings.length > 0)) {
    report.warnGrouped(`${found.path[0]}: some types are any, or have parts that no caller can send, in`, name)
  }
  return servable.map(({ signature }) => signature)
}

/** Warns if a union may leak a field. The encoder sees only the value, and not which union member it was typed as. */
function warnAboutUnionOverlap(
  { declaration }: FoundFunction,
  { path, signatures }: DerivedFunction,
  types: NamedTypes,
  report: DeriveReport,
): void {
  const field = signatures.map(({ result }) => findLeakingField(result, types)).find((each) => each !== undefined)
  if (field === undefined) return

  const message = `In ${path.join('.')}, the result has a union whose members cannot be told apart. So ${field} is sent whenever the value has it, even if you meant a member without that field.`
  report.warn(declaration, `${message} Give each member a discriminant, such as kind: 'public'.`)
}

function formatIssue({ path, description, location }: TypeIssue): string {
  const declaration = location && isUserFile(location.path) ? location.resolve() : undefined
  return `${path}${declaration ? ` (${formatLocation(declaration)})` : ''} is ${description}`
}

/**
 * The JSDoc where a function is mounted overrides the function's own JSDoc. The function is deprecated only if every
 * overload is.
 */
function mergeDocs(signatures: LinkedSignature[], mount: Node): Documented {
  const description = signatures.find(({ docs }) => docs.description)?.docs.description
  const deprecated = signatures.every(({ docs }) => docs.deprecated) && signatures[0]?.docs.deprecated
  const example = signatures.length === 1 && signatures[0]?.docs.example
  const mounted = signatures.some(({ declaration }) => declaration === mount) ? undefined : readDocs(mount)
  return {
    ...(description && { description }),
    ...(deprecated && { deprecated }),
    ...(example && { example }),
    ...mounted,
  }
}
