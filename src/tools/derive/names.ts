import { type Node, type SourceFile, SyntaxKind, type TypeAliasDeclaration } from 'typescript/ast'
import { type Checker, SymbolFlags, type Type, TypeFlags } from 'typescript/sync'
import type { Documented } from '../../contract/shape.ts'
import { docsOf, docsOfSymbol } from './docs.ts'
import { isBuiltIn, isDeclaredInKingpost, isDeclaredInLibrary } from './places.ts'
import type { TypeNode } from './type-graph.ts'

export interface Name {
  text: string
  docs: Documented
  file: string
}

/** Gives the name that the user knows a type by, if it has one. */
export function createNamer(checker: Checker, userFiles: SourceFile[]): (node: TypeNode) => Name | undefined {
  const aliases = findAliases(checker, userFiles)

  function nameOf({ id, type, namedBy, form }: TypeNode): Name | undefined {
    // A node that Kingpost made from a type is not that type, and must not take its name.
    if (id !== String(type.id)) return undefined

    const alias = aliases.get(type.id)
    const isNamed =
      namedBy && namedBy.flags & (SymbolFlags.TypeAlias | SymbolFlags.Interface | SymbolFlags.Class | SymbolFlags.Enum)
    const isOwn = isNamed && !isBuiltIn(namedBy) && !isDeclaredInKingpost(namedBy, 'server/core/input/constraints')
    if (form.kind === 'variable' || form.kind === 'any' || form.kind === 'unknown') return undefined

    const typeArguments = isOwn ? argumentsOf(type) : []
    if (isOwn && typeArguments.length === 0) {
      return { text: namedBy.name, docs: docsOfSymbol(namedBy), file: namedBy.declarations[0]?.path ?? '' }
    }
    if (alias) return { text: alias.name.text, docs: docsOf(alias), file: alias.getSourceFile().fileName }
    // A package's generic types, such as those behind z.infer, are machinery that its users do not know by name.
    if (!isOwn || isDeclaredInLibrary(namedBy)) return undefined

    const labels = typeArguments.map((each) => labelOf(checker.typeToString(each)))
    if (labels.includes(undefined)) return undefined
    return {
      text: `${namedBy.name}Of${labels.join('And')}`,
      docs: docsOfSymbol(namedBy),
      file: namedBy.declarations[0]?.path ?? '',
    }
  }

  function argumentsOf(type: Type): readonly Type[] {
    if (type.getAliasSymbol()) return type.getAliasTypeArguments()
    if (!type.isTypeReference()) return []
    return checker.getTypeArguments(type).slice(0, type.getTarget().getTypeParameters().length)
  }

  const known = new Map<TypeNode, Name | undefined>()
  return (node) => {
    if (!known.has(node)) known.set(node, nameOf(node))
    return known.get(node)
  }
}

/** `Todo[]` reads as `TodoList`. A type argument that is written out in place has no label. */
function labelOf(typeText: string): string | undefined {
  const words = typeText
    .replaceAll('[]', ' list')
    .split(/[\s<>,|]+/)
    .filter(Boolean)
  if (words.length > 4 || !words.every((word) => /^[\p{L}_$][\p{L}\d_$]*$/u.test(word))) return undefined
  return words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('')
}

/** The checker forgets the name in `type User = z.infer<typeof schema>`, so the user's aliases are looked up by type. */
function findAliases(checker: Checker, userFiles: SourceFile[]): Map<number, TypeAliasDeclaration> {
  const isPlainAlias = (node: Node): node is TypeAliasDeclaration =>
    node.kind === SyntaxKind.TypeAliasDeclaration && !(node as TypeAliasDeclaration).typeParameters

  const declarations = userFiles.flatMap((file) => [...file.statements].filter(isPlainAlias))
  const types = declarations.length > 0 ? checker.getTypeAtLocation(declarations.map(({ name }) => name)) : []
  const aliases = new Map<number, TypeAliasDeclaration>()

  types.forEach((type, index) => {
    // `type Id = string` must not name every string, nor `type When = Date` every date.
    const symbol = type.getSymbol()
    const isShared =
      !(type.flags & TypeFlags.StructuredType) ||
      type.flags & TypeFlags.Boolean ||
      (symbol && symbol.flags & SymbolFlags.Interface && isBuiltIn(symbol))
    if (!isShared && !aliases.has(type.id)) aliases.set(type.id, declarations[index] as TypeAliasDeclaration)
  })
  return aliases
}
