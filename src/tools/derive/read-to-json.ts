// An object with a toJSON method is sent as the value that `toJSON()` returns when it is called with no arguments.
import type { ParameterDeclaration } from 'typescript/ast'
import {
  all,
  type Signature as CheckerSignature,
  type Symbol as CheckerSymbol,
  SymbolFlags,
  type Type,
  TypeFlags,
} from 'typescript/sync'
import type { ObjectShape } from '../../contract/shape.ts'
import { findBuiltInBase } from './built-ins.ts'
import { linkCandidates } from './inferred/candidates.ts'
import { isTrivial, startTrace } from './inferred/trace.ts'
import { asInferringFunction, traceFunction } from './inferred/trace-calls.ts'
import { isMethod, isSameDeclaration, type ObjectMembers } from './object-members.ts'
import type { CheckerQuery } from './queries.ts'
import { readDocument, readSubdocumentInput } from './read-document.ts'
import { readResultFields } from './read-fields.ts'
import { isBuiltIn, isDeclaredInLibrary } from './source-locations.ts'
import { createOpaqueForm, type TypeForm, type TypeLink, type TypeReadContext, type TypeView } from './type-graph.ts'
import { suggestWireType } from './wire-types.ts'

/**
 * Returns the `toJSON` member. A `Date`, a `URL` and a `Buffer` have their own wire forms, so their `toJSON` is
 * ignored.
 */
export function findToJSON(members: readonly CheckerSymbol[]): CheckerSymbol | undefined {
  const method = members.find(({ name, flags }) => name === 'toJSON' && !(flags & SymbolFlags.Optional))
  const belongsToBuiltIn =
    method && isBuiltIn(method) && members.some(({ name }) => /^(getTime|href|readUInt8)$/.test(name))
  return belongsToBuiltIn ? undefined : method
}

/**
 * Sets the node's result form, and returns its input form, which is usually an error. Returns undefined if `method` is
 * not callable.
 */
export function* readToJSON(
  method: CheckerSymbol,
  object: ObjectMembers,
  context: TypeReadContext,
): CheckerQuery<TypeForm | undefined> {
  const signatures = yield* (yield* context.checker.getTypeOfSymbol.gen(method)).getCallSignatures.gen()
  const signature = signatures.find(takesNoArguments) ?? signatures[0]
  if (!signature) return undefined

  const json = yield* readReturnType(signature, context)
  context.node.resultForm = { kind: 'toJSON', wire: yield* linkWire(json, method, object, context) }
  if (!(yield* mayReturnItself(json, method))) yield* recordReturnedSources(signature, context)

  const subdocument = yield* readSubdocumentInput(object, context)
  if (subdocument) return subdocument

  const description = `an instance${object.symbol ? ` of ${object.symbol.name}` : ''} that has a toJSON method, but cannot be created from JSON`
  if (isDocument(method, object))
    return createOpaqueForm(
      description,
      "Serve a function that takes the document's id and loads it, and leave this one out of api.",
    )
  if (!object.symbol) return createOpaqueForm(description, 'Take a plain object type.')
  return createOpaqueForm(
    description,
    `${suggestWireType(object.symbol, (json.flags & TypeFlags.Primitive) !== 0)} Or take a plain type.`,
  )
}

/** The checker may infer too narrow a type for `toJSON`, as it may for a served function. */
function* recordReturnedSources(signature: CheckerSignature, context: TypeReadContext): CheckerQuery<void> {
  const declaration = asInferringFunction(signature.declaration?.resolve())
  const sources = declaration ? yield* traceFunction(declaration, startTrace(context.checker)) : []
  if (!isTrivial(sources)) context.node.alternatives = yield* linkCandidates(sources, context)
}

/** An ORM's document has the user's fields and the ORM's `toJSON`. */
function isDocument(toJSON: CheckerSymbol, { members }: ObjectMembers): boolean {
  return isDeclaredInLibrary(toJSON) && members.some((member) => !isDeclaredInLibrary(member) && !isMethod(member))
}

/** An overload with a `this` parameter is for special cases, such as Mongoose's populated documents. See `readDocument`. */
function takesNoArguments({ declaration, thisParameter }: CheckerSignature): boolean {
  const { parameters = [] } = (declaration?.resolve() ?? {}) as { parameters?: readonly ParameterDeclaration[] }
  return (
    !thisParameter && [...parameters].every((each) => each.questionToken ?? each.initializer ?? each.dotDotDotToken)
  )
}

/** In a call with no arguments, a type parameter takes its default, as in `toJSON<T = Row>(): FlattenMaps<T>`. */
function* readReturnType(signature: CheckerSignature, { checker }: TypeReadContext): CheckerQuery<Type> {
  const [returned, typeParameters] = yield* all(signature.getReturnType.gen(), signature.getTypeParameters.gen())
  if (typeParameters.length === 0) return returned

  // The checker's API cannot instantiate a type, so a mapped type is read as the type that it maps.
  const [mapped] = returned.isMappedType() ? yield* returned.getAliasTypeArguments.gen() : [returned]
  const parameter = typeParameters.find(({ id }) => id === mapped?.id)
  if (!parameter) return returned

  const [fallback, constraint] = yield* all(parameter.getDefault.gen(), checker.getBaseConstraintOfType.gen(parameter))
  return fallback ?? constraint ?? returned
}

function* linkWire(
  json: Type,
  method: CheckerSymbol,
  object: ObjectMembers,
  context: TypeReadContext,
): CheckerQuery<TypeLink> {
  const isOpen = (json.flags & TypeFlags.AnyOrUnknown) !== 0
  const isClass = ((object.symbol?.flags ?? 0) & SymbolFlags.Class) !== 0
  const isObject = json.isObjectType() || json.isIntersectionType()

  if (isDocument(method, object) && (isOpen ? !isClass : isObject && !(yield* isList(json)))) {
    const view: TypeView = { name: `of ${object.type.id}`, read: (inner) => readDocument(object, inner) }
    return context.link(json, undefined, view)
  }

  return yield* linkReturned(json, method, context)
}

/** Mongoose types the inner arrays of `[[Number]]` as subdocuments that are mapped from an array. */
function* isList(type: Type): CheckerQuery<boolean> {
  return findBuiltInBase(yield* type.getProperties.gen()) === 'Array'
}

/** `toJSON() { return { ...this } }` is typed as returning `this`, whose toJSON must not be called again. */
function* linkReturned(json: Type, method: CheckerSymbol, context: TypeReadContext): CheckerQuery<TypeLink> {
  if (!json.isUnionType())
    return context.link(json, undefined, (yield* hasMember(json, method)) ? fieldsView : undefined)

  if (!(yield* mayReturnItself(json, method))) return context.link(json)

  const members = yield* json.getTypes.gen()

  return context.link(json, undefined, {
    name: 'fields',
    *read(inner) {
      return { kind: 'union', members: yield* all(...members.map((member) => linkReturned(member, method, inner))) }
    },
  })
}

function* mayReturnItself(json: Type, toJSON: CheckerSymbol): CheckerQuery<boolean> {
  const members = json.isUnionType() ? yield* json.getTypes.gen() : [json]
  return (yield* all(...members.map((member) => hasMember(member, toJSON)))).includes(true)
}

function* hasMember(type: Type, wanted: CheckerSymbol): CheckerQuery<boolean> {
  if (!type.isObjectType() && !type.isIntersectionType()) return false

  const members = (yield* all(...(yield* listIntersectionMembers(type)).map((part) => part.getProperties.gen()))).flat()
  return members.some((member) => member.name === wanted.name && isSameDeclaration(member, wanted))
}

function* listIntersectionMembers(type: Type): CheckerQuery<readonly Type[]> {
  return type.isIntersectionType() ? yield* type.getTypes.gen() : [type]
}

const fieldsView: TypeView = { name: 'fields', read: readSpreadFields }

/**
 * `{ ...this, password: undefined }` is typed as an intersection, but a later field replaces an earlier field of the
 * same name.
 */
function* readSpreadFields(context: TypeReadContext): CheckerQuery<ObjectShape> {
  const { type } = context.node
  const parts = yield* listIntersectionMembers(type)
  const members = (yield* all(...parts.map((part) => part.getProperties.gen()))).flat()
  const indexes = (yield* all(...parts.map((part) => part.getIndexInfos.gen()))).flat()

  const latest = new Map(members.map((member) => [member.name, member]))
  return yield* readResultFields({ type, symbol: undefined, members: [...latest.values()], indexes }, context)
}
