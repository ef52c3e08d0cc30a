import { type Node, type SourceFile, SyntaxKind, type TypeAliasDeclaration } from 'typescript/ast'
import { type Checker, SymbolFlags, type Type, TypeFlags } from 'typescript/sync'
import type { Documented } from '../../contract/shape.ts'
import { readDocs, readSymbolDocs } from './docs.ts'
import { isKingpostType } from './kingpost-types.ts'
import { isBuiltIn, isDeclaredInLibrary } from './source-locations.ts'
import type { TypeNode } from './type-graph.ts'

export interface TypeName {
  text: string
  docs: Documented
  file: string
}

/** Returns a function that finds the name that the user knows a type by, if the type has a name. */
export function createNamer(checker: Checker, userFiles: SourceFile[]): (node: TypeNode) => TypeName | undefined {
  const aliases = findAliases(checker, userFiles)

  function findName({ id, type, nameSymbol, form }: TypeNode): TypeName | undefined {
    // A node that Kingpost derived from a type differs from that type, so it must not take the type's name.
    if (id !== String(type.id)) return undefined

    const alias = aliases.get(type.id)
    const isNamed =
      nameSymbol &&
      nameSymbol.flags & (SymbolFlags.TypeAlias | SymbolFlags.Interface | SymbolFlags.Class | SymbolFlags.Enum)
    const isOwn = isNamed && !isBuiltIn(nameSymbol) && !isKingpostType(nameSymbol, 'constraint')
    if (form.kind === 'variable' || form.kind === 'any' || form.kind === 'unknown') return undefined

    const typeArguments = isOwn ? getTypeArguments(type) : []
    if (isOwn && typeArguments.length === 0) {
      return { text: nameSymbol.name, docs: readSymbolDocs(nameSymbol), file: nameSymbol.declarations[0]?.path ?? '' }
    }
    if (alias) return { text: alias.name.text, docs: readDocs(alias), file: alias.getSourceFile().fileName }
    // A package's generic types, such as the types behind z.infer, are internals whose names the user does not know.
    if (!isOwn || isDeclaredInLibrary(nameSymbol)) return undefined

    const labels = typeArguments.map((each) => toTypeLabel(checker.typeToString(each)))
    if (labels.includes(undefined)) return undefined
    return {
      text: `${nameSymbol.name}Of${labels.join('And')}`,
      docs: readSymbolDocs(nameSymbol),
      file: nameSymbol.declarations[0]?.path ?? '',
    }
  }

  function getTypeArguments(type: Type): readonly Type[] {
    if (type.getAliasSymbol()) return type.getAliasTypeArguments()
    if (!type.isTypeReference()) return []
    return checker.getTypeArguments(type).slice(0, type.getTarget().getTypeParameters().length)
  }

  const cache = new Map<TypeNode, TypeName | undefined>()
  return (node) => {
    if (!cache.has(node)) cache.set(node, findName(node))
    return cache.get(node)
  }
}

/** Turns `Todo[]` into `TodoList`. Returns undefined for an inline type, such as an object literal type. */
function toTypeLabel(typeText: string): string | undefined {
  const words = typeText
    .replaceAll('[]', ' list')
    .split(/[\s<>,|]+/)
    .filter(Boolean)
  if (words.length > 4 || !words.every((word) => /^[\p{L}_$][\p{L}\d_$]*$/u.test(word))) return undefined
  return words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('')
}

/**
 * The checker drops the alias name in `type User = z.infer<typeof schema>`, so the user's aliases are indexed by type
 * id.
 */
function findAliases(checker: Checker, userFiles: SourceFile[]): Map<number, TypeAliasDeclaration> {
  const isPlainAlias = (node: Node): node is TypeAliasDeclaration =>
    node.kind === SyntaxKind.TypeAliasDeclaration && !(node as TypeAliasDeclaration).typeParameters

  const declarations = userFiles.flatMap((file) => [...file.statements].filter(isPlainAlias))
  const types = declarations.length > 0 ? checker.getTypeAtLocation(declarations.map(({ name }) => name)) : []
  const aliases = new Map<number, TypeAliasDeclaration>()

  types.forEach((type, index) => {
    // `type Id = string` must not name every string, and `type When = Date` must not name every date.
    const symbol = type.getSymbol()
    const isShared =
      !(type.flags & TypeFlags.StructuredType) ||
      type.flags & TypeFlags.Boolean ||
      (symbol && symbol.flags & SymbolFlags.Interface && isBuiltIn(symbol))
    if (!isShared && !aliases.has(type.id)) aliases.set(type.id, declarations[index] as TypeAliasDeclaration)
  })
  return aliases
}
