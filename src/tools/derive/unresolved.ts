import type { InterfaceDeclaration } from 'typescript/ast'
import { type Checker, type Symbol as CheckerSymbol, SymbolFlags } from 'typescript/sync'
import { createFatalForm } from './constraints.ts'
import type { CheckerQuery } from './queries.ts'
import { isBuiltIn, isDeclaredInLibrary } from './source-locations.ts'
import type { OpaqueForm } from './type-graph.ts'

export const unresolvedForm: OpaqueForm = createFatalForm(
  'a type that TypeScript could not resolve',
  'Correct the import or the name. If a package has no types, install its @types package or write the type out.',
)

/**
 * Whether a package's interface extends an unresolved type. The checker silently drops such a base, and Kingpost does
 * not type-check the declarations of packages.
 */
export function* extendsUnresolved(symbol: CheckerSymbol, checker: Checker): CheckerQuery<boolean> {
  // The loop also visits the symbols that it adds to the set.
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
