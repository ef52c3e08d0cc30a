import { getItemShapes, isList, isWrittenAsJson } from '../codec/text-shapes.ts'
import type { ContractFunction, RestRoute } from '../contract.ts'
import { listChildShapes, listWireMembers, mayBeAbsent, requiresBody, takesFile, takesOneObject } from '../inspect.ts'
import { jsonType, multipartType } from '../media-types.ts'
import type { NamedTypes, ObjectShape, Property, Shape } from '../shape.ts'
import type { DocumentObject } from './document-metadata.ts'
import type { DocumentSchemas } from './document-schemas.ts'
import { createAnnotations } from './json-schema.ts'
import {
  acceptsNoOtherArguments,
  containsFile,
  getArgumentsShape,
  listArgumentFields,
  requiresFile,
} from './named-arguments.ts'
import { describeBodyParameter } from './openapi-body.ts'

const nestedFileNote = 'Send a nested file as a part that is named by its path, as in pages[0].scan.'

/**
 * Describes the parameters and body of an operation. The server accepts arguments in many forms, so this function picks
 * a form that OpenAPI can express and that the server reads without loss. `pathNames` maps each `:param` of the route
 * to its name in the document's path.
 */
export function describeRequest(
  { signatures, route, kind }: ContractFunction,
  method: string,
  pathNames: Map<string, string>,
  schemas: DocumentSchemas,
  types: NamedTypes,
): { parameters: DocumentObject[]; body?: DocumentObject } {
  const pathFields = [...pathNames.keys()]
  const all = listArgumentFields(signatures, types)
  const fields = all.filter(({ name }) => !pathNames.has(name))
  const argumentsShape = getArgumentsShape(signatures, types, pathFields)
  const indexes = (listWireMembers(argumentsShape, types) as ObjectShape[]).flatMap((each) => each.indexes ?? [])

  const parameters = all.flatMap((field) =>
    pathNames.has(field.name)
      ? [
          {
            name: pathNames.get(field.name),
            ...describePathParameter(field, schemas, types),
            ...describeWildcard(field, route),
          },
        ]
      : [],
  )
  if (fields.length === 0 && indexes.length === 0) return { parameters }

  const isWholeInput = signatures.some((each) => takesOneObject(each, types) && each.parameters[0]?.name === route.body)
  const inBody = method === 'GET' || isWholeInput ? undefined : fields.find(({ name }) => name === route.body)

  // Many tools and proxies drop the body of a DELETE.
  const fitsQuery = !isWholeInput && indexes.length === 0 && fields.every(({ shape }) => isScalar(shape, types))
  if (method === 'GET' || inBody || (method === 'DELETE' && fitsQuery)) {
    const named = fields.filter((field) => field !== inBody && !containsFile(field.shape, types))
    const others = { in: 'query', style: 'form', explode: true, description: 'Each key is a separate query parameter.' }
    return {
      ...(inBody && { body: describeBodyParameter(inBody, route, schemas, types) }),
      parameters: [
        ...parameters,
        ...named.map((field) => describeQueryParameter(field, schemas, types)),
        ...(indexes.length > 0
          ? [{ name: '*', ...others, schema: schemas.writeInput({ kind: 'object', properties: [], indexes }) }]
          : []),
      ],
    }
  }

  const defaultMediaTypes = [
    ...(takesFile(signatures, types) ? [multipartType] : []),
    ...(requiresFile(signatures, types) ? [] : [jsonType]),
  ]
  const needsBody =
    kind !== 'query' &&
    pathFields.length === 0 &&
    signatures.every(
      (each) => takesOneObject(each, types) && each.parameters.every((only) => requiresBody(only, method, types)),
    )
  const body = {
    ...(fields.some(({ shape }) => containsNestedFile(shape, types)) && { description: nestedFileNote }),
    required: needsBody || !acceptsNoOtherArguments(signatures, types, pathFields),
    content: Object.fromEntries(
      (route.accepts ?? defaultMediaTypes).map((type) => [type, { schema: schemas.writeInput(argumentsShape) }]),
    ),
  }
  return { parameters, body }
}

function describePathParameter(field: Property, schemas: DocumentSchemas, types: NamedTypes): DocumentObject {
  const head = { in: 'path', required: true, ...createAnnotations(field) }
  if (isScalar(field.shape, types)) return { ...head, schema: schemas.writeInput(field.shape) }

  // The server does not split a path segment at commas, as OpenAPI's default style would.
  return isReadAsJson(field.shape, types)
    ? { ...head, content: { [jsonType]: { schema: schemas.writeInput(field.shape) } } }
    : { ...head, schema: { type: 'string' } }
}

/** OpenAPI has no parameter that spans segments, so a client escapes the slashes. The server reads both spellings. */
function describeWildcard({ name, description }: Property, { template }: RestRoute): DocumentObject {
  if (!template?.endsWith(`{+${name}}`)) return {}
  return { description: `${description ?? ''} The rest of the path, which may contain slashes.`.trim() }
}

function describeQueryParameter(field: Property, schemas: DocumentSchemas, types: NamedTypes): DocumentObject {
  const members = listWireMembers(field.shape, types)
  const lists = members.filter(isList)
  const objects = members.filter((member) => member.kind === 'object')
  const schema = schemas.writeInput(field.shape)

  // A query string cannot express an empty list, so the server reads a missing list as empty.
  const mayBeEmpty = lists.length === members.length && lists.some(allowsEmptyList)
  const head = { name: field.name, in: 'query', required: !field.optional && !mayBeEmpty, ...createAnnotations(field) }

  const inner = [
    ...lists.flatMap(listItemShapes),
    ...objects.flatMap(({ properties, indexes = [] }) => [
      ...properties.map(({ shape }) => shape),
      ...indexes.map(({ value }) => value),
    ]),
  ]
  const isFlat = inner.every((shape) => isScalar(shape, types))
  if (isFlat && objects.length === 0) return { ...head, schema }

  // A query string cannot express an empty object, so a required object that may be empty does not fit `deepObject`.
  const fitsDeepObject =
    field.optional || objects.every(({ properties }) => properties.some((each) => !mayBeAbsent(each, types)))
  if (isReadAsJson(field.shape, types) && !(isFlat && fitsDeepObject && lists.length === 0))
    return { ...head, content: { [jsonType]: { schema } } }
  return { ...head, style: 'deepObject', explode: true, schema }
}

function isReadAsJson(shape: Shape, types: NamedTypes): boolean {
  const members = listWireMembers(shape, types)
  const nested = members.filter((member) => member.kind === 'object' || isList(member))
  return nested.every((member) => isWrittenAsJson(isList(member) ? '[' : '{', members, types))
}

function isScalar(shape: Shape, types: NamedTypes): boolean {
  return listWireMembers(shape, types).every((each) => each.kind !== 'object' && each.kind !== 'file' && !isList(each))
}

function containsNestedFile(shape: Shape, types: NamedTypes): boolean {
  return listWireMembers(shape, types)
    .flatMap((member) =>
      isList(member) ? listItemShapes(member).flatMap((item) => listWireMembers(item, types)) : [member],
    )
    .some((member) => member.kind !== 'file' && containsFile(member, types))
}

function listItemShapes(list: Shape): Shape[] {
  return list.kind === 'tuple' ? listChildShapes(list) : getItemShapes(list, 0, 1)
}

function allowsEmptyList(list: Shape): boolean {
  if (list.kind === 'tuple') return list.elements.every(({ optional }) => optional) && !list.trailing?.length
  return list.kind !== 'array' || !list.minLength
}
