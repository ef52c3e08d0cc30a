import type { Contract, PluginHost } from '../../index.ts'
import { getCustomPath } from '../protocols/paths.ts'
import {
  type ApiFunction,
  type ContractTypes,
  getOnlyParameter,
  listMembers,
  listNonNullMembers,
  returnsFile,
  type Shape,
  type Signature,
  toProperties,
} from '../protocols/shapes.ts'
import { assignKeys } from './keys.ts'
import { convertLikeGenerators, toKebabCase } from './names.ts'
import { type ArriSchema, ArriSchemaWriter } from './schemas.ts'

/** An API function, described as an Arri procedure. */
export interface ArriProcedure {
  target: ApiFunction
  key: string
  method: string
  /** The path, relative to the app's base path. */
  path: string
  isStream: boolean
  params: ArriSchema | undefined
  /** The field of `params` that wraps the only argument, if the argument cannot be `params` itself. */
  wrapperField: string | undefined
  response: ArriSchema | undefined
  /** Whether the result is sent in the `value` field of the response. */
  isWrapped: boolean
}

export function listProcedures(app: PluginHost, prefix: string): { procedures: ArriProcedure[]; warnings: string[] } {
  // Shapes are compared by identity. A JSON copy shares no objects, whether or not the contract came from the cache.
  const { functions, types }: Contract = JSON.parse(JSON.stringify(app.contract))
  const writer = new ArriSchemaWriter(types)
  const served = functions.filter((each) => !returnsFile(each, types)).map(({ name }) => name)
  const keys = assignKeys(served, writer.warnings)

  const procedures = functions.flatMap((target): ArriProcedure[] => {
    const { name, signatures } = target
    const signature = signatures[0] as Signature
    const warn = (text: string): unknown => writer.warnings.add(`${name} ${text}`)

    const key = keys.get(name)
    if (key === undefined) {
      warn('returns a file or a Response, which Arri does not support. The function is left out.')
      return []
    }
    if (signatures.length > 1) warn('has overloads, which Arri does not support. Only the first is described.')

    const input = describeParams(name, signature, types, writer)
    const configuredMethod = app.optionsOf(name)?.method?.toLowerCase() ?? 'post'
    const method = configuredMethod === 'get' && !isFlat(input.params) ? 'post' : configuredMethod
    if (method !== configuredMethod)
      warn('has input that is not flat, which Arri cannot send with GET. The function is served by POST.')

    const segments = name.split('.')
    const path =
      getCustomPath(target, app) ?? `/${segments.map((each) => encodeURIComponent(toKebabCase(each))).join('/')}`
    const output = describeResponse(name, signature.result, types, writer)
    return [{ target, key, method, path: prefix + path || '/', isStream: !!signature.stream, ...input, ...output }]
  })
  return { procedures: normalizeParamsIds(procedures), warnings: [...writer.warnings] }
}

/**
 * The TypeScript generator declares the type `Point3D` as `Point3d`, but refers to params by their unchanged id. So a
 * type that is used as params gets the declared name everywhere.
 */
function normalizeParamsIds(procedures: ArriProcedure[]): ArriProcedure[] {
  const ids = new Set<unknown>(procedures.flatMap(({ params }) => params?.metadata?.id ?? []))
  const replaceId = (key: string, value: unknown): unknown =>
    (key === 'id' || key === 'ref') && ids.has(value) ? convertLikeGenerators(value as string) : value
  const normalize = (schema: ArriSchema | undefined): ArriSchema | undefined =>
    schema && JSON.parse(JSON.stringify(schema, replaceId))

  return procedures.map((each) => ({ ...each, params: normalize(each.params), response: normalize(each.response) }))
}

function describeParams(
  name: string,
  signature: Signature,
  types: ContractTypes,
  writer: ArriSchemaWriter,
): Pick<ArriProcedure, 'params' | 'wrapperField'> {
  if (signature.parameters.length === 0) return { params: undefined, wrapperField: undefined }

  const onlyParameter = getOnlyParameter(signature)
  const isBare =
    onlyParameter &&
    writer.isDefinition(listMembers(onlyParameter.shape, types).filter(({ kind }) => kind !== 'undefined'))
  const shape: Shape = isBare ? onlyParameter.shape : { kind: 'object', properties: toProperties(signature) }
  return {
    params: writer.define(shape, `${name} params`, `The input of ${name}`),
    wrapperField: isBare ? undefined : onlyParameter?.name,
  }
}

function describeResponse(
  name: string,
  result: Shape,
  types: ContractTypes,
  writer: ArriSchemaWriter,
): Pick<ArriProcedure, 'response' | 'isWrapped'> {
  if (listNonNullMembers(result, types).length === 0) return { response: undefined, isWrapped: false }

  const members = listMembers(result, types)
  const define = (shape: Shape): ArriSchema => writer.define(shape, `${name} response`, `The response of ${name}`)
  if (writer.isDefinition(members)) return { response: define(result), isWrapped: false }

  // A result is never absent, because `undefined` is sent as `null`.
  const mayBeUndefined = members.some(({ kind }) => kind === 'undefined')
  const shape: Shape = mayBeUndefined ? { kind: 'union', members: [result, { kind: 'null' }] } : result
  const { properties, optionalProperties, metadata } = define({
    kind: 'object',
    properties: [{ name: 'value', shape }],
  })
  return { response: { properties: optionalProperties ?? properties, metadata }, isWrapped: true }
}

function isFlat(params: ArriSchema | undefined): boolean {
  if (params?.discriminator) return false
  return Object.values({ ...params?.properties, ...params?.optionalProperties }).every((each) => each.type ?? each.enum)
}
