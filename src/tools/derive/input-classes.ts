import { relative } from 'node:path'
import {
  type ClassDeclaration,
  type ConstructorDeclaration,
  getCombinedModifierFlags,
  isIdentifier,
  isParameterPropertyDeclaration,
  SyntaxKind,
} from 'typescript/ast'
import { type Symbol as CheckerSymbol, ModifierFlags } from 'typescript/sync'
import type { InputClass } from '../../contract/contract.ts'
import { hasInitializer, isClassAccessor, isMethod, isPublic, isPublicMember } from './object-members.ts'
import { isUserFile } from './places.ts'
import type { Asking, Reading } from './type-graph.ts'

/** Returns how to make an instance of a class from its public fields. If that is not possible, returns the reason. */
export function* readInputClass(
  symbol: CheckerSymbol,
  members: readonly CheckerSymbol[],
  { checker, folder }: Reading,
): Asking<InputClass | string> {
  const handle = symbol.valueDeclaration
  if (!handle || !isUserFile(handle.path)) return 'which belongs to a package'

  const declaration = handle.resolve() as ClassDeclaration
  const { fileName, isDeclarationFile } = declaration.getSourceFile()
  const flags = getCombinedModifierFlags(declaration)
  if (flags & (ModifierFlags.Abstract | ModifierFlags.Ambient) || isDeclarationFile)
    return 'which is abstract or only declared'
  if (
    declaration.kind !== SyntaxKind.ClassDeclaration ||
    declaration.parent.kind !== SyntaxKind.SourceFile ||
    !declaration.name
  )
    return 'which is not a named class at the top level of a file'

  const state = members.find(
    (member) =>
      (!isPublicMember(member) || member.escapedName.startsWith('__#')) &&
      !isMethod(member) &&
      !isClassAccessor(member) &&
      !hasInitializer(member),
  )
  if (state) return `whose private field ${state.name} no caller can send`

  const [signature] = yield* (yield* checker.getTypeOfSymbol.gen(symbol)).getConstructSignatures.gen()
  const parameters = listFieldParameters(signature?.declaration?.resolve() as ConstructorDeclaration | undefined)
  if (!parameters) return 'whose constructor is private, or needs arguments that are not its public fields'

  return { file: relative(folder, fileName).replaceAll('\\', '/'), name: declaration.name.text, parameters }
}

/** The names in `constructor(public email: string)`. Returns undefined if the constructor needs anything else. */
function listFieldParameters(declaration: ConstructorDeclaration | undefined): string[] | undefined {
  if (declaration?.kind !== SyntaxKind.Constructor) return []
  if (!isPublic(declaration)) return undefined

  const parameters = [...declaration.parameters]
  const firstOther = parameters.findIndex(
    (each) => !isParameterPropertyDeclaration(each, declaration) || !isPublic(each),
  )
  const others = firstOther < 0 ? [] : parameters.splice(firstOther)
  if (others.some((each) => !each.questionToken && !each.initializer && !each.dotDotDotToken)) return undefined

  return parameters.flatMap(({ name }) => (isIdentifier(name) ? [name.text] : []))
}

/** The line that lets a class travel both ways. `toJSON` says that the class already knows its own wire form. */
export function suggestWireType(name: string, hasToJSON = false): string {
  const key = name.charAt(0).toLowerCase() + name.slice(1)
  const codec = hasToJSON
    ? `{ encode: (value) => value.toJSON(), decode: (wire) => new ${name}(wire) }`
    : '{ encode, decode }'
  return `Add wireTypes: { ${key}: wireType(${name}, ${codec}) } to createApp.`
}
