// Walks the type of an API tree, and lists the functions in it that may be served.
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
import type { CheckerQuery } from './queries.ts'
import type { DeriveReport } from './report.ts'
import { isClassMember, isReachable } from './served-members.ts'
import { isBuiltIn, isDeclaredInLibrary, isUserFile } from './source-locations.ts'
import { unresolvedForm } from './unresolved.ts'

/** A function in an API tree, before its signatures are read. */
export interface FoundFunction extends TreePosition {
  signatures: readonly CheckerSignature[]
}

export interface TreePosition {
  path: string[]
  /** The members that lead from the root of the tree to the value. */
  members: CheckerSymbol[]
  /** The declaration that puts the value into the tree. */
  declaration: Node
  /** The value is inside an imported library that was mounted as a whole. */
  inLibrary: boolean
  mayBeMissing: boolean
}

interface TreeWalkState {
  checker: Checker
  report: DeriveReport
  /** The type ids of the enclosing objects. They stop the walk when a library contains itself. */
  ancestors: number[]
  /**
   * The value is inside a module. A module also exports values that are not meant to be served, such as a database
   * client. So inside a module, the walk enters only object literals, namespaces and groups.
   */
  inModule: boolean
}

/** The checker's information about one value in a tree. */
interface TreeValue {
  type: Type
  symbol: CheckerSymbol | undefined
  flags: SymbolFlags
  signatures: readonly CheckerSignature[]
  properties: readonly CheckerSymbol[]
  /** The value is a class, not an instance of a class. */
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
    { path, members: [], declaration, inLibrary: false, mayBeMissing: false },
    { checker, report, ancestors: [], inModule: false },
  )
}

function* walk(declaredType: Type, position: TreePosition, state: TreeWalkState): CheckerQuery<FoundFunction[]> {
  if (declaredType.flags & TypeFlags.Any) return reportAnyType(declaredType, position, state)

  const type = declaredType.isUnionType() ? yield* declaredType.getNonNullableType.gen() : declaredType
  const current = type === declaredType ? position : { ...position, mayBeMissing: true }
  if (!(type.flags & TypeFlags.StructuredType) || state.ancestors.includes(type.id)) return []

  // Most values are the user's own functions, which need no further checker queries.
  const signatures = yield* type.getCallSignatures.gen()
  if (signatures[0]?.declaration && isUserFile(signatures[0].declaration.path)) return [{ ...current, signatures }]

  const value = yield* readValue(type)
  if (isFunction(value, position, state)) return [{ ...current, signatures: value.signatures }]

  if (value.properties.some(({ name }) => name === '~kingpost.app')) return reportApp(position, state)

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
  // The symbol of `Readonly<Service>` is the symbol of `Readonly`, which does not tell who declared the object.
  const symbol = type.isMappedType() ? undefined : declared
  const flags = symbol?.flags ?? SymbolFlags.None
  // A class may share its name with a namespace, as EventEmitter does. An instance of that class is not a module.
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

  // Some database clients are callable, and must not be served. lodash is callable too, but is mounted for its methods.
  const isClient = inModule && (flags & SymbolFlags.Interface) !== 0 && properties.length > 0
  return !isClient && properties.filter(isMethod).length <= 2
}

function isTree({ symbol, flags, isModule }: TreeValue, { inModule }: TreeWalkState): boolean {
  if (isModule) return true
  if (inModule) return (flags & SymbolFlags.ObjectLiteral) !== 0
  // The methods of a built-in type, such as an array or a date, are not served.
  return !symbol || !isBuiltIn(symbol) || symbol.declarations.some(({ path }) => path.includes('/@types/node/'))
}

function* findTreeError(
  { type, symbol, flags, properties, isClass }: TreeValue,
  { inModule }: TreeWalkState,
): CheckerQuery<{ description: string; fix: string } | undefined> {
  if (isClass && !properties.some(isMethod))
    return { description: 'a class', fix: `Serve an instance of the class: new ${symbol?.name}().` }
  if (inModule || isDeclaredInLibrary(symbol) || flags & SymbolFlags.Enum) return undefined
  if ((yield* type.getIndexInfos.gen()).length === 0) return undefined

  return {
    description: 'a record, so its type does not say which functions it holds',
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
        members: [...position.members, member],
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

/** Only the methods of an instance are served. Objects in its fields, such as a connection, are not entered. */
function* walkClassMember(type: Type, member: CheckerSymbol, position: TreePosition): CheckerQuery<FoundFunction[]> {
  const found = yield* findOwnFunction(type, position)
  if (position.inLibrary || isMethod(member)) return found
  // `sql = connect()` is callable, but a package defines that function, so it is not a method of the class.
  return found.filter(({ signatures }) =>
    signatures.every(({ declaration }) => !declaration || isUserFile(declaration.path)),
  )
}

function* findOwnFunction(type: Type, position: TreePosition): CheckerQuery<FoundFunction[]> {
  const signatures = type.flags & TypeFlags.Any ? [] : yield* type.getCallSignatures.gen()
  return signatures.length > 0 ? [{ ...position, signatures }] : []
}

/**
 * The functions of a default-exported object are served as the module's own. In a package, that object only repeats the
 * named exports, so it is skipped.
 */
function* walkDefault(type: Type, position: TreePosition, state: TreeWalkState): CheckerQuery<FoundFunction[]> {
  const found = yield* findOwnFunction(type, position)
  if (found.length > 0 || position.inLibrary) return found
  return yield* walk(type, { ...position, path: position.path.slice(0, -1) }, state)
}

/** An app in a tree is not served, and the functions beside it would be served without its guards. */
function reportApp(position: TreePosition, { report }: TreeWalkState): [] {
  const { path, members, declaration } = position
  // The entry's own default export is checked when the entry runs.
  if (path.length === 0 && members[0]?.name === 'default') return []

  const description = members.at(-1)?.name === 'default' ? 'a module whose default export is an app' : 'an app'
  report.error(
    declaration,
    `${formatPath(position)} is ${description}, but only the default export of the entry is served as an app.`,
    'Make that app the default export of the entry, or mount its functions in a group() that has its guards.',
  )
  return []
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
