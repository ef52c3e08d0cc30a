// Reads the built-in types that have a wire form, such as `Date` and `Map`, and their subclasses and mapped types.
import { type InterfaceDeclaration, SyntaxKind } from 'typescript/ast'
import { type Symbol as CheckerSymbol, SymbolFlags, type Type, TypeFlags } from 'typescript/sync'
import { isBrand } from './brands.ts'
import { hasHiddenName, isMethod, isPublicMember, type ObjectMembers } from './object-members.ts'
import type { CheckerQuery } from './queries.ts'
import { isBuiltIn, isDeclaredInLibrary } from './source-locations.ts'
import { createOpaqueForm, type OpaqueForm, type TypeForm, type TypeLink, type TypeReadContext } from './type-graph.ts'

export const functionForm: OpaqueForm = createOpaqueForm(
  'a function',
  'Remove the function from the type with Omit or Pick, or send data instead.',
)

/** The form of each supported built-in type. `argument` links a type argument only when the form needs it. */
const builtIns = new Map<string, (argument: (index: number) => TypeLink) => TypeForm>([
  ['Array', (argument) => ({ kind: 'array', items: argument(0) })],
  ['ArrayLike', (argument) => ({ kind: 'array', items: argument(0) })],
  ['Set', (argument) => ({ kind: 'set', items: argument(0) })],
  ['Map', (argument) => ({ kind: 'map', keys: argument(0), values: argument(1) })],
  ['Date', () => ({ kind: 'date' })],
  ['URL', () => ({ kind: 'url' })],
  ['Uint8Array', () => ({ kind: 'bytes' })],
  ['Buffer', () => ({ kind: 'bytes', buffer: true })],
  ['File', () => ({ kind: 'file' })],
  ['Blob', () => ({ kind: 'file' })],
  ['Response', () => ({ kind: 'response' })],
  ['Promise', () => createOpaqueForm('a promise', 'Await it, and use its value.')],
  ['Error', () => createOpaqueForm('an Error', 'Return fail(code) or a plain object instead.')],
  ['RegExp', () => createOpaqueForm('a RegExp', 'Use its source, as a string.')],
  ['ArrayBuffer', () => createOpaqueForm('an ArrayBuffer', 'Use a Uint8Array.')],
  ['String', () => createOpaqueForm('the wrapper type String', 'Write string.')],
  ['Number', () => createOpaqueForm('the wrapper type Number', 'Write number.')],
  ['Boolean', () => createOpaqueForm('the wrapper type Boolean', 'Write boolean.')],
  ['Function', () => functionForm],
])

/**
 * A type derives from a built-in type when it has these members and inherits at least one member from that type. The
 * first match is used.
 */
const identifyingMembers: [builtIn: string, members: string[]][] = [
  ['Array', ['flatMap', 'lastIndexOf']],
  ['Date', ['getTime', 'toISOString']],
  ['Map', ['has', 'size']],
  ['Set', ['has', 'size']],
  ['Buffer', ['readUInt8', 'writeUInt8']],
  ['Uint8Array', ['subarray', 'byteLength']],
  ['URL', ['href', 'searchParams']],
]

export function findBuiltIn(symbol: CheckerSymbol): ((argument: (index: number) => TypeLink) => TypeForm) | undefined {
  const builtIn = builtIns.get(symbol.name.replace(/^Readonly/, ''))
  return builtIn && isBuiltIn(symbol) ? builtIn : undefined
}

/** Reads a type such as `class Rows extends Array<Row>` or `Readonly<Date>` as its built-in base type. */
export function* readBuiltInSubtype(
  object: ObjectMembers,
  context: TypeReadContext,
): CheckerQuery<TypeForm | undefined> {
  const name = findBuiltInBase(object.members)
  if (!name) return undefined

  const typeArguments = yield* readTypeArguments(name, object, context)
  if (!typeArguments)
    return createOpaqueForm(
      `a mapped form of ${name} that hides the type of its items`,
      `Write Readonly${name}<...> instead.`,
    )
  const form = builtIns.get(name)?.((index) => context.link(typeArguments[index] as Type)) as TypeForm

  // The members that a package's subclass adds are ignored. A served function may rely on members that the user added.
  const added = object.members.filter(
    (member) =>
      member.declarations.length > 0 &&
      !isDeclaredInLibrary(member) &&
      !isBuiltIn(member) &&
      !hasHiddenName(member) &&
      !isBrand(member, true),
  )
  const field = added.find(
    (member) => !isMethod(member) && !(member.flags & SymbolFlags.Accessor) && isPublicMember(member),
  )
  const location = field?.declarations[0]?.resolve()
  if (field && location) {
    const message = `${field.name} is not sent, because its object is sent as a plain ${name}. Return an object with the ${name} and ${field.name} as separate fields.`
    context.node.losses.push({ location, message })
  }

  const required = added.find(({ flags }) => !(flags & SymbolFlags.Optional))
  if (!required) return form

  context.node.resultForm = form
  return createOpaqueForm(
    `a subtype of ${name} with the member ${required.name}, which no caller can send`,
    `Take a plain ${name}, or register a wireType for the class in createApp({ wireTypes }).`,
  )
}

/** Returns the name of the built-in type that an object with these members extends or is mapped from. */
export function findBuiltInBase(members: readonly CheckerSymbol[]): string | undefined {
  const inherited = members.filter(isBuiltIn)
  if (inherited.length === 0) return undefined

  // A subclass may override the identifying members, as Mongoose's Map does.
  return identifyingMembers.find(
    ([builtIn, names]) =>
      names.every((name) => members.some((member) => member.name === name)) &&
      inherited.some((member) => isDeclaredBy(member, builtIn)),
  )?.[0]
}

function isDeclaredBy(member: CheckerSymbol, builtIn: string): boolean {
  return member.declarations.some((handle) => {
    const owner = handle.resolve()?.parent as InterfaceDeclaration | undefined
    const isNamed = owner?.kind === SyntaxKind.InterfaceDeclaration || owner?.kind === SyntaxKind.ClassDeclaration
    return isNamed && owner.name?.text.replace(/^Readonly/, '') === builtIn
  })
}

function* readTypeArguments(
  builtIn: string,
  { type, members, indexes }: ObjectMembers,
  { checker }: TypeReadContext,
): CheckerQuery<readonly Type[] | undefined> {
  if (builtIn === 'Array') {
    const items = indexes.find(({ keyType }) => keyType.flags & TypeFlags.Number)
    return items && [items.valueType]
  }
  if (builtIn !== 'Set' && builtIn !== 'Map') return []

  // The parameters of the `forEach` callback have the types of the values and the keys.
  const forEach = members.find(({ name }) => name === 'forEach')
  const [callback] = forEach ? yield* readParameterTypes(yield* checker.getTypeOfSymbol.gen(forEach)) : []
  const [value, key] = callback ? yield* readParameterTypes(callback) : []
  if (value && key) return builtIn === 'Map' ? [key, value] : [value]

  // A recursive mapped type turns the methods into empty objects, but its type argument is still the original type.
  const [mapped] = yield* type.getAliasTypeArguments.gen()
  const symbol = mapped && (yield* mapped.getSymbol.gen())
  return symbol?.name.endsWith(builtIn) && mapped?.isTypeReference()
    ? yield* checker.getTypeArguments.gen(mapped)
    : undefined

  function* readParameterTypes(method: Type): CheckerQuery<readonly Type[]> {
    const [signature] = yield* method.getCallSignatures.gen()
    return signature ? yield* checker.getTypeOfSymbol.gen(yield* signature.getParameters.gen()) : []
  }
}
