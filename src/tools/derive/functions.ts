import { dirname } from 'node:path'
import { type Node, type SourceFile, SyntaxKind } from 'typescript/ast'
import { type API, all, type Checker } from 'typescript/sync'
import type { DerivedContract, DerivedFunction } from '../../contract/contract.ts'
import type { Documented, NamedTypes } from '../../contract/shape.ts'
import { findLeakingField } from '../../contract/union-overlaps.ts'
import { checkNames } from './check-names.ts'
import { docsOf } from './docs.ts'
import type { Entry } from './entry.ts'
import { type Found, findFunctions } from './find-functions.ts'
import { recoverTypes } from './inferred/recover.ts'
import { createNamer } from './names.ts'
import { type Finding, type Survey, survey } from './obstacles.ts'
import { isUserFile, placeOf } from './places.ts'
import { type ReadSignature, readSignature } from './read-signature.ts'
import { readType } from './read-type.ts'
import type { Report } from './report.ts'
import { createShaper } from './shapes.ts'
import { inspectSignature, shapeParameters, shapeResult } from './signatures.ts'
import type { Origins } from './type-errors.ts'
import { askAll, createTypeGraph, type TypeGraph } from './type-graph.ts'

export interface Sources {
  api: API
  checker: Checker
  userFiles: SourceFile[]
  /** The project has strictNullChecks. */
  isStrict: boolean
  report: Report
}

/** The contract of an entry's API, or of its pages and actions, and the declarations that it was read from. */
export function readFunctions(
  entry: Entry,
  part: 'api' | 'site',
  { api, checker, userFiles, isStrict, report }: Sources,
): { contract: DerivedContract; origins: Origins } {
  const { declaration } = entry
  const trees =
    part === 'api'
      ? [{ tree: entry.tree, path: [] }]
      : (['pages', 'actions'] as const).map((key) => ({ tree: entry[key], path: [key] }))
  const found = askAll(
    api,
    trees.flatMap(({ tree, path }) => (tree ? [findFunctions(tree, { path, declaration }, checker, report)] : [])),
  ).flat()
  const graph = createTypeGraph(
    api,
    { checker, isStrict, folder: dirname(entry.file), wireTypes: entry.wireTypes },
    readType,
  )
  const overloads = askAll(
    api,
    found.map(({ signatures, declaration }) =>
      all(...signatures.map((each) => readSignature(each, declaration, checker, graph, part === 'site'))),
    ),
  )
  graph.complete()

  const { recoverResult } = recoverTypes(graph, checker)
  for (const read of overloads.flat())
    if (read.candidates?.length) read.result = recoverResult(read.result, read.candidates, read.losses)

  const findings = survey(graph)
  const served = found
    .map((each, index) => ({
      found: each,
      signatures: keepServable(each, overloads[index] ?? [], graph, findings, report),
    }))
    .filter(({ signatures }) => signatures.length > 0)
  checkNames(
    served.map((each) => each.found).filter(({ path }) => part === 'api' || path[0] === 'actions'),
    report,
  )

  // Results go first, so that a type with two forms keeps its plain name for the one that callers read.
  const shaper = createShaper(graph, findings, createNamer(checker, userFiles))
  const results = served.map(({ signatures }) => signatures.map((read) => shapeResult(read, graph, shaper)))
  shaper.finish()

  const functions = served.map(
    ({ found: { path, declaration, mayBeMissing }, signatures }, index): DerivedFunction => ({
      path,
      ...docsOfAll(signatures, declaration),
      ...(mayBeMissing && { mayBeMissing }),
      signatures: signatures.map((read, at) => ({
        ...(signatures.length > 1 && read.docs),
        ...(read.context && { context: true }),
        ...(read.needsUser && { needsUser: true }),
        parameters: shapeParameters(read, shaper),
        ...(results[index]?.[at] as ReturnType<typeof shapeResult>),
        ...(read.streamsMarkup && { stream: true }),
        ...(read.streamsMarkup === 'tracked' && { tracked: true }),
      })),
    }),
  )

  const types = shaper.finish()
  served.forEach(({ found }, index) => {
    if (!found.inLibrary) warnOfOverlap(found, functions[index] as DerivedFunction, types, report)
  })

  const losses = [...served.flatMap(({ signatures }) => signatures), ...shaper.resultNodes].flatMap(
    (each) => each.losses,
  )
  for (const { place, message } of losses) report.warn(place, message)

  const inferredResults = served
    .filter(({ signatures }) => signatures.some(({ candidates }) => candidates))
    .map(({ found }) => found.path.join('.'))
  const privateFields = [...new Set([...shaper.resultNodes].flatMap((node) => node.privateFields ?? []))]

  const handles = [...graph.nodes.values()].flatMap((node) => node.declarations).filter(({ path }) => isUserFile(path))
  // An object literal is code. The types that it is built from are found through the function that returns it.
  const written = handles
    .filter(({ kind }) => kind !== SyntaxKind.ObjectLiteralExpression)
    .map((each) => each.resolve())
  const declarations = [...overloads.flat().map((read) => read.declaration), ...written].filter(
    (node) => node !== undefined,
  )
  return {
    contract: { functions, types, classes: shaper.classes, inferredResults, privateFields },
    origins: { declarations, mounts: found.map((each) => each.declaration) },
  }
}

/** A signature that cannot travel stops the start, unless it came with a library that was mounted whole. */
function keepServable(
  found: Found,
  signatures: ReadSignature[],
  graph: TypeGraph,
  findings: Survey,
  report: Report,
): ReadSignature[] {
  const name = found.path.join('.')
  const inspected = signatures.map((read) => ({ read, ...inspectSignature(read, graph, findings) }))
  const servable = inspected.filter(({ obstacles }) => obstacles.length === 0)

  for (const { read, obstacles, doubts } of inspected) {
    const isOwn = read.declaration && isUserFile(read.declaration.getSourceFile().fileName)
    const where = isOwn ? (read.declaration as Node) : found.declaration

    if (!found.inLibrary)
      for (const each of obstacles) report.problem(where, `${name} cannot be served: ${describe(each)}.`, each.fix)
    if (obstacles.length === 0 && !found.inLibrary)
      for (const each of doubts) report.warn(where, `In ${name}, ${describe(each)}. ${each.fix}`)
  }

  // Nobody can mend a library's types, so each of its functions gets a line at most.
  const [obstacle] = inspected.flatMap(({ obstacles }) => obstacles)
  if (found.inLibrary && obstacle && servable.length === 0)
    report.warnings.push(`${name} is left out: ${describe(obstacle)}.`)
  else if (found.inLibrary && obstacle)
    report.note(`${found.path[0]}: an overload that cannot travel is left out of`, name)
  if (found.inLibrary && servable.some(({ doubts }) => doubts.length > 0)) {
    report.note(`${found.path[0]}: a type is any, or has a part that no caller can give, in`, name)
  }
  return servable.map(({ read }) => read)
}

/** When it is sent, a value no longer says which member of a union it was typed as. */
function warnOfOverlap(
  { declaration }: Found,
  { path, signatures }: DerivedFunction,
  types: NamedTypes,
  report: Report,
): void {
  const field = signatures.map(({ result }) => findLeakingField(result, types)).find((each) => each !== undefined)
  if (field === undefined) return

  const what = `In ${path.join('.')}, the result has a union in which ${field} is sent whenever the value has it, even as a member that hides it.`
  report.warn(declaration, `${what} Give the members a tag, such as kind: 'public'.`)
}

function describe({ path, what, place }: Finding): string {
  const declaration = place && isUserFile(place.path) ? place.resolve() : undefined
  return `${path}${declaration ? ` (${placeOf(declaration)})` : ''} is ${what}`
}

/** A comment where the function is mounted wins over its own. One deprecated overload does not deprecate the rest. */
function docsOfAll(signatures: ReadSignature[], mount: Node): Documented {
  const description = signatures.find(({ docs }) => docs.description)?.docs.description
  const deprecated = signatures.every(({ docs }) => docs.deprecated) && signatures[0]?.docs.deprecated
  const mounted = signatures.some(({ declaration }) => declaration === mount) ? undefined : docsOf(mount)
  return { ...(description && { description }), ...(deprecated && { deprecated }), ...mounted }
}
