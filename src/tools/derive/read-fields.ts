// Reads the data fields of an object type. An instance of a class has one form as an input and another as a result.
import { all, type Symbol as CheckerSymbol, SymbolFlags, type Type, TypeFlags } from 'typescript/sync'
import type { ObjectShape, Property } from '../../contract/shape.ts'
import { isBrand } from './brands.ts'
import { aFunction } from './built-ins.ts'
import { docsOfSymbol } from './docs.ts'
import { findLooseView } from './inferred/loose-types.ts'
import { readInputClass } from './input-classes.ts'
import {
  findClassDeclarations,
  hasHiddenName,
  hasInitializer,
  isClassAccessor,
  isExcludedFromResults,
  isFilledByOthers,
  isMethod,
  isPublicMember,
  type ObjectMembers,
} from './object-members.ts'
import { isBuiltIn, isDeclaredInLibrary, isUserFile } from './places.ts'
import { type Asking, type Form, type Opaque, opaque, type Reading } from './type-graph.ts'
import { suggestWireType } from './wire-types.ts'

interface Field {
  member: CheckerSymbol
  property: Property
}

/** Returns the form of an input. Where a result has another form, it is set on the node. */
export function* readFields(object: ObjectMembers, reading: Reading): Asking<Form> {
  const { symbol, members } = object
  const { node } = reading
  const isClass = symbol !== undefined && (symbol.flags & SymbolFlags.Class) !== 0
  const method = members.find((member) => isMethod(member) && !(member.flags & SymbolFlags.Optional))

  const refusal = isClass || method ? refuseInstance(object, method) : undefined
  if (refusal) return refusal

  const fields = yield* readDataFields(object, reading)
  const input = toObjectShape(
    object,
    fields.map(({ property }) => property),
    reading,
  )
  const result = { ...input, properties: toResultProperties(fields) }
  const isSame = JSON.stringify(input) === JSON.stringify(result)
  if (!isClass && !method && isSame) return input

  const isEmpty = fields.length === 0 && !input.indexes
  if (isEmpty) return isClass ? refuseClass(symbol, 'which has no public data fields') : refuseMethod(object, method)

  node.resultForm = result
  if (!isClass) return method ? refuseMethod(object, method) : input

  const inputClass = yield* readInputClass(symbol, object, reading)
  if (typeof inputClass === 'string') return refuseClass(symbol, inputClass)

  node.inputClass = inputClass
  // The constructor fills in the default of a field that the caller leaves out.
  const properties = fields.map(({ member, property }) =>
    hasInitializer(member) ? { ...property, optional: true as const } : property,
  )
  return { ...input, properties }
}

/** The form of an object's fields as a result, whatever else the object is. It is for what a `toJSON` returns. */
export function* readResultFields(object: ObjectMembers, reading: Reading): Asking<ObjectShape> {
  return toObjectShape(object, toResultProperties(yield* readDataFields(object, reading)), reading)
}

function* readDataFields(
  { type, members }: ObjectMembers,
  { checker, isStrict, link, node }: Reading,
): Asking<Field[]> {
  const named = members.filter((member) => !hasHiddenName(member) && !isBrand(member, type.isIntersectionType()))
  node.privateFields = named
    .filter((member) => !isPublicMember(member) || isExcludedFromResults(member))
    .map(({ name }) => name)

  const visible = named.filter((member) => isPublicMember(member) && !isClassAccessor(member) && !isBehaviour(member))
  const types = visible.length > 0 ? yield* checker.getTypeOfSymbol.gen(visible) : []
  const ofClass = visible.flatMap((member, index) => (findClassDeclarations(member).length > 0 ? [index] : []))
  const areData = yield* all(...ofClass.map((index) => isData(visible[index] as CheckerSymbol, types[index] as Type)))
  const skipped = new Set(ofClass.filter((_, at) => !areData[at]))

  return visible.flatMap((member, index): Field[] => {
    if (skipped.has(index)) return []

    const [place] = member.declarations
    if (place) node.places.set(`.${member.name}`, place)
    const property = {
      name: member.name,
      shape: link(types[index] as Type, place, isStrict ? undefined : findLooseView(place)),
      ...(member.flags & SymbolFlags.Optional && { optional: true as const }),
      ...docsOfSymbol(member),
    }
    return [{ member, property }]
  })
}

/** An interface's optional method stays in the type, so that the user is warned that no caller can give it. */
function isBehaviour(member: CheckerSymbol): boolean {
  return isMethod(member) && (!(member.flags & SymbolFlags.Optional) || findClassDeclarations(member).length > 0)
}

/** A class's field is not data if it holds a function, or a relation that an ORM loads lazily: `posts!: Promise<Post[]>`. */
function* isData(member: CheckerSymbol, type: Type): Asking<boolean> {
  if (!(type.flags & TypeFlags.StructuredType) || type.flags & TypeFlags.Boolean) return true

  const present = type.isUnionType() ? yield* type.getNonNullableType.gen() : type
  const [signatures, symbol] = yield* all(present.getCallSignatures.gen(), present.getSymbol.gen())
  return signatures.length === 0 && !(symbol?.name === 'Promise' && isFilledByOthers(member))
}

function toResultProperties(fields: Field[]): Property[] {
  // Mongoose adds `__v` to the types of `lean()` and `toObject()`, which keep the fields that `select` leaves out.
  const isLeanDocument = fields.some(
    ({ member }) => member.name === '__v' && !member.declarations.some(({ path }) => isUserFile(path)),
  )
  return fields
    .filter(({ member }) => !isExcludedFromResults(member))
    .map(({ member, property }) => (isLeanDocument || isFilledByOthers(member) ? allowAbsence(property) : property))
}

export function allowAbsence(property: Property): Property {
  return property.optional ? property : { ...property, optional: true, typedAsRequired: true }
}

function toObjectShape({ indexes }: ObjectMembers, properties: Property[], { link }: Reading): ObjectShape {
  const keyed = indexes.filter(({ keyType }) => !(keyType.flags & TypeFlags.ESSymbolLike))
  const signatures = keyed.map(({ keyType, valueType }) => ({ key: link(keyType), value: link(valueType) }))
  return { kind: 'object', properties, ...(signatures.length > 0 && { indexes: signatures }) }
}

/**
 * Refuses an object that is more than its data, such as a stream or a connection. Deciding this before reading any
 * field keeps a type such as `Request` from pulling in half the platform.
 */
function refuseInstance(object: ObjectMembers, method: CheckerSymbol | undefined): Opaque | undefined {
  const { symbol, members } = object
  const isClass = symbol !== undefined && (symbol.flags & SymbolFlags.Class) !== 0

  if (members.some(({ escapedName }) => escapedName.startsWith('__@iterator')))
    return opaque(`an iterable (${symbol?.name ?? 'unnamed'})`, 'Use an array, or an async generator for a stream.')
  if (members.some((member) => member.name === 'then' && isMethod(member)))
    return opaque('a promise, or a query that has not run', 'Await it, and use its value.')

  const inherited = members.filter(isBuiltIn)
  if (isClass && inherited.some(({ name }) => name === 'stack'))
    return opaque(`an Error (${symbol.name})`, 'Return fail(code) in its place, or a plain object.')
  if (isClass)
    return inherited.length > 0 || isBuiltIn(symbol) ? refuseClass(symbol, 'which is more than data') : undefined

  const hasOwnData = members.some(
    (member) => !isMethod(member) && (!isDeclaredInLibrary(member) || findClassDeclarations(member).length > 0),
  )
  return hasOwnData && !inherited.some(isMethod) ? undefined : refuseMethod(object, method)
}

function refuseClass(symbol: CheckerSymbol, reason: string): Opaque {
  const fix = `${suggestWireType(symbol)} Or use a plain object type. For a result, a toJSON method is enough.`
  return opaque(`an instance of the class ${symbol.name}, ${reason}`, fix)
}

function refuseMethod({ symbol, members }: ObjectMembers, method: CheckerSymbol | undefined): Opaque {
  const extendsFunction = ['apply', 'call', 'bind'].every((name) => members.some((member) => member.name === name))
  if (extendsFunction) return aFunction
  const holder = symbol && !symbol.name.startsWith('__') ? `of the type ${symbol.name}, which has` : 'an object with'
  return opaque(`${holder} the method ${method?.name}`, aFunction.fix)
}
