import type { SignatureCodec } from '../../../contract/codec/runtime.ts'
import type { RawRouteFacts, Signature } from '../../../contract/contract.ts'
import { listPatternNames } from '../../../contract/path-patterns.ts'
import { StartError } from '../../../contract/start-error.ts'
import { group, listDefinitions } from '../../core/app/definitions.ts'
import { createEndpoint, type Endpoint } from '../../core/app/endpoint.ts'
import { mayBeWrapper } from '../../core/app/lost-guards.ts'
import type { Call } from '../../core/call/call.ts'
import { isFailure } from '../../core/call/failure.ts'
import { reportInternalError } from '../../core/call/outcome.ts'
import { createPipeline } from '../../core/call/pipeline.ts'
import { functionRules } from '../../core/options/function-option-rules.ts'
import type { Authenticate, FunctionOptions } from '../../core/options/function-options.ts'
import { checkOptions } from '../../core/options/option-rules.ts'
import type { Settings } from '../../core/options/settings.ts'
import { isEffect } from '../../core/steps/render.ts'
import { describeValue, type RouteEntry } from './route-keys.ts'

export interface RawRoute extends Pick<RouteEntry, 'name' | 'method' | 'path' | 'pattern'> {
  /** Returns the endpoint for a request's method. The method can decide whether the call is a query or a mutation. */
  getEndpoint(method: string): Endpoint
}

/** RFC 9110 section 9.2.1. A link or an image on any site can send these, so they must not change anything. */
const safeMethods = ['GET', 'HEAD', 'OPTIONS', 'QUERY']

const routeOptions: string[] = [
  'auth',
  'roles',
  'authenticate',
  'authorize',
  'use',
  'skip',
  'validate',
  'rateLimit',
  'csrf',
  'timeout',
  'accepts',
  'bodyLimit',
]

export function createRawRoute(entry: RouteEntry, settings: Settings, facts: RawRouteFacts | undefined): RawRoute {
  const { key, name, method, path, pattern, handler, groups } = entry
  for (const options of [...groups, ...listDefinitions(handler).map((each) => each.options)])
    checkRouteOptions(options, name)

  const known = facts?.byKey[key]
  const tree = groups.reduceRight((inner: object, options) => group(inner, options), { [key]: handler })
  const signatures = [createSignature(entry, known?.needsUser === true)]
  const endpoint = createEndpoint(tree, { path: [key], signatures }, [createCodec(name)], {
    name,
    types: {},
    settings,
    mounts: { [key]: known ?? {} },
    kind: safeMethods.includes(method) ? 'query' : 'mutation',
    isRaw: true,
  }) as Endpoint
  if (facts?.hasUnmatchedUser && !known) requireAuthOption(endpoint)

  const { authenticate, needsUser } = endpoint.guards
  const guards =
    authenticate && !needsUser && !endpoint.options.authenticate
      ? { ...endpoint.guards, authenticate: ignoreRejections(authenticate) }
      : endpoint.guards

  function finish(kind: Endpoint['kind']): Endpoint {
    const finished = { ...endpoint, kind, guards, self: entry.holder }
    return Object.assign(finished, { run: createPipeline(finished) })
  }
  const marked = finish(endpoint.kind)
  // Under `*`, even a mutation must let in a GET from another site, such as an OAuth redirect or a link in an email.
  const safe = method === '*' ? finish('query') : marked
  return { name, method, path, pattern, getEndpoint: (given) => (safeMethods.includes(given) ? safe : marked) }
}

function checkRouteOptions(options: FunctionOptions, name: string): void {
  checkOptions(options, functionRules, name)
  const [option] =
    Object.entries(options).find(
      ([each, value]) => !routeOptions.includes(each) && value !== undefined && !(each === 'cache' && value === false),
    ) ?? []
  if (!option) return

  const fix =
    option === 'cache' ? 'Set Cache-Control on the Response.' : `Remove it. A route takes ${routeOptions.join(', ')}.`
  throw new StartError(`The route ${name} has the option ${option}, which cannot apply to a raw route.\n  Fix: ${fix}`)
}

/** The path parameters are a lone object, so that `authorize`, validators and hooks receive them by name. */
function createSignature({ pattern }: RouteEntry, needsUser: boolean): Signature {
  const properties = listPatternNames(pattern).map((name) => ({ name, shape: { kind: 'string' as const } }))
  return {
    context: true,
    ...(needsUser && { needsUser }),
    parameters: [{ name: 'params', shape: { kind: 'object', properties } }],
    result: { kind: 'response' },
    failures: [],
  }
}

/** A `Response` is never encoded, so the encoder sees only the results that are mistakes. */
function createCodec(name: string): SignatureCodec {
  return {
    decode: (values) => values,
    encode(result) {
      throw new TypeError(
        `The route ${name} returned ${describeValue(result)}, but it must return a Response or a failure. For JSON, use Response.json(value).`,
      )
    },
    failures: new Map(),
  }
}

/** Throws if the handler may be the one whose `Context` is typed with a user, and its options do not settle the matter. */
function requireAuthOption({ name, handler, options, guards }: Endpoint): void {
  if (guards.needsUser || options.auth !== undefined || (handler.length < 2 && !mayBeWrapper(handler))) return
  throw new StartError(
    `Kingpost cannot tell whether the route ${name} needs a user. A handler's Context is typed with a user, but this route's key is computed or is written more than once.\n  Fix: Set auth: true or auth: false on this route or on its group.`,
  )
}

/**
 * A public route has credentials of its own: a webhook's token, or an expired session on its way to a sign-in. So a
 * caller whom the app's `authenticate` rejects is only anonymous. The rate limits still count that as a wrong guess.
 */
function ignoreRejections(authenticate: Authenticate): Authenticate {
  return async (ctx) => {
    try {
      const found = await authenticate(ctx)
      return isFailure(found) ? undefined : found
    } catch (error) {
      const { exchange, name } = ctx as Call
      // Token libraries throw for a token that is not theirs. Without a token, the error is a real one.
      const isExpected = isFailure(error) || isEffect(error) || exchange.request.header('authorization') !== undefined
      if (!isExpected) reportInternalError(error, `authenticate for ${name}`, exchange)
      return undefined
    }
  }
}
