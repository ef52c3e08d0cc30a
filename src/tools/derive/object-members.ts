// Questions about the members of an object type. The syntax tree answers them, so the checker is not called.
import { type Node, SyntaxKind } from 'typescript/ast'
import { type Symbol as CheckerSymbol, type IndexInfo, ModifierFlags, SymbolFlags, type Type } from 'typescript/sync'
import { hasTag } from './docs.ts'

/** An object type with its members and index signatures. */
export interface ObjectMembers {
  type: Type
  /** The class or interface that the type is an instance of. */
  symbol: CheckerSymbol | undefined
  members: readonly CheckerSymbol[]
  indexes: readonly IndexInfo[]
}

interface MemberDeclaration extends Node {
  modifierFlags?: ModifierFlags
  modifiers?: readonly Node[]
  postfixToken?: Node
  initializer?: Node
}

/** Whether a member has a symbol key or a `#private` name. JSON contains neither. */
export function hasHiddenName({ escapedName }: CheckerSymbol): boolean {
  return escapedName.startsWith('__@') || escapedName.startsWith('__#')
}

export function isPublic(node: Node): boolean {
  const { modifierFlags = 0 } = node as MemberDeclaration
  return !(modifierFlags & ModifierFlags.NonPublicAccessibilityModifier) && !hasTag(node, 'private', 'protected')
}

export function isPublicMember(member: CheckerSymbol): boolean {
  return findClassDeclarations(member).every(isPublic)
}

/** A mapped type, such as `Omit<User, 'id'>`, turns a method into a property, but keeps its declaration. */
export function isMethod({ flags, declarations }: CheckerSymbol): boolean {
  const isDeclaredAsMethod = ({ kind }: { kind: SyntaxKind }): boolean =>
    kind === SyntaxKind.MethodDeclaration || kind === SyntaxKind.MethodSignature
  return (flags & SymbolFlags.Method) !== 0 || (declarations.length > 0 && declarations.every(isDeclaredAsMethod))
}

/** Returns the declarations of a member that are in a class's body or constructor. */
export function findClassDeclarations({ declarations }: CheckerSymbol): MemberDeclaration[] {
  // This runs six times for each field of each type, and few fields belong to a class.
  if (declarations.every(isPlainProperty)) return []

  return declarations.flatMap((handle) => {
    if (isPlainProperty(handle)) return []

    const node = handle.resolve()
    // JavaScript declares a field by assigning to it: `this.name = name`.
    const isAssigned = node?.kind === SyntaxKind.BinaryExpression && node.getText().startsWith('this')
    return node && (isAssigned || isClassBody(node.parent)) ? [node] : []
  })
}

function isPlainProperty({ kind }: { kind: SyntaxKind }): boolean {
  return kind === SyntaxKind.PropertySignature || kind === SyntaxKind.PropertyAssignment
}

function isClassBody({ kind }: Node): boolean {
  return kind === SyntaxKind.ClassDeclaration || kind === SyntaxKind.ClassExpression || kind === SyntaxKind.Constructor
}

/** A class's getter is not data: it is computed, often from private fields, and `JSON.stringify` omits it too. */
export function isClassAccessor(member: CheckerSymbol): boolean {
  return (
    (member.flags & SymbolFlags.Accessor) !== 0 &&
    findClassDeclarations(member).some(({ kind }) => kind === SyntaxKind.GetAccessor || kind === SyntaxKind.SetAccessor)
  )
}

export function hasInitializer(member: CheckerSymbol): boolean {
  return findClassDeclarations(member).some(({ initializer }) => initializer !== undefined)
}

/** Whether an ORM assigns the field, as with `author!: User`. Such a field is unset unless the query loads it. */
export function isAssignedExternally(member: CheckerSymbol): boolean {
  return findClassDeclarations(member).some(
    (node) =>
      node.kind === SyntaxKind.PropertyDeclaration &&
      !node.initializer &&
      (node.postfixToken?.kind === SyntaxKind.ExclamationToken ||
        node.modifiers?.some(({ kind }) => kind === SyntaxKind.DeclareKeyword || kind === SyntaxKind.Decorator)),
  )
}

/** Whether a decorator hides the field from results: class-transformer's `@Exclude`, or MikroORM's `hidden: true`. */
export function isExcludedFromResults(member: CheckerSymbol): boolean {
  return findClassDeclarations(member).some((node) => {
    const own = listDecorators(node)
    if (own.some((text) => isExcludeDecorator(text) || /^@(\w+\.)?Property\b.*\bhidden:\s*true/s.test(text)))
      return true
    return listDecorators(node.parent).some(isExcludeDecorator) && !own.some((text) => /^@(\w+\.)?Expose\(/.test(text))
  })
}

function isExcludeDecorator(decorator: string): boolean {
  return /^@(\w+\.)?Exclude\(/.test(decorator) && !/toClassOnly:\s*true/.test(decorator)
}

function listDecorators({ modifiers = [] }: MemberDeclaration): string[] {
  return [...modifiers].filter(({ kind }) => kind === SyntaxKind.Decorator).map((decorator) => decorator.getText())
}

export function isSameDeclaration(one: CheckerSymbol, other: CheckerSymbol): boolean {
  return one.declarations[0]?.resolve() === other.declarations[0]?.resolve()
}
