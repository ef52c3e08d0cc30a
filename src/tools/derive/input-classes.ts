import { relative } from 'node:path'
import {
  type ClassDeclaration,
  type ConstructorDeclaration,
  getCombinedModifierFlags,
  isIdentifier,
  isParameterPropertyDeclaration,
  SyntaxKind,
} from 'typescript/ast'
import {
  all,
  type Checker,
  type Signature as CheckerSignature,
  type Symbol as CheckerSymbol,
  ModifierFlags,
  SymbolFlags,
  type Type,
} from 'typescript/sync'
import type { InputClass } from '../../contract/contract.ts'
import {
  hasInitializer,
  isClassAccessor,
  isMethod,
  isPublic,
  isPublicMember,
  type ObjectMembers,
} from './object-members.ts'
import type { CheckerQuery } from './queries.ts'
import { isUserFile } from './source-locations.ts'
import type { TypeReadContext } from './type-graph.ts'

/** Returns how to create an instance of a class from its public fields. If that is not possible, returns the reason. */
export function* readInputClass(
  symbol: CheckerSymbol,
  { type, members }: ObjectMembers,
  { checker, folder }: TypeReadContext,
): CheckerQuery<InputClass | string> {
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
  const constructorNode = signature?.declaration?.resolve() as ConstructorDeclaration | undefined
  const location = { file: relative(folder, fileName).replaceAll('\\', '/'), name: declaration.name.text }

  const parameters = listFieldParameters(constructorNode)
  if (parameters) return { ...location, parameters }
  if (signature && constructorNode && isPublic(constructorNode) && (yield* takesOwnFields(signature, type, checker)))
    return { ...location, parameters: 'fields' }
  return 'whose constructor is private, or needs arguments that are not its public fields'
}

/** Whether a constructor takes the class's fields as one object, as `constructor(fields: Partial<SignUp>)` does. */
function* takesOwnFields(signature: CheckerSignature, instance: Type, checker: Checker): CheckerQuery<boolean> {
  const [parameter, other] = yield* signature.getParameters.gen()
  if (!parameter || other || signature.hasRestParameter) return false

  const type = yield* checker.getTypeOfSymbol.gen(parameter)
  const [wanted, own] = yield* all(type.getProperties.gen(), instance.getProperties.gen())
  // A caller cannot send a method, and may leave out a field that has a default.
  const isAlwaysSent = (name: string): boolean =>
    own.some(
      (member) => member.name === name && !isMethod(member) && !isClassAccessor(member) && !hasInitializer(member),
    )
  return (
    wanted.length > 0 &&
    wanted.every(({ name, flags }) => flags & SymbolFlags.Optional || isAlwaysSent(name)) &&
    (yield* checker.isTypeAssignableTo.gen(instance, type))
  )
}

/**
 * Returns the parameter names of `constructor(public email: string)`, or undefined if the constructor needs other
 * arguments.
 */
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
