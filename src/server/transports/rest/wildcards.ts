// A wildcard, as in `/files/*key`, gives the rest of a request's path to one parameter.

import { isList } from '../../../contract/codec/text-shapes.ts'
import { listWireMembers, mayBeAbsent } from '../../../contract/inspect.ts'
import type { Endpoint } from '../../core/app/endpoint.ts'
import { fail } from '../../core/call/failure.ts'
import { listInputs } from '../../core/input/input-names.ts'

export interface Wildcard {
  name: string
  /** The parameter takes each segment as an item. Any other parameter takes the segments as one text. */
  takesList: boolean
  /** The parameter may be omitted, so the route also matches a path with no rest. */
  isOptional: boolean
}

export function describeWildcard(endpoint: Endpoint, name: string): Wildcard {
  const { types } = endpoint
  const slots = listInputs(endpoint).filter((each) => each.name === name)
  const members = slots.flatMap(({ shape }) => listWireMembers(shape, types))

  return {
    name,
    takesList: members.every((each) => isList(each) || each.kind === 'undefined' || each.kind === 'null'),
    isOptional: slots.some((slot) => mayBeAbsent(slot, types)),
  }
}

/**
 * Returns a wildcard's value for the decoded segments. The value is often joined to a folder, so a `..` is refused in
 * every spelling. Text keeps a trailing slash, because `a/` and `a` are different keys.
 */
export function readWildcard(
  { name, takesList }: Wildcard,
  segments: string[],
  hasTrailingSlash: boolean,
): string | string[] {
  if (segments.some(hasDotSegment))
    throw fail('INVALID_REQUEST', { message: `The path for ${name} must not have the segment "." or "..".` })
  return takesList ? segments : segments.join('/') + (hasTrailingSlash ? '/' : '')
}

export function hasDotSegment(text: string): boolean {
  return /(^|[/\\])\.\.?($|[/\\])/.test(text)
}
