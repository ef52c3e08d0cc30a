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
import { isClassMember, isReachable } from './members.ts'
import { isBuiltIn, isDeclaredInLibrary, isUserFile } from './places.ts'
import type { DeriveReport } from './report.ts'
import type { CheckerQuery } from './type-graph.ts'
import { unresolvedForm } from './unresolved.ts'

/** A function in a tree, before its signatures are read. */
export interface FoundFunction extends TreePosition {
  signatures: readonly CheckerSignature[]
}

export interface TreePosition {
  path: string[]
  /** Where the value was put into the tree. */
  declaration: Node
  /** Inside an imported library that was mounted whole. */
  inLibrary: boolean
  mayBeMissing: boolean
}

interface TreeWalkState {
  checker: Checker
  report: DeriveReport
  /** The objects above this one, by type id. A library may hold itself. */
  ancestors: number[]
  /**
   * A module also exports things that nobody meant to mount, such as a database. So below one, only what is plainly
   * a tree is entered: an object literal, a namespace or a group.
   */
  inModule: boolean
}

/** What the checker says of one value in a tree. */
interface TreeValue {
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
  { path, declaration }: Pick<TreePosition, 'path' | 'declaration'>,
  checker: Checker,
  report: DeriveReport,
): CheckerQuery<FoundFunction[]> {
  return walk(
    tree,
    { path, declaration, inLibrary: false, mayBeMissing: false },
    { checker, report, ancestors: [], inModule: false },
  )
}

function* walk(declaredType: Type, position: TreePosition, state: TreeWalkState): CheckerQuery<FoundFunction[]> {
  if (declaredType.flags & TypeFlags.Any) return reportAnyType(declaredType, position, state)

  const type = declaredType.isUnionType() ? yield* declaredType.getNonNullableType.gen() : declaredType
  const current = type === declaredType ? position : { ...position, mayBeMissing: true }
  if (!(type.flags & TypeFlags.StructuredType) || state.ancestors.includes(type.id)) return []

  // Most values are the user's own functions, of which no more need be asked.
  const signatures = yield* type.getCallSignatures.gen()
  if (signatures[0]?.declaration && isUserFile(signatures[0].declaration.path)) return [{ ...current, signatures }]

  const value = yield* readValue(type)
  if (isFunction(value, position, state)) return [{ ...current, signatures: value.signatures }]

  const grouped = value.properties.find(({ name }) => name === '~kingpost.group')
  if (grouped)
    return yield* walk(yield* state.checker.getTypeOfSymbol.gen(grouped), current, { ...state, inModule: false })
  if (!isTree(value, state)) return []

  const rejection = yield* findTreeError(value, state)
  if (!rejection) return yield* walkMembers(value, current, state)

  state.report.error(position.declaration, `${formatPath(position)} is ${rejection.description}.`, rejection.fix)
  return []
}

function* readValue(type: Type): CheckerQuery<TreeValue> {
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

function isFunction(
  { signatures, symbol, flags, properties }: TreeValue,
  position: TreePosition,
  { inModule }: TreeWalkState,
): boolean {
  if (signatures.length === 0) return false
  if (position.inLibrary || !isDeclaredInLibrary(symbol)) return true

  // Some database clients can be called, and so can lodash, which is mounted for its methods.
  const isClient = inModule && (flags & SymbolFlags.Interface) !== 0 && properties.length > 0
  return !isClient && properties.filter(isMethod).length <= 2
}

function isTree({ symbol, flags, isModule }: TreeValue, { inModule }: TreeWalkState): boolean {
  if (isModule) return true
  if (inModule) return (flags & SymbolFlags.ObjectLiteral) !== 0
  // The methods of an array or a date are nobody's API.
  return !symbol || !isBuiltIn(symbol) || symbol.declarations.some(({ path }) => path.includes('/@types/node/'))
}

function* findTreeError(
  { type, symbol, flags, properties, isClass }: TreeValue,
  { inModule }: TreeWalkState,
): CheckerQuery<{ description: string; fix: string } | undefined> {
  if (isClass && !properties.some(isMethod))
    return { description: 'a class', fix: `Mount an instance of it: new ${symbol?.name}().` }
  if (inModule || isDeclaredInLibrary(symbol) || flags & SymbolFlags.Enum) return undefined
  if ((yield* type.getIndexInfos.gen()).length === 0) return undefined

  return {
    description: 'a record, so the checker cannot see which functions it holds',
    fix: 'Remove its type annotation, or use satisfies.',
  }
}

function* walkMembers(
  { type, symbol, flags, properties, isModule }: TreeValue,
  position: TreePosition,
  state: TreeWalkState,
): CheckerQuery<FoundFunction[]> {
  const inLibrary = position.inLibrary || isDeclaredInLibrary(symbol)
  const childState = {
    ...state,
    ancestors: [...state.ancestors, type.id],
    inModule: state.inModule || isModule || inLibrary,
  }
  const members = properties.filter((member) => isReachable(member, inLibrary, flags))
  const types = members.length > 0 ? yield* state.checker.getTypeOfSymbol.gen(members) : []

  const found = yield* all(
    ...members.map((member, index) => {
      const memberType = types[index] as Type
      const inner = {
        path: [...position.path, member.name],
        declaration: member.declarations[0]?.resolve() ?? position.declaration,
        inLibrary,
        mayBeMissing: position.mayBeMissing || inLibrary,
      }
      if (isClassMember(member, flags)) return walkClassMember(memberType, member, inner)
      return isModule && member.name === 'default'
        ? walkDefault(memberType, inner, childState)
        : walk(memberType, inner, childState)
    }),
  )
  return found.flat()
}

/** An instance gives its methods. What it holds in its fields, such as a connection, stays out of reach. */
function* walkClassMember(type: Type, member: CheckerSymbol, position: TreePosition): CheckerQuery<FoundFunction[]> {
  const found = yield* findOwnFunction(type, position)
  if (position.inLibrary || isMethod(member)) return found
  // `sql = connect()` can be called, but it is a package's function, not one that the class defines.
  return found.filter(({ signatures }) =>
    signatures.every(({ declaration }) => !declaration || isUserFile(declaration.path)),
  )
}

function* findOwnFunction(type: Type, position: TreePosition): CheckerQuery<FoundFunction[]> {
  const signatures = type.flags & TypeFlags.Any ? [] : yield* type.getCallSignatures.gen()
  return signatures.length > 0 ? [{ ...position, signatures }] : []
}

/** A default export that is an object stands for its module. In a package it only repeats the named exports. */
function* walkDefault(type: Type, position: TreePosition, state: TreeWalkState): CheckerQuery<FoundFunction[]> {
  const found = yield* findOwnFunction(type, position)
  if (found.length > 0 || position.inLibrary) return found
  return yield* walk(type, { ...position, path: position.path.slice(0, -1) }, state)
}

function reportAnyType(type: Type, position: TreePosition, { report, inModule }: TreeWalkState): [] {
  const fix = type.isErrorType() ? unresolvedForm.fix : 'Give it a type.'
  const description = type.isErrorType() ? unresolvedForm.description : 'the type any'

  if (!inModule)
    report.error(
      position.declaration,
      `${formatPath(position)} has ${description}, so its functions cannot be checked.`,
      fix,
    )
  else if (type.isErrorType())
    report.warn(position.declaration, `${formatPath(position)} is not served: it has ${description}.`)
  return []
}

function isMethod({ flags }: CheckerSymbol): boolean {
  return (flags & SymbolFlags.Method) !== 0
}

function formatPath({ path }: TreePosition): string {
  return path.join('.') || 'api'
}
