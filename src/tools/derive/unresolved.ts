import type { InterfaceDeclaration } from 'typescript/ast'
import { type Checker, type Symbol as CheckerSymbol, SymbolFlags } from 'typescript/sync'
import { createFatalForm } from './constraints.ts'
import { isBuiltIn, isDeclaredInLibrary } from './places.ts'
import type { CheckerQuery, OpaqueForm } from './type-graph.ts'

export const unresolvedForm: OpaqueForm = createFatalForm(
  'a type that the checker could not resolve',
  'Correct the import or the name. If a package has no types, install its @types package or write the type out.',
)

/** The checker drops a base that it cannot resolve, and no error is asked for in a package's declarations. */
export function* extendsUnresolved(symbol: CheckerSymbol, checker: Checker): CheckerQuery<boolean> {
  // The set grows while it is walked.
  const symbols = new Set([symbol])

  for (const each of symbols) {
    if (!(each.flags & SymbolFlags.Interface) || !isDeclaredInLibrary(each) || isBuiltIn(each)) continue

    const clauses = each.declarations.flatMap((handle) => [
      ...((handle.resolve() as InterfaceDeclaration).heritageClauses ?? []),
    ])
    const bases = clauses.flatMap(({ types }) => [...types])

    for (const base of bases.length > 0 ? yield* checker.getTypeAtLocation.gen(bases) : []) {
      if (base.isErrorType()) return true
      symbols.add((yield* base.getSymbol.gen()) ?? each)
    }
  }
  return false
}
