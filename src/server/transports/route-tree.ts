// The only route matcher. REST routes, pages and plugin routes each keep their patterns in a `RouteTree`, which finds
// the patterns that match a path. The tree's owner handles everything else, such as the method and the arguments.

import { matchTemplate, type Segment, type TemplateSegment, toPatternKey } from '../../contract/path-patterns.ts'

/** The path segments that each name in a pattern has matched. */
export type Captures = [name: string, segments: string[]][]

interface RouteNode<Value> {
  texts: Map<string, RouteNode<Value>>
  /** The template with the most fixed text comes first. */
  templates: { key: string; template: TemplateSegment; node: RouteNode<Value> }[]
  parameter: RouteNode<Value> | undefined
  /** The values of the patterns that end here without a wildcard. */
  exact: Value[]
  /** The values of the patterns that end here with a wildcard. */
  wildcard: Value[]
}

export class RouteTree<Value> {
  readonly #root: RouteNode<Value> = createNode()

  add(pattern: Segment[], value: Value): void {
    let node = this.#root

    for (const segment of pattern) {
      if (segment.kind === 'wildcard') {
        node.wildcard.push(value)
        return
      }
      node = getOrCreateChild(node, segment)
    }
    node.exact.push(value)
  }

  /**
   * Calls `accept` with the value of each matching pattern, and returns the first result that is not undefined. The
   * most specific pattern comes first: from the left, the order is fixed text, a template, a parameter and a wildcard.
   */
  find<Result>(segments: string[], accept: (value: Value) => Result | undefined): Result | undefined {
    return search(this.#root, segments, 0, accept)
  }

  /** Returns the values of all matching patterns. */
  findAll(segments: string[]): Value[] {
    const values: Value[] = []
    this.find(segments, (value) => void values.push(value))
    return values
  }
}

/** Splits a request's path, and ignores one trailing slash. The segments are still percent-encoded. */
export function splitPath(path: string): string[] {
  return (path.endsWith('/') ? path.slice(0, -1) : path).split('/').slice(1)
}

/** Pairs each name in a pattern with the path segments that it matched. The path must match the pattern. */
export function captureSegments(pattern: Segment[], segments: string[]): Captures {
  const captures: Captures = []

  pattern.forEach((segment, index) => {
    const { kind, text } = segment
    if (kind === 'template') captures.push(...captureTemplate(segment, segments[index] as string))
    else if (kind !== 'text' && text !== '')
      captures.push([text, segments.slice(index, kind === 'wildcard' ? undefined : index + 1)])
  })
  return captures
}

function captureTemplate(template: TemplateSegment, given: string): Captures {
  // `/items:search` may be a custom method whose function has a parameter named `search`. Its callers send no value here.
  if (given === template.text && given[0] !== ':') return []
  return (matchTemplate(template, given) ?? []).map((value, index) => [template.names[index] as string, [value]])
}

function createNode<Value>(): RouteNode<Value> {
  return { texts: new Map(), templates: [], parameter: undefined, exact: [], wildcard: [] }
}

function getOrCreateChild<Value>(parent: RouteNode<Value>, segment: Segment): RouteNode<Value> {
  if (segment.kind === 'parameter') {
    parent.parameter ??= createNode()
    return parent.parameter
  }
  if (segment.kind !== 'template') {
    const node = parent.texts.get(segment.text) ?? createNode()
    parent.texts.set(segment.text, node)
    return node
  }

  const key = toPatternKey([segment])
  const existing = parent.templates.find((each) => each.key === key)
  if (existing) return existing.node

  const node = createNode<Value>()
  const countFixed = ({ texts }: TemplateSegment): number => texts.join('').length
  parent.templates.push({ key, template: segment, node })
  // The keys break a tie, so that the order in which routes are written never matters.
  parent.templates.sort((a, b) => countFixed(b.template) - countFixed(a.template) || (a.key < b.key ? -1 : 1))
  return node
}

function search<Value, Result>(
  node: RouteNode<Value>,
  segments: string[],
  depth: number,
  accept: (value: Value) => Result | undefined,
): Result | undefined {
  const segment = segments[depth]
  if (segment === undefined) return findAccepted(node.exact, accept) ?? findAccepted(node.wildcard, accept)

  const text = node.texts.get(segment)
  const parameter = segment === '' ? undefined : node.parameter
  return (
    (text && search(text, segments, depth + 1, accept)) ??
    findAccepted(
      node.templates,
      (each) => matchTemplate(each.template, segment) && search(each.node, segments, depth + 1, accept),
    ) ??
    (parameter && search(parameter, segments, depth + 1, accept)) ??
    findAccepted(node.wildcard, accept)
  )
}

function findAccepted<Value, Result>(
  values: Value[],
  accept: (value: Value) => Result | undefined,
): Result | undefined {
  for (const value of values) {
    const result = accept(value)
    if (result !== undefined) return result
  }
  return undefined
}
