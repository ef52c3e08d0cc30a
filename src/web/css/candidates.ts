import { type Token as JsToken, tokenize } from '../html/js-tokenizer.cjs'
import { isWellFormed } from './class-names.ts'
import { formatUtilityClass, formatVariantPrefix, getVariantKind, toKebabCase } from './helper-names.ts'

interface ScanToken {
  /**
   * `text` is the content of a string, or of one piece of a template literal. `word` is an identifier or a number, and
   * `mark` is punctuation. A regular expression becomes an empty `word`.
   */
  kind: 'text' | 'word' | 'mark'
  value: string
}

/** A call such as `css.p(`, whose closing parenthesis has not been read yet. */
interface HelperCall {
  name: string
  /** The number of open parentheses outside the call. */
  depth: number
  /** The variant prefix from this call and the enclosing calls, such as `md:hover:`. */
  prefix: string
  expects: 'classes' | 'parameter' | 'values'
  values: string[]
  opacity?: string
}

const maxPrefixLength = 300
const escapes: Record<string, string> = { n: '\n', r: '\r', t: '\t', f: '\f', v: '\v', b: '\b', '\n': '' }

/**
 * Finds the candidate class names in bundled JavaScript: the words in its strings, and the results of its `css.*`
 * calls.
 */
export function findCandidates(code: string): string[] {
  const found = new Set<string>()
  const calls: HelperCall[] = []
  const recent: ScanToken[] = []
  let depth = 0

  for (const token of readTokens(code)) {
    const call = calls.at(-1)

    if (token.kind === 'mark' && token.value === '(') {
      const name = findHelperName(recent)
      if (name) calls.push(openCall(name, depth, call?.prefix ?? ''))
      depth++
    } else if (token.kind === 'mark' && token.value === ')') {
      depth--
      if (call?.depth === depth) for (const name of listCallClasses(calls.pop() as HelperCall)) found.add(name)
    } else if (call && call.expects !== 'classes') readArgument(call, token, recent)
    else if (token.kind === 'text')
      for (const word of splitCandidates(token.value)) found.add((call?.prefix ?? '') + word)

    if (recent.push(token) > 4) recent.shift()
  }
  return [...found].filter(isWellFormed)
}

/** Yields the tokens without white space and comments. Strings are unquoted and unescaped. */
function* readTokens(code: string): Generator<ScanToken> {
  for (const { type, value } of tokenizeBundle(code)) {
    switch (type) {
      case 'StringLiteral':
      case 'NoSubstitutionTemplate':
      case 'TemplateTail':
        yield { kind: 'text', value: decodeEscapes(value.slice(1, -1)) }
        break
      case 'TemplateHead':
      case 'TemplateMiddle':
        yield { kind: 'text', value: decodeEscapes(value.slice(1, -2)) }
        break
      case 'IdentifierName':
      case 'PrivateIdentifier':
      case 'NumericLiteral':
        yield { kind: 'word', value }
        break
      case 'RegularExpressionLiteral':
        yield { kind: 'word', value: '' }
        break
      case 'Punctuator':
        yield { kind: 'mark', value }
    }
  }
}

/** A string with millions of escapes overflows the tokenizer's stack. Such a string is data, so its line is skipped. */
function* tokenizeBundle(code: string): Generator<JsToken> {
  for (let offset = 0; offset < code.length; ) {
    try {
      for (const token of tokenize(code.slice(offset))) {
        offset += token.value.length
        yield token
      }
    } catch (error) {
      if (!(error instanceof RangeError)) throw error
      offset = code.indexOf('\n', offset) + 1 || code.length
    }
  }
}

function decodeEscapes(text: string): string {
  return text.replace(/\\(?:x([\da-fA-F]{2})|u([\da-fA-F]{4})|u\{([\da-fA-F]{1,5})\}|(.))/gs, (_, x, u, wide, other) =>
    other === undefined ? String.fromCodePoint(Number.parseInt(x ?? u ?? wide, 16)) : (escapes[other] ?? other),
  )
}

/** Returns `name` if the recent tokens end in `css.name` or `css["name"]`. */
function findHelperName(recent: ScanToken[]): string | undefined {
  const isCss = (token?: ScanToken) => token?.kind === 'word' && /^css\d*$/.test(token.value)

  if (isCss(recent.at(-3)) && recent.at(-2)?.value === '.') return recent.at(-1)?.value
  if (isCss(recent.at(-4)) && recent.at(-3)?.value === '[') return recent.at(-2)?.value
  return undefined
}

function openCall(name: string, depth: number, outer: string): HelperCall {
  const kind = getVariantKind(name)
  const prefix = (kind === 'plain' ? outer + formatVariantPrefix(name) : outer).slice(0, maxPrefixLength)
  return { name, depth, prefix, expects: kind === 'plain' ? 'classes' : (kind ?? 'values'), values: [] }
}

/** Reads one token of a call's arguments. Every literal is used, so `css.p(isWide ? 8 : 4)` yields both classes. */
function readArgument(call: HelperCall, { kind, value }: ScanToken, recent: ScanToken[]): void {
  const isLiteral = kind === 'text' || (kind === 'word' && /^[\d.]/.test(value))
  const isKey = recent.at(-1)?.value === '{'
  if (!isLiteral || isKey) return

  if (call.expects === 'parameter') {
    call.prefix = (call.prefix + formatVariantPrefix(call.name, value)).slice(0, maxPrefixLength)
    call.expects = 'classes'
  } else if (recent.at(-1)?.value === ':' && recent.at(-2)?.value === 'opacity') {
    call.opacity = value
  } else {
    // esbuild writes 1000 as 1e3.
    const text = kind === 'word' ? String(Number(value)) : value
    call.values.push(recent.at(-1)?.value === '-' ? `-${text}` : text)
  }
}

function listCallClasses({ name, prefix, expects, values, opacity }: HelperCall): string[] {
  if (expects !== 'values') return []
  return (values.length > 0 ? values : [undefined]).map(
    (value) => prefix + formatUtilityClass(toKebabCase(name), value, opacity),
  )
}

/**
 * Splits a string into candidates. The string may be a class list, an Alpine expression or HTML, so all three are
 * tried.
 */
function* splitCandidates(text: string): Generator<string> {
  for (const word of text.split(/\s+/)) {
    if (/^[\w-]+$/.test(word)) yield word
    else {
      yield* splitOutsideBrackets(word)
      if (/^[[(]/.test(word) || !isWellFormed(word)) yield* word.split(/["'`]/)
      yield* word.match(/(?<=var\()--[\w-]+/g) ?? []
    }
  }
}

/** Extracts `p-4` from `{'p-4':open}`, but does not split `content-['a']`. */
function* splitOutsideBrackets(word: string): Generator<string> {
  let depth = 0
  let start = 0

  for (let index = 0; index <= word.length; index++) {
    const character = word.charAt(index)

    if (character === '[') depth++
    else if (character === ']' && depth > 0) depth--
    else if (index === word.length || (depth === 0 && '"\'`{},'.includes(character))) {
      // A trailing colon comes from an unquoted key, as in `{ hidden: !open }`.
      yield word.slice(start, index).replace(/:$/, '')
      start = index + 1
    }
  }
}
