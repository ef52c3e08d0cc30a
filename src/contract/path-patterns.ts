// The syntax of paths, which REST routes, pages and plugin routes share: `/todos/:id`, `/files/*key`, `/:name.:ext`.
import type { RestRoute } from './contract.ts'
import { StartError } from './start-error.ts'

export type Segment = SimpleSegment | TemplateSegment

interface SimpleSegment {
  /** A parameter matches one non-empty segment. A wildcard comes last, and matches zero or more segments. */
  kind: 'text' | 'parameter' | 'wildcard'
  /** The text itself, or the name of the parameter. A wildcard may have no name. */
  text: string
}

/** A segment that mixes parameters with fixed text, such as `:code.png`. */
export interface TemplateSegment {
  kind: 'template'
  /** The segment as it was written. */
  text: string
  /** The fixed texts alternate with the parameters in `names`, so there is one more text. */
  texts: string[]
  names: string[]
}

const identifier = /^[\p{ID_Start}$_][\p{ID_Continue}$]*/u

/** The syntax of other routers, each with what to write instead. */
const foreignSyntax: [pattern: RegExp, advice: string][] = [
  [/[{}[\]<>]/, 'Write a parameter as :name. For an optional part, use two routes.'],
  [/\*/, 'A wildcard is the whole last segment, as in /files/*path.'],
  [
    /:[\p{ID_Continue}$]+\(|\|/u,
    "A path has no regular expressions. Give the parameter a type, such as Pattern<'...'>.",
  ],
  [/:[\p{ID_Continue}$]+\+$/u, 'For several segments, use a wildcard, as in /files/*path.'],
  [/\([^)]*$|^[^(]*\)|\(\.:/, 'A path has no optional parts. Use two routes.'],
]

/**
 * Parses the segments of a path. `inputNames` are the names that the route's function takes, if they are known. Throws
 * for unsupported syntax, with a message that starts with `subject`.
 */
export function parseSegments(sources: string[], subject: string, inputNames?: string[]): Segment[] {
  return sources.map((source) => parseSegment(source, subject, inputNames))
}

function parseSegment(source: string, subject: string, inputNames: string[] | undefined): Segment {
  const name = source.slice(1)
  const isName = inputNames?.includes(name) || /^[\p{ID_Continue}$-]+$/u.test(name)
  if (source[0] === '*' && (isName || name === '')) return { kind: 'wildcard', text: name }
  // If the names are known, they tell whether `:id-thumb` is one name, or a name and some text.
  if (source[0] === ':' && (inputNames?.includes(name) ?? isName)) return { kind: 'parameter', text: name }

  const unescaped = source.replace(/\\./gsu, '-')
  const advice = foreignSyntax.find(([pattern]) => pattern.test(unescaped))?.[1]
  if (advice || /^:(?![\p{ID_Continue}$])/u.test(source)) {
    throw new StartError(
      `${subject} has the segment ${source}, which Kingpost cannot read.\n  Fix: ${advice ?? 'Put a name after the colon.'} A backslash makes the next character plain text.`,
    )
  }

  const { texts, names } = splitSegment(source, inputNames ?? [])
  if (names.length === 0) return { kind: 'text', text: texts[0] as string }
  if (source === `:${names[0]}`) return { kind: 'parameter', text: name }
  return { kind: 'template', text: source, texts, names }
}

function splitSegment(source: string, inputNames: string[]): Pick<TemplateSegment, 'texts' | 'names'> {
  const texts: string[] = []
  const names: string[] = []
  let text = ''

  for (let at = 0; at < source.length; at++) {
    const name = source[at] === ':' ? readName(source.slice(at + 1), inputNames) : undefined
    // The colon of a custom method is text. It follows a parameter, as in `:id:cancel`, or a word, as in `jobs:purge`.
    const followsParameter = text === '' && names.length > 0
    const followsWord = /[\p{L}\p{N})]$/u.test(text) && text !== 'v'

    if (name === undefined || followsParameter || (followsWord && !inputNames.includes(name))) {
      if (source[at] === '\\' && at + 1 < source.length) at++
      text += source[at]
      continue
    }
    texts.push(text)
    names.push(name)
    text = ''
    at += name.length
  }
  return { texts: [...texts, text], names }
}

/** Reads the name at the start of a text. The name of a field may be more than an identifier, as `user-id` is. */
function readName(text: string, inputNames: string[]): string | undefined {
  const known = inputNames.filter(
    (name) => name !== '' && text.startsWith(name) && !/^[\p{ID_Continue}$]/u.test(text.slice(name.length)),
  )
  return known.sort((one, other) => other.length - one.length)[0] ?? identifier.exec(text)?.[0]
}

/** Lists the names of the parameters, and of a wildcard that has a name. */
export function listPatternNames(pattern: Segment[]): string[] {
  return pattern.flatMap((segment) => {
    if (segment.kind === 'template') return segment.names
    return segment.kind === 'text' || segment.text === '' ? [] : [segment.text]
  })
}

/** Returns a path without its names, so that two patterns that match the same paths have the same key. */
export function toPatternKey(pattern: Segment[]): string {
  const keys = pattern.map((segment) => {
    if (segment.kind === 'template') return segment.texts.join('{}')
    return { text: segment.text, parameter: ':', wildcard: '*' }[segment.kind]
  })
  return `/${keys.join('/')}`
}

/**
 * Returns the value of each parameter of a template, or undefined if the text does not match. No value is empty, and an
 * earlier parameter takes as much as it can, so `:name.:ext` reads `a.tar.gz` as `a.tar` and `gz`. The search never goes
 * back, so its time is linear.
 */
export function matchTemplate({ texts }: TemplateSegment, text: string): string[] | undefined {
  const [prefix, suffix] = [texts[0] as string, texts.at(-1) as string]
  if (!text.startsWith(prefix) || !text.endsWith(suffix)) return undefined

  const values: string[] = []
  let end = text.length - suffix.length

  for (const separator of texts.slice(1, -1).reverse()) {
    const at = text.lastIndexOf(separator, end - separator.length - 1)
    if (at <= prefix.length) return undefined
    values.unshift(text.slice(at + separator.length, end))
    end = at
  }
  return end > prefix.length ? [text.slice(prefix.length, end), ...values] : undefined
}

/** Puts one value for each parameter between the texts of a template. */
export function fillTemplate(texts: string[], values: string[]): string {
  return texts.map((text, index) => text + (values[index] ?? '')).join('')
}

/** Percent-encodes fixed text, but keeps the punctuation that RFC 3986 allows in a segment, such as `:` and `@`. */
export function encodePathText(text: string): string {
  return encodeURIComponent(text).replace(/%(24|26|2B|2C|3A|3B|3D|40)/g, decodeURIComponent)
}

/** Returns a route's path as an RFC 6570 template, in which `{name}` is a parameter and `{+name}` is a wildcard. */
export function getPathTemplate({ path, template }: RestRoute): string {
  return template ?? path.replace(/\/:([^/]+)/g, '/{$1}').replaceAll('%3A', ':')
}
