import { definePlugin, fail, type Plugin, type PluginHost, type PluginReply, type RouteRequest } from '../index.ts'
import { checkOptions, pathRule, prefixRule } from './options.ts'
import {
  catchFailure,
  createInvalidRequest,
  createJsonReply,
  invokeOnce,
  isObject,
  type SingleOutcome,
} from './protocols/messages.ts'
import { checkDistinct, getCustomPath } from './protocols/paths.ts'
import {
  type ApiFunction,
  type ContractTypes,
  getOnlyParameter,
  listMembers,
  mayBeAbsent,
  returnsFile,
  type Shape,
} from './protocols/shapes.ts'

/** The options of `robin`. */
export interface RobinOptions {
  /** The path of the RPC endpoint. Default: `/_robin`. */
  path?: `/${string}`
  /**
   * Also serves Robin's REST routes: under `/api` for `true`, or under the given prefix. Default: false.
   *
   * A query is a GET, and a mutation is a POST. A GET with no body takes its input from the query string.
   *
   * The path is the function's name, with a dot for each run of characters other than letters and digits, and without
   * one leading verb. So `list-todos` is `/api/todos`, but `listTodos` is `/api/listTodos`. A function's `path` option
   * overrides this, unless it has `:params`. Two functions with the same route stop the start.
   *
   * | Kind | Leading verbs |
   * |---|---|
   * | Query | get, fetch, list, lookup, search, find, query, retrieve, show, view, read |
   * | Mutation | create, add, insert, update, upsert, edit, modify, change, delete, remove, destroy |
   */
  rest?: boolean | '' | `/${string}`
}

const leadingVerbs = {
  query: /^(get|fetch|list|lookup|search|find|query|retrieve|show|view|read)\./,
  mutation: /^(create|add|insert|update|upsert|edit|modify|change|delete|remove|destroy)\./,
}

/**
 * Serves the API to clients of Robin.
 *
 * A request is a POST with `?__proc=q__NAME` for a query, or `?__proc=m__NAME` for a mutation. Its body is
 * `{ "d": payload }`, or empty. The payload is the only argument, or else an array or an object of the arguments.
 *
 * The response is `{ ok: true, data }`. A failure has its own status, and `{ ok: false, error: "message" }`.
 */
export function robin(options: RobinOptions = {}): Plugin {
  checkOptions('robin', options, {
    path: pathRule,
    rest: [`true, false, ${prefixRule[0]}`, (value) => typeof value === 'boolean' || prefixRule[1](value)],
  })
  const { path = '/_robin', rest = false } = options
  const listEnabledRoutes = (app: PluginHost): RobinRestRoute[] => {
    if (rest === false) return []
    return listRestRoutes(rest === true ? '/api' : rest, app)
  }

  return definePlugin({
    name: 'robin',
    version: '1.0.0',
    description: 'Serves the API to clients of Robin.',

    init(app) {
      const claims = listEnabledRoutes(app).map(({ key, target }) => ({ name: target.name, claim: `the route ${key}` }))
      checkDistinct(claims, 'Give one of them a path.')
    },

    routes(app) {
      const { functions, types } = app.contract
      const procedures = new Map(functions.map((each) => [`${each.kind === 'query' ? 'q' : 'm'}__${each.name}`, each]))
      const createHandler = (find: (request: RouteRequest) => ApiFunction) => async (request: RouteRequest) =>
        createReply(await catchFailure(request, () => callProcedure(request, find(request), types)))

      return Object.fromEntries([
        ...listEnabledRoutes(app).map(({ key, target }) => [key, createHandler(() => target)]),
        [`POST ${path}`, createHandler((request) => findProcedure(request, procedures))],
      ])
    },
  })
}

interface RobinRestRoute {
  key: string
  target: ApiFunction
}

/** Lists Robin's REST routes. Robin has no streams or files, so such functions keep only their Kingpost REST routes. */
function listRestRoutes(prefix: string, app: PluginHost): RobinRestRoute[] {
  const { functions, types } = app.contract

  return functions
    .filter((each) => !returnsFile(each, types) && !each.signatures.some(({ stream }) => stream))
    .map((target) => {
      const dotted = (target.name.match(/[\p{L}\p{N}]+/gu) ?? [target.name]).join('.')
      const path = getCustomPath(target, app) ?? `/${encodeURIComponent(dotted.replace(leadingVerbs[target.kind], ''))}`
      return { key: `${target.kind === 'query' ? 'GET' : 'POST'} ${prefix + path || '/'}`, target }
    })
}

function findProcedure(request: RouteRequest, procedures: Map<string, ApiFunction>): ApiFunction {
  const procedureKey = request.url.searchParams.get('__proc') ?? ''
  const found = procedures.get(procedureKey)
  if (found) return found

  if (!/^[qm]__/.test(procedureKey))
    throw createInvalidRequest(
      'The query string must have __proc=q__NAME for a query, or __proc=m__NAME for a mutation.',
    )

  const name = procedureKey.slice(3)
  const [asked, other] = procedureKey[0] === 'q' ? ['query', 'mutation'] : ['mutation', 'query']
  const hint = procedures.has(`${other[0]}__${name}`) ? ` It is a ${other}.` : ''
  throw fail('METHOD_NOT_FOUND', {
    message: `There is no ${asked} named ${JSON.stringify(name.slice(0, 200))}.${hint}`,
  })
}

async function callProcedure(request: RouteRequest, target: ApiFunction, types: ContractTypes): Promise<SingleOutcome> {
  const body = await request.json()

  // Robin reads a body even for a GET. A browser cannot send that body, so the query string is used instead.
  if (body === undefined && request.method !== 'POST') {
    const query = [...request.url.searchParams].filter(([name]) => name !== '__proc')
    return invokeOnce(request, target.name, new URLSearchParams(query))
  }
  if (body !== undefined && !(isObject(body) && ('d' in body || Object.keys(body).length === 0)))
    throw createInvalidRequest('The body must be { "d": payload }, or absent.')

  return invokeOnce(request, target.name, toArguments(body?.d, target, types))
}

/**
 * The payload is the argument of a function with one parameter. Otherwise it holds the arguments, by position or name.
 */
function toArguments(payload: unknown, { signatures }: ApiFunction, types: ContractTypes): unknown {
  const [first, ...others] = signatures.map(getOnlyParameter)

  if (payload === undefined) return first && !mayBeAbsent(first, types) ? inferFalsyArgument(first.shape, types) : []
  if (first && others.every(Boolean)) return [payload]
  if (payload === null) return []
  return typeof payload === 'object' ? payload : [payload]
}

/**
 * Robin's client sends no body for `0`, `''`, `false` or `null`. If the parameter's type allows exactly one of these
 * values, that value is the argument.
 */
function inferFalsyArgument(shape: Shape, types: ContractTypes): unknown[] {
  const falsy: Partial<Record<Shape['kind'], unknown[]>> = { number: [0], string: [''], boolean: [false], null: [null] }
  const candidates = listMembers(shape, types).flatMap((member) =>
    member.kind === 'literal' && !member.value ? [member.value] : (falsy[member.kind] ?? []),
  )
  return new Set(candidates).size === 1 ? candidates.slice(0, 1) : []
}

function createReply(outcome: SingleOutcome): PluginReply {
  if (outcome.kind === 'value') return createJsonReply(`{"ok":true,"data":${outcome.json}}`)
  return createJsonReply(JSON.stringify({ ok: false, error: outcome.message }), outcome.status)
}
