import type { Contract, PluginHost } from '../../index.ts'
import { chosenPathOf } from '../protocols/paths.ts'
import {
  type ApiFunction,
  asProperties,
  givesFile,
  loneParameterOf,
  membersOf,
  type Shape,
  type Signature,
  type Types,
  valuesOf,
} from '../protocols/shapes.ts'
import { assignKeys } from './keys.ts'
import { convertLikeGenerators, kebabCase } from './names.ts'
import { type Schema, SchemaWriter } from './schemas.ts'

/** A function of the API, as Arri sees it. */
export interface Procedure {
  target: ApiFunction
  key: string
  method: string
  /** Below the app's base. */
  path: string
  isStream: boolean
  params: Schema | undefined
  /** The field of `params` that holds the only argument, where that could not be `params` itself. */
  loneField: string | undefined
  response: Schema | undefined
  /** The result goes out as the field `value` of the response. */
  isWrapped: boolean
}

export function proceduresOf(app: PluginHost, prefix: string): { procedures: Procedure[]; warnings: string[] } {
  // As plain JSON, so that what is shared in it does not depend on whether it came from the cache.
  const { functions, types }: Contract = JSON.parse(JSON.stringify(app.contract))
  const writer = new SchemaWriter(types)
  const served = functions.filter((each) => !givesFile(each, types)).map(({ name }) => name)
  const keys = assignKeys(served, writer.warnings)

  const procedures = functions.flatMap((target): Procedure[] => {
    const { name, signatures } = target
    const signature = signatures[0] as Signature
    const warn = (text: string): unknown => writer.warnings.add(`${name} ${text}`)

    const key = keys.get(name)
    if (key === undefined) {
      warn('gives a file or a Response, which Arri cannot carry. It is left out.')
      return []
    }
    if (signatures.length > 1) warn('has overloads, which Arri has no form for. Only the first is described.')

    const input = paramsOf(name, signature, types, writer)
    const chosen = app.optionsOf(name)?.method?.toLowerCase() ?? 'post'
    const method = chosen === 'get' && !isFlat(input.params) ? 'post' : chosen
    if (method !== chosen) warn("has input that is not flat, which Arri's GET cannot carry. It is served by POST.")

    const segments = name.split('.')
    const path =
      chosenPathOf(target, app) ?? `/${segments.map((each) => encodeURIComponent(kebabCase(each))).join('/')}`
    const output = responseOf(name, signature.result, types, writer)
    return [{ target, key, method, path: prefix + path || '/', isStream: !!signature.stream, ...input, ...output }]
  })
  return { procedures: normalizeParamsIds(procedures), warnings: [...writer.warnings] }
}

/**
 * The TypeScript generator declares the type `Point3D` as `Point3d`, but refers to params by their unchanged id. So a
 * type that serves as params takes the declared name, wherever it is met.
 */
function normalizeParamsIds(procedures: Procedure[]): Procedure[] {
  const ids = new Set<unknown>(procedures.flatMap(({ params }) => params?.metadata?.id ?? []))
  const replaceId = (key: string, value: unknown): unknown =>
    (key === 'id' || key === 'ref') && ids.has(value) ? convertLikeGenerators(value as string) : value
  const normalize = (schema: Schema | undefined): Schema | undefined =>
    schema && JSON.parse(JSON.stringify(schema, replaceId))

  return procedures.map((each) => ({ ...each, params: normalize(each.params), response: normalize(each.response) }))
}

function paramsOf(
  name: string,
  signature: Signature,
  types: Types,
  writer: SchemaWriter,
): Pick<Procedure, 'params' | 'loneField'> {
  if (signature.parameters.length === 0) return { params: undefined, loneField: undefined }

  const lone = loneParameterOf(signature)
  const isBare = lone && writer.isDefinition(membersOf(lone.shape, types).filter(({ kind }) => kind !== 'undefined'))
  const shape: Shape = isBare ? lone.shape : { kind: 'object', properties: asProperties(signature) }
  return {
    params: writer.define(shape, `${name} params`, `The input of ${name}`),
    loneField: isBare ? undefined : lone?.name,
  }
}

function responseOf(
  name: string,
  result: Shape,
  types: Types,
  writer: SchemaWriter,
): Pick<Procedure, 'response' | 'isWrapped'> {
  if (valuesOf(result, types).length === 0) return { response: undefined, isWrapped: false }

  const members = membersOf(result, types)
  const define = (shape: Shape): Schema => writer.define(shape, `${name} response`, `The response of ${name}`)
  if (writer.isDefinition(members)) return { response: define(result), isWrapped: false }

  // A result is never absent: `undefined` travels as `null`.
  const mayBeUndefined = members.some(({ kind }) => kind === 'undefined')
  const shape: Shape = mayBeUndefined ? { kind: 'union', members: [result, { kind: 'null' }] } : result
  const { properties, optionalProperties, metadata } = define({
    kind: 'object',
    properties: [{ name: 'value', shape }],
  })
  return { response: { properties: optionalProperties ?? properties, metadata }, isWrapped: true }
}

function isFlat(params: Schema | undefined): boolean {
  if (params?.discriminator) return false
  return Object.values({ ...params?.properties, ...params?.optionalProperties }).every((each) => each.type ?? each.enum)
}
