import { type InterfaceDeclaration, type Node, SyntaxKind } from 'typescript/ast'
import {
  all,
  type Symbol as CheckerSymbol,
  ElementFlags,
  ObjectFlags,
  type ObjectType,
  SymbolFlags,
  type TupleTypeReference,
  type Type,
  TypeFlags,
} from 'typescript/sync'
import type { Shape } from '../contract/shape.ts'
import { constrain, rulePrefix } from './constraints.ts'
import { docsOfSymbol } from './docs.ts'
import { isBuiltIn, isDeclaredInKingpost, isOfContext, isUserFile } from './places.ts'
import type { Asking, Form, Link, Opaque, Reading } from './type-graph.ts'

function opaque(what: string, fix: string): Opaque {
  return { kind: 'opaque', what, fix }
}

/** The built-in types that Kingpost knows, each given its type arguments on demand. */
const builtIns = new Map<string, (argument: (index: number) => Link) => Form>([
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
  ['Promise', () => opaque('a promise', 'Await it, and use its value.')],
  ['Error', () => opaque('an Error', 'Return fail(code) in its place, or a plain object.')],
  ['RegExp', () => opaque('a RegExp', 'Use its source, as a string.')],
  ['ArrayBuffer', () => opaque('an ArrayBuffer', 'Use a Uint8Array.')],
  ['String', () => opaque('the wrapper type String', 'Write string.')],
  ['Number', () => opaque('the wrapper type Number', 'Write number.')],
  ['Boolean', () => opaque('the wrapper type Boolean', 'Write boolean.')],
  ['Function', () => aFunction],
])

/** The customary names of a property that only marks a type, and that no value has. */
const brandName = /^_{1,2}(brand|opaque|nominal|flavou?r)_{0,2}$/i

const aFunction = opaque('a function', 'Leave it out of the type, with Omit or Pick, or pass data in its place.')

export function* readObject(type: ObjectType, reading: Reading): Asking<Form> {
  const { checker, link } = reading
  if (type.isTupleType()) return yield* readTuple(type, reading)

  const symbol = yield* instanceSymbolOf(type)
  const custom = symbol && reading.wireTypes.get(symbol.id)
  if (custom) return { kind: 'custom', name: custom.name, wire: link(custom.wire) }

  const builtIn = symbol && builtInOf(symbol)
  const isFailure = symbol?.name === 'Failure' && isDeclaredInKingpost(symbol, 'core/failure')
  const isTracked = symbol?.name === 'Tracked' && isDeclaredInKingpost(symbol, 'core/streams/progress')
  if (!builtIn && !isFailure && !isTracked) return yield* readProperties(type, reading, symbol)

  const typeArguments = type.isTypeReference() ? yield* checker.getTypeArguments.gen(type) : []
  const argument = (index: number): Link => link(typeArguments[index] as Type)
  if (isTracked) return { kind: 'tracked', value: argument(0) }
  return builtIn ? builtIn(argument) : { kind: 'failure', code: argument(0), data: argument(1), status: argument(2) }
}

/** Whether a member of an intersection is something other than a bag of properties. */
export function* isOwnKind(type: Type, { wireTypes }: Reading): Asking<boolean> {
  if (!type.isObjectType()) return (type.flags & TypeFlags.Primitive) !== 0
  if (type.isTupleType()) return true

  const symbol = yield* instanceSymbolOf(type)
  return symbol !== undefined && (builtInOf(symbol) !== undefined || wireTypes.has(symbol.id))
}

export function* readProperties(type: Type, reading: Reading, symbol?: CheckerSymbol): Asking<Form> {
  const { checker, link, node } = reading
  const [everything, indexes = [], calls = [], constructs = []] = hasOnlyFields(yield* type.getSymbol.gen())
    ? [yield* type.getProperties.gen()]
    : yield* all(
        type.getProperties.gen(),
        type.getIndexInfos.gen(),
        type.getCallSignatures.gen(),
        type.getConstructSignatures.gen(),
      )
  if (calls.length + constructs.length > 0) return aFunction

  const iterator = everything.find(({ escapedName }) => escapedName.startsWith('__@asyncIterator'))
  if (iterator) return yield* readStream(iterator, reading)

  const toJSON = everything.find(({ name, flags }) => name === 'toJSON' && !(flags & SymbolFlags.Optional))
  const json = toJSON && (yield* returnTypeOf(toJSON, reading))
  if (json) return { kind: 'toJSON', wire: link(json) }

  const items = indexes.find(({ keyType }) => keyType.flags & TypeFlags.Number)
  if (items && extendsArray(everything, symbol)) return { kind: 'array', items: link(items.valueType) }

  const refusal = refuseInstance(everything, symbol)
  if (refusal) return refusal

  const rules = everything.flatMap(({ name }) => (name.startsWith(rulePrefix) ? [name.slice(rulePrefix.length)] : []))
  if (rules.length > 0) return constrain({ kind: 'object', properties: [] }, rules)

  if (type.isMappedType() && (yield* type.getConstraintType.gen()).flags & TypeFlags.InstantiableNonPrimitive) {
    return opaque('a mapped type that depends on a type parameter', 'Expose a function with concrete types.')
  }

  const symbols = everything.filter(
    (property) => !hasHiddenName(property) && !(type.isIntersectionType() && brandName.test(property.name)),
  )
  const types = symbols.length > 0 ? yield* checker.getTypeOfSymbol.gen(symbols) : []

  const properties = symbols.map((property, index) => {
    if (property.declarations[0]) node.places.set(`.${property.name}`, property.declarations[0])
    const optional = property.flags & SymbolFlags.Optional ? { optional: true as const } : undefined
    return {
      name: property.name,
      shape: link(types[index] as Type, property.declarations[0]),
      ...optional,
      ...docsOfSymbol(property),
    }
  })
  const keyed = indexes.filter(({ keyType }) => !(keyType.flags & TypeFlags.ESSymbolLike))
  const signatures = keyed.map(({ keyType, valueType }) => ({ key: link(keyType), value: link(valueType) }))
  return { kind: 'object', properties, ...(signatures.length > 0 && { indexes: signatures }) }
}

/** The syntax tree is at hand, and for most types it saves three of the five questions to the checker. */
function hasOnlyFields(symbol: CheckerSymbol | undefined): boolean {
  const [handle, merged] = symbol?.declarations ?? []
  const isWrittenOut = handle?.kind === SyntaxKind.InterfaceDeclaration || handle?.kind === SyntaxKind.TypeLiteral
  if (!isWrittenOut || merged || !isUserFile(handle.path)) return false

  const { members, heritageClauses } = handle.resolve() as InterfaceDeclaration
  const isField = ({ kind, name }: { kind: SyntaxKind; name?: Node | undefined }): boolean =>
    kind === SyntaxKind.PropertySignature && name?.kind !== SyntaxKind.ComputedPropertyName
  return !heritageClauses && members.every(isField)
}

/** Symbol keys and `#private` names, which JSON never sees. */
export function hasHiddenName({ escapedName }: CheckerSymbol): boolean {
  return escapedName.startsWith('__@') || escapedName.startsWith('__#')
}

/** `interface Rows extends Array<Row>`. A typed array has no `flatMap`, and no JSON array is an instance of a class. */
function extendsArray(properties: readonly CheckerSymbol[], symbol: CheckerSymbol | undefined): boolean {
  const isInterface = symbol !== undefined && !(symbol.flags & SymbolFlags.Class)
  const isRequiredExtra = (each: CheckerSymbol): boolean => !isBuiltIn(each) && !(each.flags & SymbolFlags.Optional)
  return isInterface && properties.some(({ name }) => name === 'flatMap') && !properties.some(isRequiredExtra)
}

/** Deciding this before looking at any property keeps a type such as `Request` from pulling in half the platform. */
function refuseInstance(properties: readonly CheckerSymbol[], symbol: CheckerSymbol | undefined): Opaque | undefined {
  if (properties.some(isOfContext)) {
    return {
      ...opaque('a Context', 'The server fills it in only as the first parameter. Move it there.'),
      isMistake: true,
    }
  }
  if (symbol && symbol.flags & SymbolFlags.Class) {
    const fix = `Register wireType(${symbol.name}, { encode, decode }) in createApp({ wireTypes }), or use a plain object type. For a result, a toJSON method is enough.`
    return opaque(`an instance of the class ${symbol.name}`, fix)
  }

  const method = properties.find(({ flags }) => flags & SymbolFlags.Method && !(flags & SymbolFlags.Optional))
  if (!method) return undefined
  if (properties.some(({ escapedName }) => escapedName.startsWith('__@iterator'))) {
    return opaque(`an iterable (${symbol?.name ?? 'unnamed'})`, 'Use an array, or an async generator for a stream.')
  }
  return opaque(
    `${symbol && !symbol.name.startsWith('__') ? `of the type ${symbol.name}, which has` : 'an object with'} the method ${method.name}`,
    aFunction.fix,
  )
}

function* readTuple(type: TupleTypeReference, { checker, link }: Reading): Asking<Form> {
  const [{ elementFlags }, types] = yield* all(type.getTarget.gen(), checker.getTypeArguments.gen(type))
  if (elementFlags.some((flags) => flags & ElementFlags.Variadic)) {
    return opaque('a tuple that spreads a type parameter', 'Expose a function with concrete types.')
  }

  const links: Shape[] = types.slice(0, elementFlags.length).map((each) => link(each))
  const restAt = elementFlags.findIndex((flags) => flags & ElementFlags.Rest)
  const elements = links.slice(0, restAt < 0 ? undefined : restAt).map((shape, index) => ({
    shape,
    ...((elementFlags[index] as number) & ElementFlags.Optional && { optional: true as const }),
  }))

  if (restAt < 0) return { kind: 'tuple', elements }
  const trailing = links.slice(restAt + 1)
  return { kind: 'tuple', elements, rest: links[restAt] as Shape, ...(trailing.length > 0 && { trailing }) }
}

/** Whatever it is called, an async iterable's iterator takes the yielded and the returned type as its arguments. */
function* readStream(method: CheckerSymbol, reading: Reading): Asking<Form> {
  const iterator = yield* returnTypeOf(method, reading)
  const [item, returned] = iterator?.isTypeReference() ? yield* reading.checker.getTypeArguments.gen(iterator) : []

  if (!item) return opaque('an async iterable of values of no known type', 'Declare it as AsyncIterable<Value>.')
  return { kind: 'stream', item: reading.link(item), ...(returned && { returned: reading.link(returned) }) }
}

function* returnTypeOf(method: CheckerSymbol, { checker }: Reading): Asking<Type | undefined> {
  const [signature] = yield* (yield* checker.getTypeOfSymbol.gen(method)).getCallSignatures.gen()
  return signature && (yield* signature.getReturnType.gen())
}

/** The class or interface that a type is an instance of. */
function* instanceSymbolOf(type: ObjectType): Asking<CheckerSymbol | undefined> {
  return type.objectFlags & (ObjectFlags.ClassOrInterface | ObjectFlags.Reference)
    ? yield* type.getSymbol.gen()
    : undefined
}

function builtInOf(symbol: CheckerSymbol): ((argument: (index: number) => Link) => Form) | undefined {
  const builtIn = builtIns.get(symbol.name.replace(/^Readonly/, ''))
  return builtIn && isBuiltIn(symbol) ? builtIn : undefined
}
