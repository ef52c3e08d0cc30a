// The only route matcher. REST routes, pages and plugin routes each keep their patterns in a `RouteTree`, which finds
// the patterns that match a path. The tree's owner handles everything else, such as the method and the arguments.

export interface Segment {
  /** A parameter matches one non-empty segment. A wildcard comes last, and matches zero or more segments. */
  kind: 'text' | 'parameter' | 'wildcard'
  /** The text itself, or the name of the parameter. A wildcard may have no name. */
  text: string
}

/** The path segments that each name in a pattern has matched. */
export type Captures = [name: string, segments: string[]][]

interface RouteNode<Value> {
  texts: Map<string, RouteNode<Value>>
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

    for (const { kind, text } of pattern) {
      if (kind === 'wildcard') {
        node.wildcard.push(value)
        return
      }
      const next = (kind === 'text' ? node.texts.get(text) : node.parameter) ?? createNode()
      if (kind === 'text') node.texts.set(text, next)
      else node.parameter = next
      node = next
    }
    node.exact.push(value)
  }

  /**
   * Calls `accept` with the value of each matching pattern, and returns the first result that is not undefined. The
   * most specific pattern comes first: from the left, fixed text beats a parameter, which beats a wildcard.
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

/** Parses one segment of a pattern: `:name`, `*name`, or fixed text. */
export function parseSegment(source: string): Segment {
  if (source[0] === ':') return { kind: 'parameter', text: source.slice(1) }
  if (source[0] === '*') return { kind: 'wildcard', text: source.slice(1) }
  return { kind: 'text', text: source }
}

/** Splits a request's path, and ignores one trailing slash. The segments are still percent-encoded. */
export function splitPath(path: string): string[] {
  return (path.endsWith('/') ? path.slice(0, -1) : path).split('/').slice(1)
}

/** Pairs each name in a pattern with the path segments that it matched. The path must match the pattern. */
export function captureSegments(pattern: Segment[], segments: string[]): Captures {
  const captures: Captures = []

  pattern.forEach(({ kind, text }, index) => {
    if (kind === 'text' || text === '') return
    captures.push([text, segments.slice(index, kind === 'wildcard' ? undefined : index + 1)])
  })
  return captures
}

function createNode<Value>(): RouteNode<Value> {
  return { texts: new Map(), parameter: undefined, exact: [], wildcard: [] }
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
