import { type InterfaceDeclaration, type Node, SyntaxKind } from 'typescript/ast'
import {
  all,
  type Symbol as CheckerSymbol,
  ElementFlags,
  ObjectFlags,
  type ObjectType,
  type TupleTypeReference,
  type Type,
  TypeFlags,
} from 'typescript/sync'
import type { Shape } from '../../contract/shape.ts'
import { findBuiltIn, functionForm, readBuiltInSubtype } from './built-ins.ts'
import { applyConstraints, constraintPrefix } from './constraints.ts'
import { recordLiteralSources } from './inferred/object-literals.ts'
import { isContextProperty, isKingpostType } from './kingpost-types.ts'
import { isMethod } from './object-members.ts'
import type { CheckerQuery } from './queries.ts'
import { readFields } from './read-fields.ts'
import { findToJSON, readToJSON } from './read-to-json.ts'
import { isUserFile } from './source-locations.ts'
import { createOpaqueForm, type TypeForm, type TypeLink, type TypeReadContext } from './type-graph.ts'
import { readMappedWireType } from './wire-types.ts'

export function* readObject(type: ObjectType, context: TypeReadContext): CheckerQuery<TypeForm> {
  const { checker, link } = context
  if (type.isTupleType()) return yield* readTuple(type, context)

  const symbol = yield* getInstanceSymbol(type)
  const custom = symbol && context.wireTypes.get(symbol.id)
  if (custom) return { kind: 'custom', name: custom.name, wire: link(custom.wire) }

  const builtIn = symbol && findBuiltIn(symbol)
  const isFailure = isKingpostType(symbol, 'failure')
  const isTracked = isKingpostType(symbol, 'tracked')
  if (!builtIn && !isFailure && !isTracked) return yield* readProperties(type, context, symbol)

  const typeArguments = type.isTypeReference() ? yield* checker.getTypeArguments.gen(type) : []
  const argument = (index: number): TypeLink => link(typeArguments[index] as Type)
  if (isTracked) return { kind: 'tracked', value: argument(0) }
  return builtIn ? builtIn(argument) : { kind: 'failure', code: argument(0), data: argument(1), status: argument(2) }
}

/** Whether a member of an intersection is a primitive, a tuple, a built-in type or a class with a wire type. */
export function* isIntersectionBase(type: Type, { wireTypes }: TypeReadContext): CheckerQuery<boolean> {
  if (!type.isObjectType()) return (type.flags & TypeFlags.Primitive) !== 0
  if (type.isTupleType()) return true

  const symbol = yield* getInstanceSymbol(type)
  return symbol !== undefined && (findBuiltIn(symbol) !== undefined || wireTypes.has(symbol.id))
}

/** Reads an object type by its members. `symbol` is the class or interface that the type is an instance of. */
export function* readProperties(type: Type, context: TypeReadContext, symbol?: CheckerSymbol): CheckerQuery<TypeForm> {
  const declared = yield* type.getSymbol.gen()
  const [members, indexes = [], calls = [], constructs = []] = hasOnlyFields(declared)
    ? [yield* type.getProperties.gen()]
    : yield* all(
        type.getProperties.gen(),
        type.getIndexInfos.gen(),
        type.getCallSignatures.gen(),
        type.getConstructSignatures.gen(),
      )
  if (calls.length + constructs.length > 0) return functionForm

  const iterator = members.find(({ escapedName }) => escapedName.startsWith('__@asyncIterator'))
  if (iterator) return yield* readStream(iterator, context)

  if (members.some(isContextProperty)) {
    return {
      ...createOpaqueForm('a Context', 'Make the Context the first parameter. The server fills it in only there.'),
      isFatal: true,
    }
  }

  const object = { type, symbol, members, indexes }
  const wireType = members.some(isMethod) ? yield* readMappedWireType(object, context) : undefined
  if (wireType) return wireType

  const toJSON = findToJSON(members)
  const special =
    (toJSON && (yield* readToJSON(toJSON, object, context))) ?? (yield* readBuiltInSubtype(object, context))
  if (special) return special

  const constraints = members.flatMap(({ name }) =>
    name.startsWith(constraintPrefix) ? [name.slice(constraintPrefix.length)] : [],
  )
  if (constraints.length > 0) return applyConstraints({ kind: 'object', properties: [] }, constraints)

  if (type.isMappedType() && (yield* type.getConstraintType.gen()).flags & TypeFlags.InstantiableNonPrimitive) {
    return createOpaqueForm('a mapped type that depends on a type parameter', 'Serve a function with concrete types.')
  }

  const form = yield* readFields(object, context)
  yield* recordLiteralSources(object, form, context)
  return form
}

/** Whether a type declares only plain fields. For most types, this syntax check saves three of five checker queries. */
function hasOnlyFields(symbol: CheckerSymbol | undefined): boolean {
  const [handle, merged] = symbol?.declarations ?? []
  const isWrittenOut = handle?.kind === SyntaxKind.InterfaceDeclaration || handle?.kind === SyntaxKind.TypeLiteral
  if (!isWrittenOut || merged || !isUserFile(handle.path)) return false

  const { members, heritageClauses } = handle.resolve() as InterfaceDeclaration
  const isField = ({ kind, name }: { kind: SyntaxKind; name?: Node | undefined }): boolean =>
    kind === SyntaxKind.PropertySignature && name?.kind !== SyntaxKind.ComputedPropertyName
  return !heritageClauses && members.every(isField)
}

function* readTuple(type: TupleTypeReference, { checker, link }: TypeReadContext): CheckerQuery<TypeForm> {
  const [{ elementFlags }, types] = yield* all(type.getTarget.gen(), checker.getTypeArguments.gen(type))
  if (elementFlags.some((flags) => flags & ElementFlags.Variadic)) {
    return createOpaqueForm('a tuple that spreads a type parameter', 'Serve a function with concrete types.')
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

/** Reads an async iterable. The type arguments of its iterator are the yielded type and the returned type. */
function* readStream(method: CheckerSymbol, context: TypeReadContext): CheckerQuery<TypeForm> {
  const [signature] = yield* (yield* context.checker.getTypeOfSymbol.gen(method)).getCallSignatures.gen()
  const iterator = signature && (yield* signature.getReturnType.gen())
  const [item, returned] = iterator?.isTypeReference() ? yield* context.checker.getTypeArguments.gen(iterator) : []

  if (!item)
    return createOpaqueForm('an async iterable of values of no known type', 'Declare it as AsyncIterable<Value>.')
  return { kind: 'stream', item: context.link(item), ...(returned && { returned: context.link(returned) }) }
}

/** Returns the class or interface that a type is an instance of. */
function* getInstanceSymbol(type: ObjectType): CheckerQuery<CheckerSymbol | undefined> {
  return type.objectFlags & (ObjectFlags.ClassOrInterface | ObjectFlags.Reference)
    ? yield* type.getSymbol.gen()
    : undefined
}
