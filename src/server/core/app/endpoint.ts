import type { SignatureCodec } from '../../../contract/codec/runtime.ts'
import type { DerivedFunction, Signature } from '../../../contract/contract.ts'
import { givesFile, reachable, takesFile, takesOneObject } from '../../../contract/inspect.ts'
import type { NamedTypes } from '../../../contract/shape.ts'
import { StartError } from '../../../contract/start-error.ts'
import type { Call } from '../call/call.ts'
import { type CallHandler, createPipeline } from '../call/pipeline.ts'
import { listObjectParameters, type ObjectParameter } from '../input/loose-fields.ts'
import { type FunctionOptions, functionRules } from '../options/function-options.ts'
import { type Guards, resolveGuards } from '../options/guards.ts'
import { checkOptions, withDefaults } from '../options/option-rules.ts'
import type { Settings } from '../options/settings.ts'
import type { Layout } from '../options/site-options.ts'
import { type Definition, getDefinition, type Handler, isGroup } from './definitions.ts'

/** A function ready to be called: its contract, its codecs, its value and its options, joined. */
export interface Endpoint {
  name: string
  kind: Definition['kind']
  handler: Handler
  /** The function as it was put into the tree, with its marks. */
  mounted: unknown
  /** The object that the function was found on. */
  self: unknown
  overloads: Overload[]
  /** Its own options, over those of the groups around it. */
  options: FunctionOptions
  /** Those that were written on the function itself. */
  ownOptions: FunctionOptions
  guards: Guards
  /** Outermost first, without the app's. */
  layouts: Layout[]
  /** For a page or an action: renders what it gave. */
  present: RenderResult | undefined
  /** Its pipeline, with only the steps that it needs. */
  run: CallHandler
  refusesUnknownFields: boolean
  takesFile: boolean
  /** Its result may be a `File` or a `Response`. */
  givesFile: boolean
  /** One of its overloads, at least, gives a stream. */
  givesStream: boolean
  /** The segments of its REST route below the prefix, not percent-encoded. */
  route: RouteSegment[]
  timeout: number
  types: NamedTypes
  settings: Settings
}

export type RenderResult = (result: unknown, call: Call) => unknown

/** What an endpoint is made with, besides its function. */
export interface EndpointConfig extends Pick<Endpoint, 'types' | 'settings'> {
  present?: RenderResult
  /** Default: the path, joined by dots. */
  name?: string
  /** That of a function with no mark. Default: mutation. */
  kind?: Definition['kind']
}

export type RouteSegment = { text: string } | { parameter: string }

export interface Overload {
  signature: Signature
  codec: SignatureCodec
  takesOneObject: boolean
  objectParameters: ObjectParameter[]
  /** Some part of its input is `unknown`. */
  takesUnknown: boolean
}

/** Walks the app's values by the path that the checker found in its types. */
export function createEndpoint(
  tree: object,
  { path, signatures, mayBeMissing }: DerivedFunction,
  codecs: SignatureCodec[],
  { types, settings, present, name = path.join('.'), kind: defaultKind = 'mutation' }: EndpointConfig,
): Endpoint | undefined {
  const layers: FunctionOptions[] = []
  const route: RouteSegment[] = []
  let kind: Definition['kind'] | undefined
  let ownOptions: FunctionOptions = {}
  let self: unknown
  let mounted: unknown
  let value: unknown = tree

  /** Takes off the groups and marks around `value`, outermost first, and gives the nearest `path` among them. */
  function unwrap(): string | undefined {
    const definition = typeof value === 'function' ? getDefinition(value as Handler) : undefined
    const { options } = definition ?? (isGroup(value) ? value : { options: undefined })
    if (!options) return undefined

    checkOptions(options, functionRules, definition ? name : `A group around ${name}`)
    layers.push(options)
    if (definition) ownOptions = withDefaults(ownOptions, options)
    kind ??= definition?.kind
    value = isGroup(value) ? value['~kingpost.group'] : definition?.handler
    return unwrap() ?? options.path
  }

  route.push(...parseRoutePath(unwrap() ?? ''))
  for (const key of path) {
    self = findHolder(value, key)
    value = (self as Record<string, unknown> | undefined)?.[key]
    mounted = value
    const custom = unwrap()
    route.push(...(custom === undefined ? key.split('.').map((text) => ({ text })) : parseRoutePath(custom)))
  }

  if (typeof value !== 'function') {
    if (mayBeMissing) return undefined
    throw new StartError(
      `The types say that ${name} is a function, but its value is ${value === null ? 'null' : typeof value}.`,
    )
  }

  const options = layers.reduce((outer, inner) => withDefaults(outer, inner), {})
  const overloads = signatures.map((signature, index) => ({
    signature,
    codec: codecs[index] as SignatureCodec,
    takesOneObject: takesOneObject(signature, types),
    objectParameters: listObjectParameters(signature.parameters, types),
    takesUnknown: signature.parameters.some(({ shape }) =>
      [...reachable(shape, types)].some(({ kind }) => kind === 'unknown'),
    ),
  }))

  const endpoint = {
    name,
    kind: kind ?? defaultKind,
    handler: value as Handler,
    mounted,
    layouts: layers.flatMap(({ layout }) => layout ?? []),
    present,
    self,
    overloads,
    options,
    ownOptions,
    guards: resolveGuards(name, signatures, layers, settings),
    refusesUnknownFields: (options.unknownFields ?? settings.unknownFields) === 'refuse',
    takesFile: takesFile(signatures, types),
    givesFile: givesFile(signatures, types),
    givesStream: signatures.some(({ stream }) => stream),
    route,
    timeout: options.timeout ?? settings.limits.timeout,
    types,
    settings,
  } as Endpoint
  return Object.assign(endpoint, { run: createPipeline(endpoint) })
}

/** Node cannot see every export of a CommonJS package, but the default export has them all. */
function findHolder(value: unknown, key: string): unknown {
  const holder: Record<string, unknown> = Object(value)
  return key in holder ? holder : holder.default
}

function parseRoutePath(path: string): RouteSegment[] {
  const segments = path.split('/').filter(Boolean)
  return segments.map((text) => (text.startsWith(':') ? { parameter: text.slice(1) } : { text }))
}
