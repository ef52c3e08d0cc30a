import { getOwn, isObject } from '../../contract/codec/checks.ts'
import { encodePathText, fillTemplate, matchTemplate, type Segment } from '../../contract/path-patterns.ts'
import type { Endpoint } from '../../server/core/app/endpoint.ts'
import type { TextInput } from '../../server/core/input/input.ts'
import { getRoutePattern } from '../../server/transports/rest/routes.ts'
import { describeWildcard, hasDotSegment } from '../../server/transports/rest/wildcards.ts'

export interface FilledRoute {
  path: string
  named: TextInput['named']
}

/** Fills in the parameters of a REST route. Returns undefined if a parameter has no value that a path can hold. */
export function fillRoute(endpoint: Endpoint, values: unknown): FilledRoute | undefined {
  const given = isObject(values) ? values : {}
  const named: FilledRoute['named'] = new Map()

  function readParameter(name: string): string {
    const text = toText(getOwn(given, name))
    named.set(name, text)
    return text
  }

  function fillWildcard(name: string): string[] {
    const value = getOwn(given, name)
    const { takesList, isOptional } = describeWildcard(endpoint, name)
    if (value === undefined && isOptional) return []

    const texts = takesList && Array.isArray(value) ? value.map(toText) : toText(value).split('/')
    named.set(name, takesList ? texts : texts.join('/'))
    return texts.length === 0 || texts.some(hasDotSegment) ? [''] : texts.map(encodeURIComponent)
  }

  /** An empty segment means that the value cannot stand in the path. */
  function fillSegment(segment: Segment): string[] {
    if (segment.kind === 'text') return [encodePathText(segment.text)]
    if (segment.kind === 'wildcard') return fillWildcard(segment.text)
    if (segment.kind !== 'template') return [encodeURIComponent(readParameter(segment.text))]

    const texts = segment.names.map(readParameter)
    const readBack = matchTemplate(segment, fillTemplate(segment.texts, texts))
    if (!readBack?.every((text, index) => text === texts[index])) return ['']
    return [fillTemplate(segment.texts.map(encodePathText), texts.map(encodeURIComponent))]
  }

  const segments = getRoutePattern(endpoint).flatMap(fillSegment)
  // URL parsers remove the segments `.` and `..`, even when they are percent-encoded.
  return segments.some((each) => /^\.{0,2}$/.test(each)) ? undefined : { path: `/${segments.join('/')}`, named }
}

function toText(value: unknown): string {
  return value === undefined || typeof value === 'object' || /\p{Cs}/u.test(String(value)) ? '' : String(value)
}
