// The REST route of one function: its method and path, the checks that the start applies, and its entry in the contract.

import type { RestRoute } from '../../../contract/contract.ts'
import {
  encodePathText,
  fillTemplate,
  listPatternNames,
  type Segment,
  toPatternKey,
} from '../../../contract/path-patterns.ts'
import { StartError } from '../../../contract/start-error.ts'
import type { Endpoint } from '../../core/app/endpoint.ts'
import { listInputNames } from '../../core/input/input-names.ts'
import { checkBodyOptions } from './body-options.ts'
import { checkStatus, getDeclaredStatus } from './status.ts'

export function getHttpMethod({ kind, options }: Endpoint): string {
  return options.method ?? (kind === 'query' ? 'GET' : 'POST')
}

/** Returns the segments of a function's route, including the REST prefix. */
export function getRoutePattern({ route, settings }: Endpoint): Segment[] {
  const prefix = settings.paths.rest.split('/').slice(1)
  return [...prefix.map((text): Segment => ({ kind: 'text', text })), ...route]
}

/** Returns a key that is the same for two routes that match the same paths. */
export function getRouteKey(endpoint: Endpoint): string {
  // A function's name may have any character, so it is encoded to keep it apart from the marks in the key.
  const escapeMarks = (text: string): string =>
    text.replace(/[%/{]|^[:*]$/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`)
  return toPatternKey(
    getRoutePattern(endpoint).map((each) => (each.kind === 'text' ? { ...each, text: escapeMarks(each.text) } : each)),
  )
}

/** Returns a function's full REST path, percent-encoded, with `:name` for each parameter and `*name` for a wildcard. */
export function formatRestPath(endpoint: Endpoint): string {
  return formatPattern(
    getRoutePattern(endpoint),
    encodeURIComponent,
    (name, isWildcard) => (isWildcard ? '*' : ':') + name,
  )
}

function formatPattern(
  pattern: Segment[],
  encodeText: (text: string) => string,
  formatName: (name: string, isWildcard: boolean) => string,
): string {
  const segments = pattern.map((segment) => {
    if (segment.kind === 'text') return encodeText(segment.text)
    if (segment.kind !== 'template') return formatName(segment.text, segment.kind === 'wildcard')
    return fillTemplate(
      segment.texts.map(encodePathText),
      segment.names.map((name) => formatName(name, false)),
    )
  })
  return `/${segments.join('/')}`
}

export function describeRoute(endpoint: Endpoint, alsoPost: boolean): RestRoute {
  const { accepts, body } = endpoint.options
  const status = getDeclaredStatus(endpoint)
  const template =
    endpoint.route.some(({ kind }) => kind === 'template' || kind === 'wildcard') &&
    formatPattern(getRoutePattern(endpoint), encodePathText, (name, isWildcard) => `{${isWildcard ? '+' : ''}${name}}`)

  return {
    method: getHttpMethod(endpoint),
    path: formatRestPath(endpoint),
    ...(template && { template }),
    ...(getPathArgumentsOption(endpoint) === false && { pathArguments: false }),
    ...(alsoPost && { alsoPost }),
    ...(accepts && { accepts }),
    ...(body && { body }),
    ...(status !== 200 && { status }),
  }
}

function getPathArgumentsOption({ options, settings }: Endpoint): boolean | undefined {
  return options.pathArguments ?? settings.pathArguments
}

/** Returns how many positional arguments a function can take from the path segments after its route. */
export function countPathArguments(endpoint: Endpoint): number {
  const { route, overloads } = endpoint
  if (getPathArgumentsOption(endpoint) === false || route.at(-1)?.kind === 'wildcard') return 0

  const named = listPatternNames(route).concat(endpoint.options.body ?? [])
  const counts = overloads.map(({ signature: { parameters }, takesOneObject }) => {
    if (takesOneObject) return 0
    const free = parameters.filter(({ name }) => !named.includes(name))
    return free.at(-1)?.rest ? Infinity : free.length
  })
  return Math.max(...counts)
}

/** Throws if a function's route cannot work, and warns if a mistaken URL could change data. */
export function checkRoute(endpoint: Endpoint, alsoPost: boolean): void {
  const { name, kind, options, settings } = endpoint
  const method = getHttpMethod(endpoint)

  if (method === 'GET' && kind !== 'query') {
    throw new StartError(
      `${name} has the method GET, which only a query may have. If it is safe to repeat, wrap it in query().`,
    )
  }
  checkStatus(endpoint)
  checkBodyOptions(endpoint, method !== 'GET' || alsoPost)
  if (options.path === undefined) return
  checkParameters(endpoint)

  const isOpen = getPathArgumentsOption(endpoint) === undefined && countPathArguments(endpoint) > 0
  if (!isOpen || method === 'GET' || method === 'POST') return

  const path = formatRestPath(endpoint)
  settings.logger.warn(
    { function: name },
    `${method} ${path.replace(/\/$/, '')}/42 would also call ${name}, with 42 as an argument. Set pathArguments: false on the function, its group or the app. If that is meant, set pathArguments: true.`,
  )
}

function checkParameters(endpoint: Endpoint): void {
  const { route } = endpoint
  const subject = `The route ${formatRestPath(endpoint)}`
  const known = listInputNames(endpoint)
  const names = listPatternNames(route)
  const wildcard = route.find(({ kind }) => kind === 'wildcard')

  if (wildcard && wildcard !== route.at(-1))
    throw new StartError(`${subject} of ${endpoint.name} has a segment after its wildcard, which can only come last.`)
  if (wildcard?.text === '')
    throw new StartError(`${subject} of ${endpoint.name} has a wildcard with no name. Name its parameter, as in *path.`)

  const unknown = names.find((name) => !known.includes(name))
  if (unknown !== undefined) {
    throw new StartError(
      `${subject} has ${unknown === wildcard?.text ? '*' : ':'}${unknown}, but ${endpoint.name} takes ${known.join(', ') || 'nothing'}.`,
    )
  }

  // Programs rely on `/:id/items/:id`, where the last segment wins.
  const repeated = listPatternNames(route.filter(({ kind }) => kind !== 'parameter')).find(
    (name) => names.indexOf(name) !== names.lastIndexOf(name),
  )
  if (repeated !== undefined) throw new StartError(`${subject} of ${endpoint.name} has ${repeated} twice. Rename one.`)
}
