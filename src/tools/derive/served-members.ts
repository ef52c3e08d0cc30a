import { type Node, SyntaxKind } from 'typescript/ast'
import { type Symbol as CheckerSymbol, SymbolFlags } from 'typescript/sync'
import { hasHiddenName, isPublic } from './object-members.ts'
import { isDeclaredInLibrary } from './source-locations.ts'

/** Whether a member of an object in a tree may be served. `ownerFlags` are the flags of that object's symbol. */
export function isReachable(member: CheckerSymbol, inLibrary: boolean, ownerFlags: SymbolFlags): boolean {
  if (hasHiddenName(member) || member.flags & SymbolFlags.Prototype) return false

  const inClass = isClassMember(member, ownerFlags)
  if (!inClass && !(member.flags & SymbolFlags.Method)) return true
  // What a user's class inherits from a package, such as the `emit` of an EventEmitter, is not the user's API.
  if (inClass && !inLibrary && isDeclaredInLibrary(member)) return false

  const nodes = member.declarations.map((handle) => handle.resolve())
  return nodes.every((node) => node !== undefined && isPublic(node) && !(inClass && isInstanceState(node, inLibrary)))
}

/** The checker does not see `Readonly<Service>` or a mixin as a class, but their members are declared in a class. */
export function isClassMember(member: CheckerSymbol, ownerFlags: SymbolFlags): boolean {
  const isClass = (node: Node | undefined): boolean =>
    node?.kind === SyntaxKind.ClassDeclaration ||
    node?.kind === SyntaxKind.ClassExpression ||
    node?.kind === SyntaxKind.Constructor
  return (
    (ownerFlags & SymbolFlags.Class) !== 0 || member.declarations.some((handle) => isClass(handle.resolve()?.parent))
  )
}

/**
 * Whether a member is state. A function that an instance receives, as through its constructor, is a dependency and not
 * a method.
 */
function isInstanceState(node: Node, inLibrary: boolean): boolean {
  const { initializer, right } = node as { initializer?: Node; right?: Node }

  switch (node.kind) {
    case SyntaxKind.Parameter:
    case SyntaxKind.GetAccessor:
    case SyntaxKind.SetAccessor:
      return true
    case SyntaxKind.PropertyDeclaration:
      // A package's declaration files have no initializers, so a missing initializer means nothing there.
      return !inLibrary && !initializer
    case SyntaxKind.BinaryExpression:
      // In JavaScript, `this.send = send` stores a dependency.
      return right?.kind === SyntaxKind.Identifier || right?.kind === SyntaxKind.PropertyAccessExpression
    default:
      return false
  }
}
