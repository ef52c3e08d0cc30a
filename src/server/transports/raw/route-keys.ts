import { isObject } from '../../../contract/codec/checks.ts'
import { listPatternNames, parseSegments, type Segment } from '../../../contract/path-patterns.ts'
import { StartError } from '../../../contract/start-error.ts'
import { isGroup, listSpreadGroups } from '../../core/app/definitions.ts'
import type { FunctionOptions } from '../../core/options/function-options.ts'

/** One handler in the app's `routes`. */
export interface RouteEntry {
  /** The key as it was written. */
  key: string
  /** The method and the path, as in `POST /hooks/stripe`. */
  name: string
  /** An HTTP method, or `*` for every method. */
  method: string
  /** The path below the base path, including the prefixes of its groups. */
  path: string
  pattern: Segment[]
  handler: unknown
  holder: object
  /** The options of the groups around the handler, outermost first. */
  groups: FunctionOptions[]
}

type TreePosition = Pick<RouteEntry, 'groups'> & { prefix: string }

const methods = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS', 'QUERY']

/** Lists the handlers in a tree of routes. Throws for a malformed key, and for a value that is not a handler. */
export function listRouteEntries(tree: object, position: TreePosition = { prefix: '', groups: [] }): RouteEntry[] {
  // The routes of a map or of a class would not be found. A module's namespace has no constructor.
  if ((tree.constructor?.name ?? 'Object') !== 'Object') {
    throw new StartError(
      `createApp: routes has an instance of ${tree.constructor.name}.\n  Fix: Use a plain object, as in routes: { 'POST /hooks/stripe': handler }.`,
    )
  }

  const grouped = listSpreadGroups(tree).flatMap((each) =>
    listRouteEntries(requireTree(each['~kingpost.group'], 'a group()'), {
      ...position,
      groups: [...position.groups, each.options],
    }),
  )
  const groupKeys = isGroup(tree) ? ['~kingpost.group', 'options'] : []
  const own = Object.entries(tree).filter(([key, value]) => !groupKeys.includes(key) && value !== undefined)

  // An undefined value under a route's key is usually a wrong import, so only a group may be left out in this way.
  const missing = Object.entries(tree).find(([key, value]) => value === undefined && /\s\//.test(key))
  if (missing) throw createHandlerError(missing[0], undefined)
  return [...grouped, ...own.flatMap(([key, value]) => readMember(tree, key, value, position))]
}

function readMember(holder: object, key: string, value: unknown, position: TreePosition): RouteEntry[] {
  const groups = [...position.groups]
  let handler = value
  for (; isGroup(handler); handler = handler['~kingpost.group']) groups.push(handler.options)

  if (typeof handler === 'function') return [{ ...parseKey(key, position.prefix), handler, holder, groups }]
  if (/\s\//.test(key)) throw createHandlerError(key, handler)

  // As among pages, a key with a leading slash is a prefix, and any other key only names a group.
  const prefix = key[0] === '/' ? position.prefix + key.replace(/\/$/, '') : position.prefix
  return listRouteEntries(requireTree(value, `"${key}"`), { ...position, prefix })
}

function parseKey(key: string, prefix: string): Omit<RouteEntry, 'handler' | 'holder' | 'groups'> {
  const [, method = '', ownPath] = /^(\S+) +(\/\S*)$/.exec(key) ?? []
  const createError = (problem: string): StartError => new StartError(`The route "${key}" ${problem}`)

  if (!ownPath)
    throw createError("needs a method and a path.\n  Fix: Write a key such as 'POST /hooks/:name' or '* /api/auth/*'.")
  if (method !== '*' && !methods.includes(method))
    throw createError(`has an unknown method.\n  Fix: Use one of ${methods.join(', ')}, or * for every method.`)

  const path = (prefix + ownPath).replace(/(?<=.)\/$/, '')
  if (/[?#]/.test(path))
    throw createError('has a ? or a #.\n  Fix: Read the query from request.url. For an optional part, use two routes.')
  if (/\/\/|\/\.\.?(\/|$)/.test(prefix + ownPath))
    throw createError('has an empty segment, or the segment "." or "..".')

  const pattern = parseSegments(path.split('/').filter(Boolean), `The route "${key}"`)
  const names = listPatternNames(pattern)
  const repeated = names.find((name, index) => names.indexOf(name) !== index)
  if (repeated) throw createError(`has the parameter ${repeated} twice. Rename one.`)
  if (pattern.slice(0, -1).some(({ kind }) => kind === 'wildcard'))
    throw createError('has a segment after its wildcard, which can only come last.')

  return { key, name: `${method} ${path}`, method, path, pattern }
}

function requireTree(value: unknown, subject: string): object {
  if (isObject(value) || Array.isArray(value)) return value
  throw new StartError(
    `createApp: ${subject} in routes must hold routes, but its value is ${describeValue(value)}.\n  Fix: Use an object such as { 'POST /hooks/stripe': handler }.`,
  )
}

function createHandlerError(key: string, value: unknown): StartError {
  return new StartError(
    `The route "${key}" must be a function that takes a Request and returns a Response, but its value is ${describeValue(value)}.`,
  )
}

export function describeValue(value: unknown): string {
  if (value === null || value === undefined) return String(value)
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`
}
