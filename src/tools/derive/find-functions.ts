import type { Node } from 'typescript/ast'
import {
  all,
  type Checker,
  type Signature as CheckerSignature,
  type Symbol as CheckerSymbol,
  ObjectFlags,
  SymbolFlags,
  type Type,
  TypeFlags,
} from 'typescript/sync'
import { isOfClass, isReachable } from './members.ts'
import { isBuiltIn, isDeclaredInLibrary, isUserFile } from './places.ts'
import type { Report } from './report.ts'
import type { Asking } from './type-graph.ts'
import { unresolved } from './unresolved.ts'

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

/** What the checker says of one value in a tree. */
interface Value {
  type: Type
  symbol: CheckerSymbol | undefined
  flags: SymbolFlags
  signatures: readonly CheckerSignature[]
  properties: readonly CheckerSymbol[]
  /** The class itself, not an instance. */
  isClass: boolean
  isModule: boolean
}

export function findFunctions(
  tree: Type,
  { path, declaration }: Pick<Spot, 'path' | 'declaration'>,
  checker: Checker,
  report: Report,
): Asking<Found[]> {
  return walk(
    tree,
    { path, declaration, inLibrary: false, mayBeMissing: false },
    { checker, report, above: [], inModule: false },
  )
}

function* walk(given: Type, spot: Spot, state: Walk): Asking<Found[]> {
  if (given.flags & TypeFlags.Any) return refuseAny(given, spot, state)

  const type = given.isUnionType() ? yield* given.getNonNullableType.gen() : given
  const here = type === given ? spot : { ...spot, mayBeMissing: true }
  if (!(type.flags & TypeFlags.StructuredType) || state.above.includes(type.id)) return []

  // Most values are the user's own functions, of which no more need be asked.
  const signatures = yield* type.getCallSignatures.gen()
  if (signatures[0]?.declaration && isUserFile(signatures[0].declaration.path)) return [{ ...here, signatures }]

  const value = yield* readValue(type)
  if (isFunction(value, spot, state)) return [{ ...here, signatures: value.signatures }]

  const grouped = value.properties.find(({ name }) => name === '~kingpost.group')
  if (grouped)
    return yield* walk(yield* state.checker.getTypeOfSymbol.gen(grouped), here, { ...state, inModule: false })
  if (!isTree(value, state)) return []

  const refusal = yield* refusalOf(value, state)
  if (!refusal) return yield* walkMembers(value, here, state)

  state.report.problem(spot.declaration, `${nameOf(spot)} is ${refusal.what}.`, refusal.fix)
  return []
}

function* readValue(type: Type): Asking<Value> {
  const [signatures, constructs, properties, declared] = yield* all(
    type.getCallSignatures.gen(),
    type.getConstructSignatures.gen(),
    type.getProperties.gen(),
    type.getSymbol.gen(),
  )
  // The symbol of `Readonly<Service>` is that of Readonly, which says nothing of whose object it is.
  const symbol = type.isMappedType() ? undefined : declared
  const flags = symbol?.flags ?? SymbolFlags.None
  // A class may share its name with a namespace, as EventEmitter does. That makes no module of an instance.
  const isInstance =
    type.isObjectType() && (type.objectFlags & (ObjectFlags.ClassOrInterface | ObjectFlags.Reference)) !== 0
  const isClass = constructs.length > 0
  const isModule = (flags & SymbolFlags.ValueModule) !== 0 && !isClass && !isInstance
  return { type, symbol, flags, signatures, properties, isClass, isModule }
}

function isFunction({ signatures, symbol, flags, properties }: Value, spot: Spot, { inModule }: Walk): boolean {
  if (signatures.length === 0) return false
  if (spot.inLibrary || !isDeclaredInLibrary(symbol)) return true

  // Some database clients can be called, and so can lodash, which is mounted for its methods.
  const isClient = inModule && (flags & SymbolFlags.Interface) !== 0 && properties.length > 0
  return !isClient && properties.filter(isMethod).length <= 2
}

function isTree({ symbol, flags, isModule }: Value, { inModule }: Walk): boolean {
  if (isModule) return true
  if (inModule) return (flags & SymbolFlags.ObjectLiteral) !== 0
  // The methods of an array or a date are nobody's API.
  return !symbol || !isBuiltIn(symbol) || symbol.declarations.some(({ path }) => path.includes('/@types/node/'))
}

function* refusalOf(
  { type, symbol, flags, properties, isClass }: Value,
  { inModule }: Walk,
): Asking<{ what: string; fix: string } | undefined> {
  if (isClass && !properties.some(isMethod))
    return { what: 'a class', fix: `Mount an instance of it: new ${symbol?.name}().` }
  if (inModule || isDeclaredInLibrary(symbol) || flags & SymbolFlags.Enum) return undefined
  if ((yield* type.getIndexInfos.gen()).length === 0) return undefined

  return {
    what: 'a record, so the checker cannot see which functions it holds',
    fix: 'Remove its type annotation, or use satisfies.',
  }
}

function* walkMembers({ type, symbol, flags, properties, isModule }: Value, spot: Spot, state: Walk): Asking<Found[]> {
  const inLibrary = spot.inLibrary || isDeclaredInLibrary(symbol)
  const below = { ...state, above: [...state.above, type.id], inModule: state.inModule || isModule || inLibrary }
  const members = properties.filter((member) => isReachable(member, inLibrary, flags))
  const types = members.length > 0 ? yield* state.checker.getTypeOfSymbol.gen(members) : []

  const found = yield* all(
    ...members.map((member, index) => {
      const held = types[index] as Type
      const inner = {
        path: [...spot.path, member.name],
        declaration: member.declarations[0]?.resolve() ?? spot.declaration,
        inLibrary,
        mayBeMissing: spot.mayBeMissing || inLibrary,
      }
      if (isOfClass(member, flags)) return walkClassMember(held, member, inner)
      return isModule && member.name === 'default' ? walkDefault(held, inner, below) : walk(held, inner, below)
    }),
  )
  return found.flat()
}

/** An instance gives its methods. What it holds in its fields, such as a connection, stays out of reach. */
function* walkClassMember(type: Type, member: CheckerSymbol, spot: Spot): Asking<Found[]> {
  const found = yield* functionOnly(type, spot)
  if (spot.inLibrary || isMethod(member)) return found
  // `sql = connect()` can be called, but it is a package's function, not one that the class defines.
  return found.filter(({ signatures }) =>
    signatures.every(({ declaration }) => !declaration || isUserFile(declaration.path)),
  )
}

function* functionOnly(type: Type, spot: Spot): Asking<Found[]> {
  const signatures = type.flags & TypeFlags.Any ? [] : yield* type.getCallSignatures.gen()
  return signatures.length > 0 ? [{ ...spot, signatures }] : []
}

/** A default export that is an object stands for its module. In a package it only repeats the named exports. */
function* walkDefault(type: Type, spot: Spot, state: Walk): Asking<Found[]> {
  const found = yield* functionOnly(type, spot)
  if (found.length > 0 || spot.inLibrary) return found
  return yield* walk(type, { ...spot, path: spot.path.slice(0, -1) }, state)
}

function refuseAny(type: Type, spot: Spot, { report, inModule }: Walk): [] {
  const fix = type.isErrorType() ? unresolved.fix : 'Give it a type.'
  const what = type.isErrorType() ? unresolved.what : 'the type any'

  if (!inModule)
    report.problem(spot.declaration, `${nameOf(spot)} has ${what}, so its functions cannot be checked.`, fix)
  else if (type.isErrorType()) report.warn(spot.declaration, `${nameOf(spot)} is not served: it has ${what}.`)
  return []
}

function isMethod({ flags }: CheckerSymbol): boolean {
  return (flags & SymbolFlags.Method) !== 0
}

function nameOf({ path }: Spot): string {
  return path.join('.') || 'api'
}
