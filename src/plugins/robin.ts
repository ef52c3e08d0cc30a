import { definePlugin, fail, type Plugin, type PluginHost, type PluginReply, type RouteRequest } from '../index.ts'
import { aPath, aPrefix, checkOptions } from './options.ts'
import { attempt, invalidRequest, invokeOnce, isObject, jsonReply, type SingleOutcome } from './protocols/messages.ts'
import { checkDistinct, chosenPathOf } from './protocols/paths.ts'
import {
  type ApiFunction,
  givesFile,
  loneParameterOf,
  mayBeAbsent,
  membersOf,
  type Shape,
  type Types,
} from './protocols/shapes.ts'

export interface RobinOptions {
  /** Default: `/_robin`. */
  path?: `/${string}`
  /** Serves Robin's REST routes too: under `/api` for `true`, or under the prefix given. Default: false. */
  rest?: boolean | '' | `/${string}`
}

const leadingVerbs = {
  query: /^(get|fetch|list|lookup|search|find|query|retrieve|show|view|read)\./,
  mutation: /^(create|add|insert|update|upsert|edit|modify|change|delete|remove|destroy)\./,
}

/** Serves the API to clients of Robin. */
export function robin(options: RobinOptions = {}): Plugin {
  checkOptions('robin', options, {
    path: aPath,
    rest: [`true, false, ${aPrefix[0]}`, (value) => typeof value === 'boolean' || aPrefix[1](value)],
  })
  const { path = '/_robin', rest = false } = options
  const restRoutesOf = (app: PluginHost): RestRoute[] =>
    rest === false ? [] : routesUnder(rest === true ? '/api' : rest, app)

  return definePlugin({
    name: 'robin',
    version: '1.0.0',
    description: 'Serves the API to clients of Robin.',

    init(app) {
      const places = restRoutesOf(app).map(({ key, target }) => ({ name: target.name, place: `the route ${key}` }))
      checkDistinct(places, 'Give one of them a path.')
    },

    routes(app) {
      const { functions, types } = app.contract
      const procedures = new Map(functions.map((each) => [`${each.kind === 'query' ? 'q' : 'm'}__${each.name}`, each]))
      const serve = (find: (request: RouteRequest) => ApiFunction) => async (request: RouteRequest) =>
        replyOf(await attempt(request, () => call(request, find(request), types)))

      return Object.fromEntries([
        ...restRoutesOf(app).map(({ key, target }) => [key, serve(() => target)]),
        [`POST ${path}`, serve((request) => procedureOf(request, procedures))],
      ])
    },
  })
}

interface RestRoute {
  key: string
  target: ApiFunction
}

/** Robin has no streams or files, so those functions keep the REST routes that Kingpost gives them. */
function routesUnder(prefix: string, app: PluginHost): RestRoute[] {
  const { functions, types } = app.contract

  return functions
    .filter((each) => !givesFile(each, types) && !each.signatures.some(({ stream }) => stream))
    .map((target) => {
      const dotted = (target.name.match(/[\p{L}\p{N}]+/gu) ?? [target.name]).join('.')
      const path = chosenPathOf(target, app) ?? `/${encodeURIComponent(dotted.replace(leadingVerbs[target.kind], ''))}`
      return { key: `${target.kind === 'query' ? 'GET' : 'POST'} ${prefix + path || '/'}`, target }
    })
}

function procedureOf(request: RouteRequest, procedures: Map<string, ApiFunction>): ApiFunction {
  const given = request.url.searchParams.get('__proc') ?? ''
  const found = procedures.get(given)
  if (found) return found

  if (!/^[qm]__/.test(given))
    throw invalidRequest('The query string must have __proc=q__NAME for a query, or __proc=m__NAME for a mutation.')

  const name = given.slice(3)
  const [asked, other] = given[0] === 'q' ? ['query', 'mutation'] : ['mutation', 'query']
  const hint = procedures.has(`${other[0]}__${name}`) ? ` It is a ${other}.` : ''
  throw fail('METHOD_NOT_FOUND', {
    message: `There is no ${asked} named ${JSON.stringify(name.slice(0, 200))}.${hint}`,
  })
}

async function call(request: RouteRequest, target: ApiFunction, types: Types): Promise<SingleOutcome> {
  const body = await request.json()

  // Robin reads a body even with a GET, but a browser cannot send one.
  if (body === undefined && request.method !== 'POST') {
    const query = [...request.url.searchParams].filter(([name]) => name !== '__proc')
    return invokeOnce(request, target.name, new URLSearchParams(query))
  }
  if (body !== undefined && !(isObject(body) && ('d' in body || Object.keys(body).length === 0)))
    throw invalidRequest('The body must be { "d": payload }, or absent.')

  return invokeOnce(request, target.name, inputOf(body?.d, target, types))
}

/** The payload is the argument of a function that has one, and else its arguments, by position or by name. */
function inputOf(payload: unknown, { signatures }: ApiFunction, types: Types): unknown {
  const [first, ...others] = signatures.map(loneParameterOf)

  if (payload === undefined) return first && !mayBeAbsent(first, types) ? unsentOf(first.shape, types) : []
  if (first && others.every(Boolean)) return [payload]
  if (payload === null) return []
  return typeof payload === 'object' ? payload : [payload]
}

/** Robin's client sends no body for `0`, `''`, `false` or `null`. Where the type has just one of them, it was that one. */
function unsentOf(shape: Shape, types: Types): unknown[] {
  const falsy: Partial<Record<Shape['kind'], unknown[]>> = { number: [0], string: [''], boolean: [false], null: [null] }
  const candidates = membersOf(shape, types).flatMap((member) =>
    member.kind === 'literal' && !member.value ? [member.value] : (falsy[member.kind] ?? []),
  )
  return new Set(candidates).size === 1 ? candidates.slice(0, 1) : []
}

function replyOf(outcome: SingleOutcome): PluginReply {
  if (outcome.kind === 'value') return jsonReply(`{"ok":true,"data":${outcome.json}}`)
  return jsonReply(JSON.stringify({ ok: false, error: outcome.message }), outcome.status)
}
