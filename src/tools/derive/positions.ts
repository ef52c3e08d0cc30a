// Finds where each function is defined, so that an editor can jump there from a generated client.
import { dirname, relative, sep } from 'node:path'
import {
  isBindingElement,
  isCallExpression,
  isFunctionDeclaration,
  isIdentifier,
  isMethodDeclaration,
  isPropertyAccessExpression,
  isSourceFile,
  type Node,
  type SourceFile,
  SyntaxKind,
} from 'typescript/ast'
import type { Checker, Symbol as CheckerSymbol } from 'typescript/sync'
import type { SourcePosition, SourcePositions } from '../../contract/source-positions.ts'
import type { Compiler } from './compiler.ts'
import type { FoundFunction } from './find-functions.ts'
import { type FollowedValue, followExpression, followSymbol } from './follow-value.ts'
import { type CheckerQuery, runQueries } from './queries.ts'
import { isUserFile } from './source-locations.ts'

export interface ServedFunction {
  found: FoundFunction
  signatures: { declaration: Node | undefined }[]
}

/** Returns the positions of the functions and of their groups. Paths are relative to the entry's folder. */
export function readPositions(served: ServedFunction[], entry: Node, api: Compiler, checker: Checker): SourcePositions {
  const folder = dirname(entry.getSourceFile().fileName)
  const groups = [...new Map(served.flatMap(({ found }) => listGroups(found)))]
  const groupNodes = runQueries(
    api,
    groups.map(([, members]) => findDefinition(members, checker)),
  )
  const functionNodes = runQueries(
    api,
    served.map((each) => findOverloads(each, checker)),
  )

  // Finding a file's path takes longer than finding a position, and a file has many functions.
  const paths = new Map<SourceFile, string>()
  function locate(node: Node = entry): SourcePosition {
    const source = node.getSourceFile()
    const file = paths.get(source) ?? relative(folder, source.fileName).replaceAll(sep, '/')
    paths.set(source, file)
    return toPosition(node, file)
  }
  return Object.fromEntries([
    ...groups.map(([name], index) => [name, [locate(groupNodes[index])]]),
    ...served.map(({ found }, index) => [found.path.join('.'), functionNodes[index]?.map(locate)]),
  ])
}

/** Lists the name of each group around a function, with the members that lead to that group. */
function listGroups({ path, members }: FoundFunction): [name: string, members: CheckerSymbol[]][] {
  const groups: [string, CheckerSymbol[]][] = []
  let depth = 0

  for (const [index, member] of members.entries()) {
    // A module's default export is a member, but adds nothing to the path.
    if (member.name !== path[depth]) continue

    // A key with dots makes several groups in the client.
    const prefix = path.slice(0, depth++)
    for (const part of member.name.split('.')) {
      prefix.push(part)
      groups.push([prefix.join('.'), members.slice(0, index + 1)])
    }
  }
  return groups.slice(0, -1)
}

/** Returns the declaration to jump to for each signature of a function. */
function* findOverloads({ found, signatures }: ServedFunction, checker: Checker): CheckerQuery<(Node | undefined)[]> {
  const definition = yield* findDefinition(found.members, checker, found)

  return signatures.map(({ declaration }) => {
    if (!declaration || !definition || !isNamedUserFunction(declaration)) return definition
    // A destructured name cannot be followed, but its signature knows the function.
    const isOverload = isNamedUserFunction(definition) && definition.parent === declaration.parent
    return (isOverload && signatures.length > 1) || isBindingElement(definition) ? declaration : definition
  })
}

/**
 * Follows a member to the last declaration in the user's own files. For a member of a library, that is the place where
 * the library is mounted.
 */
function* findDefinition(
  members: CheckerSymbol[],
  checker: Checker,
  found?: FoundFunction,
): CheckerQuery<Node | undefined> {
  if (members.length === 0) return undefined
  let value = yield* followMember(members, checker)

  while (found && value.expression) {
    const wrapped = yield* findWrapped(value.expression, found, checker)
    if (!wrapped) break
    value = yield* followExpression(wrapped, checker, value.declarations)
  }

  const own = value.declarations.filter((node) => isUserFile(node.getSourceFile().fileName))
  const last = own.at(-1)
  if (!last) return yield* findDefinition(members.slice(0, -1), checker)
  // A function may share its name with a type or a namespace, which may be declared after it.
  return own.findLast((node) => !typeKinds.includes(node.kind)) ?? last
}

const typeKinds = [SyntaxKind.InterfaceDeclaration, SyntaxKind.TypeAliasDeclaration]
const typeMemberKinds = [SyntaxKind.MethodSignature, SyntaxKind.PropertySignature]

/** Follows the last member. If its object is annotated with an interface, this looks for the member in the object itself. */
function* followMember(members: CheckerSymbol[], checker: Checker): CheckerQuery<FollowedValue> {
  const member = members.at(-1) as CheckerSymbol
  const isDeclaredByType = member.declarations.every(({ kind }) => typeMemberKinds.includes(kind))
  if (!isDeclaredByType || members.length === 1) return yield* followSymbol(member, checker)

  let owner = (yield* followMember(members.slice(0, -1), checker)).expression
  while (owner) {
    const property = yield* checker.getPropertyOfType.gen(yield* checker.getTypeAtLocation.gen(owner), member.name)
    if (property) return yield* followSymbol(property, checker)

    // The result of `group()` has no such property, but its argument has.
    const inner: Node | undefined = isCallExpression(owner) ? owner.arguments[0] : undefined
    owner = (yield* followExpression(inner, checker)).expression
  }
  return yield* followSymbol(member, checker)
}

/**
 * Returns the function that a call wraps, as in `query(list)` or `list.bind(store)`. The other arguments of a wrapper
 * may be functions too, so the argument must have the served function's signature or name.
 */
function* findWrapped(
  node: Node,
  { signatures, path }: FoundFunction,
  checker: Checker,
): CheckerQuery<Node | undefined> {
  if (!isCallExpression(node)) return undefined
  if (isPropertyAccessExpression(node.expression) && node.expression.name.text === 'bind')
    return node.expression.expression

  const served = signatures[0]?.declaration?.resolve()
  for (const argument of node.arguments) {
    const [signature] = yield* (yield* checker.getTypeAtLocation.gen(argument)).getCallSignatures.gen()
    if (!signature) continue

    const name = isPropertyAccessExpression(argument) ? argument.name : argument
    if (isIdentifier(name) && name.text === path.at(-1)) return argument
    if (signature.declaration?.resolve() === served) return argument
  }
  return undefined
}

function isNamedUserFunction(node: Node): boolean {
  return (isFunctionDeclaration(node) || isMethodDeclaration(node)) && isUserFile(node.getSourceFile().fileName)
}

/** Returns the position of a declaration's name. A declaration with no name, such as a module, gives its start. */
function toPosition(declaration: Node, file: string): SourcePosition {
  const source = declaration.getSourceFile()
  // JavaScript declares an export by assigning to it, as in `exports.add = ...`.
  const named = (declaration as { left?: Node }).left ?? declaration
  const { name } = named as { name?: Node }
  const start = isSourceFile(declaration) ? 0 : (name ?? declaration).getStart()
  const { line, character } = source.getLineAndCharacterOfPosition(start)
  return { file, line, column: character, length: name ? name.end - start : 0 }
}
