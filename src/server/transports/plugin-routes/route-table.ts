import {
  fillTemplate,
  matchTemplate,
  parseSegments,
  type Segment,
  type TemplateSegment,
} from '../../../contract/path-patterns.ts'
import { decodeComponent, decodeIfValid } from '../body/url-encoded.ts'
import { captureSegments, RouteTree, splitPath } from '../route-tree.ts'

export interface RouteKey {
  method: string
  /** The full pattern, including the base path. */
  path: string
}

export interface RouteTable<Entry> {
  /** Finds the route that matches a path exactly, including its trailing slash and percent-encoding. */
  find(method: string, path: string): { entry: Entry; params: Record<string, string> } | undefined
  listMethods(path: string): string[]
  /** Matches a path as leniently as page routes do, and returns the canonical path that `find` accepts. */
  canonicalize(method: string, path: string): string | undefined
}

interface RankedRoute<Entry> {
  entry: Entry
  /** Starts with the empty segment before the first slash, and keeps any other empty segment. */
  pattern: Segment[]
  /** The route with the lowest rank wins. */
  rank: number
}

/** Creates the matcher for plugin routes. A route of fixed text wins. Patterns are tried in the order of `entries`. */
export function createRouteTable<Entry extends RouteKey>(entries: Entry[]): RouteTable<Entry> {
  const fixed = new Map<string, RankedRoute<Entry>[]>()
  const patterns = new RouteTree<RankedRoute<Entry>>()
  const lenient = new RouteTree<RankedRoute<Entry>>()
  let hasPatterns = false

  for (const [index, entry] of entries.entries()) {
    const pattern = parseRoutePattern(entry)
    const isFixed = pattern.every(({ kind }) => kind === 'text')
    const row = { entry, pattern, rank: isFixed ? index - entries.length : index }

    const path = pattern.map(({ text }) => text).join('/')

    if (isFixed) fixed.set(path, [...(fixed.get(path) ?? []), row])
    else patterns.add(pattern, row)
    hasPatterns ||= !isFixed
    lenient.add(normalizePattern(pattern), row)
  }

  function matchPatterns(segments: string[]): RankedRoute<Entry>[] {
    // In an exact match, the path must include the slash before a wildcard.
    const rows = patterns.findAll(segments).filter(({ pattern }) => segments.length >= pattern.length)
    return rows.sort(compareRanks)
  }

  return {
    find(method, path) {
      const plain = fixed.get(path)?.find(({ entry }) => acceptsMethod(entry, method))
      if (plain) return { entry: plain.entry, params: {} }
      if (!hasPatterns) return undefined

      const segments = path.split('/')
      const row = matchPatterns(segments).find(({ entry }) => acceptsMethod(entry, method))
      if (!row) return undefined

      const params = captureSegments(row.pattern, segments).map(([name, captured]) => [
        name,
        decodeComponent(captured.join('/')),
      ])
      return { entry: row.entry, params: Object.fromEntries(params) }
    },

    listMethods(path) {
      const rows = [...(fixed.get(path) ?? []), ...matchPatterns(path.split('/'))]
      return [...new Set(rows.map(({ entry }) => entry.method))]
    },

    canonicalize(method, path) {
      const segments = splitPath(path)
      if (segments.includes('')) return undefined

      const rows = lenient.findAll(segments.map(decodeIfValid)).sort(compareRanks)
      const row = rows.find(({ entry }) => acceptsMethod(entry, method))
      return row && fillPattern(row.pattern, segments)
    },
  }
}

/** Parses a route's path, and throws for unsupported syntax. The first segment is the empty one before the first slash. */
export function parseRoutePattern({ method, path }: RouteKey): Segment[] {
  return parseSegments(path.split('/'), `The route ${method} ${path}`)
}

function compareRanks(one: RankedRoute<unknown>, other: RankedRoute<unknown>): number {
  return one.rank - other.rank
}

function acceptsMethod(route: RouteKey, method: string): boolean {
  return route.method === method || (route.method === 'GET' && method === 'HEAD')
}

/** Removes the empty segments of a pattern, and decodes its fixed text. */
export function normalizePattern(pattern: Segment[]): Segment[] {
  return pattern
    .filter(({ kind, text }) => kind !== 'text' || text !== '')
    .map((segment) => {
      if (segment.kind === 'template') return decodeTemplate(segment)
      return segment.kind === 'text' ? { ...segment, text: decodeIfValid(segment.text) } : segment
    })
}

function decodeTemplate(template: TemplateSegment): TemplateSegment {
  return { ...template, texts: template.texts.map(decodeIfValid) }
}

/**
 * Builds the canonical path from the pattern's fixed text and slashes, and the segments that its parameters captured.
 */
function fillPattern(pattern: Segment[], segments: string[]): string {
  const remaining = [...segments]

  const filled = pattern.map((segment) => {
    const { kind, text } = segment
    if (kind === 'template') {
      const values = matchTemplate(decodeTemplate(segment), decodeIfValid(remaining.shift() as string)) ?? []
      return fillTemplate(segment.texts, values.map(encodeURIComponent))
    }
    if (kind === 'wildcard') return remaining.join('/')
    if (kind === 'parameter') return remaining.shift()
    if (text !== '') remaining.shift()
    return text
  })
  return filled.join('/')
}
