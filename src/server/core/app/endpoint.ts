import type { SignatureCodec } from '../../../contract/codec/runtime.ts'
import type { DerivedContract, DerivedFunction, Signature } from '../../../contract/contract.ts'
import { canReturnFile, takesFile, takesOneObject, walkShapes } from '../../../contract/inspect.ts'
import { parseSegments, type Segment } from '../../../contract/path-patterns.ts'
import type { NamedTypes } from '../../../contract/shape.ts'
import { StartError } from '../../../contract/start-error.ts'
import type { Call } from '../call/call.ts'
import { type CallHandler, createPipeline } from '../call/pipeline.ts'
import { listInputNames } from '../input/input-names.ts'
import { listObjectParameters } from '../input/loose-fields.ts'
import type { ObjectParameter } from '../input/misplaced-fields.ts'
import { functionRules } from '../options/function-option-rules.ts'
import type { FunctionOptions } from '../options/function-options.ts'
import { type Guards, resolveGuards } from '../options/guards.ts'
import { checkOptions, withDefaults } from '../options/option-rules.ts'
import type { Settings } from '../options/settings.ts'
import type { Layout } from '../options/site-options.ts'
import { type Definition, getDefinition, type Handler, isGroup, recordMount } from './definitions.ts'
import { checkForLostGuards } from './lost-guards.ts'

/** A function that is ready to be called, together with its contract, codecs and options. */
export interface Endpoint {
  name: string
  kind: Definition['kind']
  handler: Handler
  /** The value as it appears in the app's tree, including any `query()` or `mutation()` wrappers. */
  mounted: unknown
  /** Whether the function is served because a module exports it. */
  isExport: boolean
  /** Whether the function is the handler of a raw route, which takes a `Request` and returns a `Response`. */
  isRaw?: boolean
  /** The object that holds the function. It is passed as `this`. */
  self: unknown
  overloads: Overload[]
  /** The function's own options, merged over the options of the groups around it. */
  options: FunctionOptions
  /** Only the options that were set on the function itself. */
  ownOptions: FunctionOptions
  guards: Guards
  /** The layouts of the groups and the function, outermost first. The app's layout is not included. */
  layouts: Layout[]
  /** Renders the function's result. Only pages and actions have a renderer. */
  render: RenderResult | undefined
  /** The function's pipeline, which contains only the steps that this function needs. */
  run: CallHandler
  /**
   * Whether the function, its markup or a guard can tell callers apart. This does not wait for a read of the request,
   * because a streamed body can read it after the response's headers have been sent.
   */
  seesCaller: boolean
  refusesUnknownFields: boolean
  takesFile: boolean
  /** Whether the result may be a `File` or a `Response`. */
  returnsFile: boolean
  /** Whether at least one overload returns a stream. */
  returnsStream: boolean
  /** The segments of the function's REST route after the prefix. They are not percent-encoded. */
  route: Segment[]
  timeout: number
  types: NamedTypes
  settings: Settings
}

export type RenderResult = (result: unknown, call: Call) => unknown

/** What `createEndpoint` needs besides the function itself. */
export interface EndpointConfig extends Pick<Endpoint, 'types' | 'settings' | 'isRaw'> {
  render?: RenderResult
  mounts?: DerivedContract['mounts']
  /** Default: the function's path in the tree, joined by dots. */
  name?: string
  /** The kind to use for a function with no mark. Default: mutation. */
  kind?: Definition['kind']
}

export interface Overload {
  signature: Signature
  codec: SignatureCodec
  takesOneObject: boolean
  objectParameters: ObjectParameter[]
  /** Whether any part of the input has the type `unknown`. */
  takesUnknown: boolean
}

/**
 * Creates the endpoint for one function. The type checker found the function's path in the app's types, and this
 * follows the same path through the app's values. Returns undefined if an optional function is missing.
 */
export function createEndpoint(
  tree: object,
  { path, signatures, mayBeMissing }: DerivedFunction,
  codecs: SignatureCodec[],
  {
    types,
    settings,
    render,
    mounts,
    isRaw = false,
    name = path.join('.'),
    kind: defaultKind = 'mutation',
  }: EndpointConfig,
): Endpoint | undefined {
  // A generated module removes the signatures of a function that has changed since the module was written.
  if (signatures.length === 0) return undefined

  const layers: FunctionOptions[] = []
  /** Each `path` option on the way to the function, or the key where there is no option. */
  const routeParts: ({ path: string } | { key: string })[] = []
  let kind: Definition['kind'] | undefined
  let ownOptions: FunctionOptions = {}
  let self: unknown
  let mounted: unknown
  let value: unknown = tree

  /** Removes the groups and marks around `value`, outermost first. Returns the innermost `path` option among them. */
  function unwrap(): string | undefined {
    const definition = getDefinition(value)
    const { options } = definition ?? (isGroup(value) ? value : { options: undefined })
    if (!options) return undefined

    checkOptions(options, functionRules, definition ? name : `A group around ${name}`)
    layers.push(options)
    if (definition) {
      ownOptions = withDefaults(ownOptions, options)
      recordMount(definition)
    }
    kind ??= definition?.kind
    value = isGroup(value) ? value['~kingpost.group'] : definition?.handler
    return unwrap() ?? options.path
  }

  routeParts.push({ path: unwrap() ?? '' })
  for (const key of path) {
    self = findHolder(value, key)
    value = (self as Record<string, unknown> | undefined)?.[key]
    mounted = value
    const custom = unwrap()
    routeParts.push(custom === undefined ? { key } : { path: custom })
  }

  if (typeof value !== 'function') {
    if (mayBeMissing) return undefined
    throw new StartError(
      `The types say that ${name} is a function, but its value is ${value === null ? 'null' : typeof value}.`,
    )
  }

  const options = layers.reduce((outer, inner) => withDefaults(outer, inner), {})
  if (options.bodyLimit !== undefined && !isRaw) {
    throw new StartError(
      `${name} has the option bodyLimit, which is only for a raw route.\n  Fix: Set limits.body or limits.upload on the app.`,
    )
  }

  const overloads = signatures.map((signature, index) => ({
    signature,
    codec: codecs[index] as SignatureCodec,
    takesOneObject: takesOneObject(signature, types),
    objectParameters: listObjectParameters(signature.parameters, types),
    takesUnknown: signature.parameters.some(({ shape }) =>
      [...walkShapes(shape, types)].some(({ kind }) => kind === 'unknown'),
    ),
  }))

  const route = routeParts.flatMap((part): Segment[] => {
    if ('key' in part) return part.key.split('.').map((text) => ({ kind: 'text', text }))
    const sources = part.path.split('/').filter(Boolean)
    return sources.length > 0 ? parseSegments(sources, `The path of ${name}`, listInputNames({ overloads, types })) : []
  })

  const facts = mounts?.[path.join('.')]
  const guards = resolveGuards(name, signatures, layers, settings)
  const isGuarded =
    guards.authorizers.length + guards.middleware.length + guards.validators.length > 0 ||
    Boolean(guards.authenticate ?? options.rateLimit ?? settings.rateLimit)

  const endpoint = {
    name,
    kind: kind ?? defaultKind,
    handler: value as Handler,
    mounted,
    isExport: facts?.isExport === true,
    isRaw,
    layouts: layers.flatMap(({ layout }) => layout ?? []),
    render,
    self,
    overloads,
    options,
    ownOptions,
    guards,
    seesCaller: isGuarded || render !== undefined || signatures.some(({ context }) => context),
    refusesUnknownFields: (options.unknownFields ?? settings.unknownFields) === 'refuse',
    takesFile: takesFile(signatures, types),
    returnsFile: canReturnFile(signatures, types),
    returnsStream: signatures.some(({ stream }) => stream),
    route,
    timeout: options.timeout ?? settings.limits.timeout,
    types,
    settings,
  } as Endpoint
  checkForLostGuards(endpoint, facts)
  return Object.assign(endpoint, { run: createPipeline(endpoint) })
}

/**
 * Returns the object that holds `key`. Node cannot detect every named export of a CommonJS package, but the package's
 * default export has them all.
 */
export function findHolder(value: unknown, key: string): unknown {
  const holder: Record<string, unknown> = Object(value)
  return key in holder ? holder : holder.default
}
