import { type Node, SyntaxKind } from 'typescript/ast'
import {
  all,
  type Checker,
  type Signature as CheckerSignature,
  type Symbol as CheckerSymbol,
  ModifierFlags,
  SymbolFlags,
  type Type,
  TypeFlags,
} from 'typescript/sync'
import { hasTag } from './docs.ts'
import { isBuiltIn, isDeclaredInLibrary } from './places.ts'
import { hasHiddenName } from './read-object.ts'
import { unresolved } from './read-type.ts'
import type { Report } from './report.ts'
import type { Asking } from './type-graph.ts'

/** A function in a tree, before its signatures are read. */
export interface Found extends Spot {
  signatures: readonly CheckerSignature[]
}

export interface Spot {
  path: string[]
  /** Where the value was put into the tree. */
  declaration: Node
  /** Inside an imported library that was mounted whole. */
  inLibrary: boolean
  mayBeMissing: boolean
}

interface Walk {
  checker: Checker
  report: Report
  /** The objects above this one, by type id. A library may hold itself. */
  above: number[]
  /**
   * A module also exports things that nobody meant to mount, such as a database. So below one, only what is plainly
   * a tree is entered: an object literal, a namespace or a group.
   */
  inModule: boolean
}

export function findFunctions(tree: Type, declaration: Node, checker: Checker, report: Report): Asking<Found[]> {
  return walk(
    tree,
    { path: [], declaration, inLibrary: false, mayBeMissing: false },
    { checker, report, above: [], inModule: false },
  )
}

function* walk(given: Type, spot: Spot, state: Walk): Asking<Found[]> {
  if (given.flags & TypeFlags.Any) return refuseAny(given, spot, state)

  const type = given.isUnionType() ? yield* given.getNonNullableType.gen() : given
  const here = type === given ? spot : { ...spot, mayBeMissing: true }
  if (!(type.flags & TypeFlags.StructuredType) || state.above.includes(type.id)) return []

  const [signatures, properties, symbol] = yield* all(
    type.getCallSignatures.gen(),
    type.getProperties.gen(),
    type.getSymbol.gen(),
  )
  // A package such as lodash is a function too, but is mounted for its methods.
  const isToolbox =
    !spot.inLibrary &&
    isDeclaredInLibrary(symbol) &&
    properties.filter(({ flags }) => flags & SymbolFlags.Method).length > 2
  if (signatures.length > 0 && !isToolbox) return [{ ...here, signatures }]

  const grouped = properties.find(({ name }) => name === '~kingpost.group')
  if (grouped)
    return yield* walk(yield* state.checker.getTypeOfSymbol.gen(grouped), here, { ...state, inModule: false })

  const flags = symbol?.flags ?? 0
  const isClass = (yield* type.getConstructSignatures.gen()).length > 0
  const isModule = (flags & SymbolFlags.ValueModule) !== 0 && !isClass

  if (state.inModule && !isModule && !(flags & SymbolFlags.ObjectLiteral)) return []
  if (
    symbol &&
    isBuiltIn(symbol) &&
    !isModule &&
    !symbol.declarations.some(({ path }) => path.includes('/@types/node/'))
  )
    return []
  if (isClass && !properties.some((property) => property.flags & SymbolFlags.Method)) {
    state.report.problem(
      spot.declaration,
      `${nameOf(spot)} is a class.`,
      `Mount an instance of it: new ${symbol?.name}().`,
    )
    return []
  }
  if (
    !state.inModule &&
    !isDeclaredInLibrary(symbol) &&
    (yield* type.getIndexInfos.gen()).length > 0 &&
    !(flags & SymbolFlags.Enum)
  ) {
    state.report.problem(
      spot.declaration,
      `${nameOf(spot)} is a record, so the checker cannot see which functions it holds.`,
      'Remove its type annotation, or use satisfies.',
    )
    return []
  }

  const inLibrary = spot.inLibrary || isDeclaredInLibrary(symbol)
  const below = { ...state, above: [...state.above, type.id], inModule: state.inModule || isModule || inLibrary }
  const members = properties.filter((member) => isReachable(member, inLibrary, (flags & SymbolFlags.Class) !== 0))
  const types = members.length > 0 ? yield* state.checker.getTypeOfSymbol.gen(members) : []

  const found = yield* all(
    ...members.map((member, index) => {
      const mayBeMissing = here.mayBeMissing || inLibrary
      const inner = {
        path: [...spot.path, member.name],
        declaration: member.declarations[0]?.resolve() ?? spot.declaration,
        inLibrary,
        mayBeMissing,
      }
      if (flags & SymbolFlags.Class) return methodOnly(types[index] as Type, inner)
      return isModule && member.name === 'default'
        ? walkDefault(types[index] as Type, inner, below)
        : walk(types[index] as Type, inner, below)
    }),
  )
  return found.flat()
}

/** An instance gives its methods. What it holds in its fields, such as a connection, stays out of reach. */
function* methodOnly(type: Type, spot: Spot): Asking<Found[]> {
  const signatures = type.flags & TypeFlags.Any ? [] : yield* type.getCallSignatures.gen()
  return signatures.length > 0 ? [{ ...spot, signatures }] : []
}

/** A default export that is an object stands for its module. In a package it only repeats the named exports. */
function* walkDefault(type: Type, spot: Spot, state: Walk): Asking<Found[]> {
  const found = yield* methodOnly(type, spot)
  if (found.length > 0 || spot.inLibrary) return found
  return yield* walk(type, { ...spot, path: spot.path.slice(0, -1) }, state)
}

function isReachable(member: CheckerSymbol, inLibrary: boolean, ofClass: boolean): boolean {
  if (hasHiddenName(member) || member.flags & SymbolFlags.Prototype) return false
  if (!ofClass && !(member.flags & SymbolFlags.Method)) return true
  // What a user's class inherits from a package, such as the `emit` of an EventEmitter, is not the user's API.
  if (ofClass && (member.flags & SymbolFlags.Accessor || (!inLibrary && isDeclaredInLibrary(member)))) return false

  return member.declarations.every((handle) => {
    const node = handle.resolve() as (Node & { modifierFlags?: number }) | undefined
    const isHidden = ((node?.modifierFlags ?? 0) & ModifierFlags.NonPublicAccessibilityModifier) !== 0
    // A function that came in through the constructor is a dependency, not a method.
    return (
      node !== undefined && !isHidden && node.kind !== SyntaxKind.Parameter && !hasTag(node, 'private', 'protected')
    )
  })
}

function refuseAny(type: Type, spot: Spot, { report, inModule }: Walk): [] {
  const fix = type.isErrorType() ? unresolved.fix : 'Give it a type.'
  const what = type.isErrorType() ? unresolved.what : 'the type any'

  if (!inModule)
    report.problem(spot.declaration, `${nameOf(spot)} has ${what}, so its functions cannot be checked.`, fix)
  else if (type.isErrorType()) report.warn(spot.declaration, `${nameOf(spot)} is not served: it has ${what}.`)
  return []
}

function nameOf({ path }: Spot): string {
  return path.join('.') || 'api'
}
