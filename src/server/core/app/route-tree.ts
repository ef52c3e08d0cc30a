// The one route matcher. REST routes, pages and plugin routes each keep their patterns in a `RouteTree`, which finds the
// patterns that fit a path. What a match means, such as the method or the arguments, is left to the tree's owner.

export interface Segment {
  /** A parameter takes one segment that is not empty. A wildcard comes last, and takes any number, including none. */
  kind: 'text' | 'parameter' | 'wildcard'
  /** The text itself, or the name of the parameter. A wildcard may have no name. */
  text: string
}

/** The segments of a path for each name in a pattern. */
export type Captures = [name: string, segments: string[]][]

interface Branch<Value> {
  texts: Map<string, Branch<Value>>
  parameter: Branch<Value> | undefined
  /** The values of the patterns that end here without a wildcard. */
  exact: Value[]
  /** The values of the patterns that end here with a wildcard. */
  open: Value[]
}

export class RouteTree<Value> {
  readonly #root: Branch<Value> = createBranch()

  add(pattern: Segment[], value: Value): void {
    let branch = this.#root

    for (const { kind, text } of pattern) {
      if (kind === 'wildcard') {
        branch.open.push(value)
        return
      }
      const next = (kind === 'text' ? branch.texts.get(text) : branch.parameter) ?? createBranch()
      if (kind === 'text') branch.texts.set(text, next)
      else branch.parameter = next
      branch = next
    }
    branch.exact.push(value)
  }

  /**
   * Offers `accept` the value of each pattern that fits, and returns the first result that is not undefined.
   * The most specific pattern comes first: from the left, fixed text beats a parameter, which beats a wildcard.
   */
  find<Result>(segments: string[], accept: (value: Value) => Result | undefined): Result | undefined {
    return search(this.#root, segments, 0, accept)
  }

  /** Returns the values of all the patterns that fit. */
  findAll(segments: string[]): Value[] {
    const values: Value[] = []
    this.find(segments, (value) => void values.push(value))
    return values
  }
}

/** Reads one segment of a pattern: `:name`, `*name`, or fixed text. */
export function parseSegment(written: string): Segment {
  if (written[0] === ':') return { kind: 'parameter', text: written.slice(1) }
  if (written[0] === '*') return { kind: 'wildcard', text: written.slice(1) }
  return { kind: 'text', text: written }
}

/** Splits a request's path, and ignores one trailing slash. The segments are still percent-encoded. */
export function splitPath(path: string): string[] {
  return (path.endsWith('/') ? path.slice(0, -1) : path).split('/').slice(1)
}

/** Pairs the names in a pattern with their segments of a path that fits the pattern. */
export function captureSegments(pattern: Segment[], segments: string[]): Captures {
  const captures: Captures = []

  pattern.forEach(({ kind, text }, index) => {
    if (kind === 'text' || text === '') return
    captures.push([text, segments.slice(index, kind === 'wildcard' ? undefined : index + 1)])
  })
  return captures
}

function createBranch<Value>(): Branch<Value> {
  return { texts: new Map(), parameter: undefined, exact: [], open: [] }
}

function search<Value, Result>(
  branch: Branch<Value>,
  segments: string[],
  depth: number,
  accept: (value: Value) => Result | undefined,
): Result | undefined {
  const segment = segments[depth]
  if (segment === undefined) return offer(branch.exact, accept) ?? offer(branch.open, accept)

  const text = branch.texts.get(segment)
  const parameter = segment === '' ? undefined : branch.parameter
  return (
    (text && search(text, segments, depth + 1, accept)) ??
    (parameter && search(parameter, segments, depth + 1, accept)) ??
    offer(branch.open, accept)
  )
}

function offer<Value, Result>(values: Value[], accept: (value: Value) => Result | undefined): Result | undefined {
  for (const value of values) {
    const result = accept(value)
    if (result !== undefined) return result
  }
  return undefined
}
