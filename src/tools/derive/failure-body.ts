// Reads the return type of the app's `formatFailure`, which is the body of a REST failure.
import type { Node } from 'typescript/ast'
import { type Checker, SignatureKind, TypeFlags } from 'typescript/sync'
import type { Shape } from '../../contract/shape.ts'
import type { TypeAnalysis } from './analyze.ts'
import type { EntryTypes } from './entry.ts'
import type { CheckerQuery } from './queries.ts'
import { type LinkedSignature, readCandidates } from './read-signature.ts'
import type { DeriveReport } from './report.ts'
import type { ShapeBuilder } from './shapes.ts'
import { isUserFile } from './source-locations.ts'
import type { TypeGraph } from './type-graph.ts'

interface LinkedFormatter extends Pick<LinkedSignature, 'result' | 'candidates' | 'losses'> {
  location: Node
}

/** Returns no formatter if the return type is `unknown`, as it is for an app without the option. */
export function* readFormatter(
  { formatter, declaration: app }: EntryTypes,
  checker: Checker,
  graph: TypeGraph,
): CheckerQuery<LinkedFormatter[]> {
  const [signature] = formatter ? yield* checker.getSignaturesOfType.gen(formatter, SignatureKind.Call) : []
  if (!signature) return []

  const returned = yield* signature.getReturnType.gen()
  const result = (yield* checker.getAwaitedType.gen(returned)) ?? returned
  if (result.flags & TypeFlags.AnyOrUnknown) return []

  const declaration = signature.declaration?.resolve()
  const location = declaration && isUserFile(declaration.getSourceFile().fileName) ? declaration : app
  const candidates = yield* readCandidates(declaration, location, result, checker, graph)
  return [{ result: graph.link(result), candidates, losses: [], location }]
}

/** Returns the shape of the body. Reports an error, and returns undefined, if JSON cannot carry the type. */
export function buildFailureBody(
  { result, location }: LinkedFormatter,
  { analysis, builder }: { analysis: TypeAnalysis; builder: ShapeBuilder },
  report: DeriveReport,
): Shape | undefined {
  const error = analysis.findError(result, 'result')
  if (!error) return builder.buildShape(result, 'result')

  const isWhole = error.path === ''
  const fix = isWhole
    ? 'Return plain data. ctx.setStatus and ctx.setHeader change the rest of the response.'
    : error.fix
  report.error(location, `formatFailure must return JSON, but result${error.path} is ${error.description}.`, fix)
  return undefined
}
