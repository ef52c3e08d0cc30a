// Reads the data fields of an object type. A class instance has different forms as an input and as a result.
import { all, type Symbol as CheckerSymbol, SymbolFlags, type Type, TypeFlags } from 'typescript/sync'
import type { ObjectShape, Property } from '../../contract/shape.ts'
import { isBrand } from './brands.ts'
import { functionForm } from './built-ins.ts'
import { readSymbolDocs } from './docs.ts'
import { findLooseView } from './inferred/loose-types.ts'
import { readInputClass } from './input-classes.ts'
import {
  findClassDeclarations,
  hasHiddenName,
  hasInitializer,
  isAssignedExternally,
  isClassAccessor,
  isExcludedFromResults,
  isMethod,
  isPublicMember,
  type ObjectMembers,
} from './object-members.ts'
import type { CheckerQuery } from './queries.ts'
import { isBuiltIn, isDeclaredInLibrary, isUserFile } from './source-locations.ts'
import { createOpaqueForm, type OpaqueForm, type TypeForm, type TypeReadContext } from './type-graph.ts'
import { suggestWireType } from './wire-types.ts'

interface DataField {
  member: CheckerSymbol
  property: Property
}

/** Returns the input form. If the result form differs, this function sets it on the node. */
export function* readFields(object: ObjectMembers, context: TypeReadContext): CheckerQuery<TypeForm> {
  const { symbol, members } = object
  const { node } = context
  const isClass = symbol !== undefined && (symbol.flags & SymbolFlags.Class) !== 0
  const method = members.find((member) => isMethod(member) && !(member.flags & SymbolFlags.Optional))

  const rejection = isClass || method ? rejectNonData(object, method) : undefined
  if (rejection) return rejection

  const fields = yield* readDataFields(object, context)
  const input = toObjectShape(
    object,
    fields.map(({ property }) => property),
    context,
  )
  const result = { ...input, properties: toResultProperties(fields) }
  const isSame = input.properties.every((property, index) => property === result.properties[index])
  if (!isClass && !method && isSame) return input

  const isEmpty = fields.length === 0 && !input.indexes
  if (isEmpty) return isClass ? rejectClass(symbol, 'which has no public data fields') : rejectMethod(object, method)

  node.resultForm = result
  if (!isClass) return method ? rejectMethod(object, method) : input

  const inputClass = yield* readInputClass(symbol, object, context)
  if (typeof inputClass === 'string') return rejectClass(symbol, inputClass)

  node.inputClass = inputClass
  // The constructor fills in the default of a field that the caller leaves out.
  const properties = fields.map(({ member, property }) =>
    hasInitializer(member) ? { ...property, optional: true as const } : property,
  )
  return { ...input, properties }
}

/** Returns the result form of an object's data fields, and ignores its methods. This reads what a `toJSON` returns. */
export function* readResultFields(object: ObjectMembers, context: TypeReadContext): CheckerQuery<ObjectShape> {
  return toObjectShape(object, toResultProperties(yield* readDataFields(object, context)), context)
}

function* readDataFields(
  { type, members }: ObjectMembers,
  { checker, isStrict, link, node }: TypeReadContext,
): CheckerQuery<DataField[]> {
  const named = members.filter((member) => !hasHiddenName(member) && !isBrand(member, type.isIntersectionType()))
  node.privateFields = named
    .filter((member) => !isPublicMember(member) || isExcludedFromResults(member))
    .map(({ name }) => name)

  const visible = named.filter(
    (member) => isPublicMember(member) && !isClassAccessor(member) && !isOmittedMethod(member),
  )
  const types = visible.length > 0 ? yield* checker.getTypeOfSymbol.gen(visible) : []
  const classIndexes = visible.flatMap((member, index) => (findClassDeclarations(member).length > 0 ? [index] : []))
  const areData = yield* all(
    ...classIndexes.map((index) => isData(visible[index] as CheckerSymbol, types[index] as Type)),
  )
  const skipped = new Set(classIndexes.filter((_, at) => !areData[at]))

  return visible.flatMap((member, index): DataField[] => {
    if (skipped.has(index)) return []

    const [location] = member.declarations
    if (location) node.propertyDeclarations.set(`.${member.name}`, location)
    const property = {
      name: member.name,
      shape: link(types[index] as Type, location, isStrict ? undefined : findLooseView(location)),
      ...(member.flags & SymbolFlags.Optional && { optional: true as const }),
      ...readSymbolDocs(member),
    }
    return [{ member, property }]
  })
}

/** An interface's optional method is not omitted, so that the user is warned that no caller can send it. */
function isOmittedMethod(member: CheckerSymbol): boolean {
  return isMethod(member) && (!(member.flags & SymbolFlags.Optional) || findClassDeclarations(member).length > 0)
}

/** A class's field is not data if it holds a function, or a relation that an ORM loads lazily: `posts!: Promise<Post[]>`. */
function* isData(member: CheckerSymbol, type: Type): CheckerQuery<boolean> {
  if (!(type.flags & TypeFlags.StructuredType) || type.flags & TypeFlags.Boolean) return true

  const present = type.isUnionType() ? yield* type.getNonNullableType.gen() : type
  const [signatures, symbol] = yield* all(present.getCallSignatures.gen(), present.getSymbol.gen())
  return signatures.length === 0 && !(symbol?.name === 'Promise' && isAssignedExternally(member))
}

function toResultProperties(fields: DataField[]): Property[] {
  // Mongoose adds `__v` to the types of `lean()` and `toObject()`, which keep the fields that `select` leaves out.
  const isLeanDocument = fields.some(
    ({ member }) => member.name === '__v' && !member.declarations.some(({ path }) => isUserFile(path)),
  )
  return fields
    .filter(({ member }) => !isExcludedFromResults(member))
    .map(({ member, property }) => (isLeanDocument || isAssignedExternally(member) ? allowAbsence(property) : property))
}

export function allowAbsence(property: Property): Property {
  return property.optional ? property : { ...property, optional: true, typedAsRequired: true }
}

function toObjectShape({ indexes }: ObjectMembers, properties: Property[], { link }: TypeReadContext): ObjectShape {
  const keyed = indexes.filter(({ keyType }) => !(keyType.flags & TypeFlags.ESSymbolLike))
  const signatures = keyed.map(({ keyType, valueType }) => ({ key: link(keyType), value: link(valueType) }))
  return { kind: 'object', properties, ...(signatures.length > 0 && { indexes: signatures }) }
}

/**
 * Rejects an object that is more than data, such as a stream or a connection. This check runs before any field is read,
 * because the fields of a type such as `Request` lead to a large part of the platform's types.
 */
function rejectNonData(object: ObjectMembers, method: CheckerSymbol | undefined): OpaqueForm | undefined {
  const { symbol, members } = object
  const isClass = symbol !== undefined && (symbol.flags & SymbolFlags.Class) !== 0

  if (members.some(({ escapedName }) => escapedName.startsWith('__@iterator')))
    return createOpaqueForm(
      `an iterable (${symbol?.name ?? 'unnamed'})`,
      'Use an array, or an async generator for a stream.',
    )
  if (members.some((member) => member.name === 'then' && isMethod(member)))
    return createOpaqueForm('a promise, or a query that has not run', 'Await it, and use its value.')

  const inherited = members.filter(isBuiltIn)
  if (isClass && inherited.some(({ name }) => name === 'stack'))
    return createOpaqueForm(`an Error (${symbol.name})`, 'Return fail(code) or a plain object instead.')
  if (isClass)
    return inherited.length > 0 || isBuiltIn(symbol) ? rejectClass(symbol, 'which is not plain data') : undefined

  const hasOwnData = members.some(
    (member) => !isMethod(member) && (!isDeclaredInLibrary(member) || findClassDeclarations(member).length > 0),
  )
  return hasOwnData && !inherited.some(isMethod) ? undefined : rejectMethod(object, method)
}

function rejectClass(symbol: CheckerSymbol, reason: string): OpaqueForm {
  const fix = `${suggestWireType(symbol)} Or use a plain object type. For a result, a toJSON method is enough.`
  return createOpaqueForm(`an instance of the class ${symbol.name}, ${reason}`, fix)
}

function rejectMethod({ symbol, members }: ObjectMembers, method: CheckerSymbol | undefined): OpaqueForm {
  const extendsFunction = ['apply', 'call', 'bind'].every((name) => members.some((member) => member.name === name))
  if (extendsFunction) return functionForm
  const subject = symbol && !symbol.name.startsWith('__') ? `of the type ${symbol.name}, which has` : 'an object with'
  return createOpaqueForm(`${subject} the method ${method?.name}`, functionForm.fix)
}
