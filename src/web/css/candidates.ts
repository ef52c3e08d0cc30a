import { type Token as JsToken, tokenize } from '../html/js-tokenizer.cjs'
import { isWellFormed } from './class-names.ts'
import { formatUtilityClass, formatVariantPrefix, getVariantKind, toKebabCase } from './helper-names.ts'

interface ScanToken {
  /** A `text` is the value of a string, or of one stretch of a template. A regular expression is an empty `word`. */
  kind: 'text' | 'word' | 'mark'
  value: string
}

/** A call of `css.something(` that has not been closed yet. */
interface HelperCall {
  name: string
  /** How many parentheses were open outside it. */
  depth: number
  /** What the variants around it, and its own, put before a class. */
  prefix: string
  expects: 'classes' | 'parameter' | 'values'
  values: string[]
  opacity?: string
}

const maxPrefixLength = 300
const escapes: Record<string, string> = { n: '\n', r: '\r', t: '\t', f: '\f', v: '\v', b: '\b', '\n': '' }

/** The possible classes in bundled JavaScript: the words of its strings, and what its calls of `css` give. */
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

/** Leaves out white space and comments, and takes the quotes and escapes out of strings. */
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

/** A string with millions of escapes overflows the tokenizer's stack. It is data, so the rest of its line is skipped. */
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

/** The name in `css.name` or `css["name"]`, if the tokens end so. */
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

/** Every literal counts, so `css.p(isWide ? 8 : 4)` gives both classes. */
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

/** A string may be a class list, an Alpine expression or markup, so each word is read in all three ways. */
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

/** Takes `p-4` out of `{'p-4':open}`, and leaves `content-['a']` whole. */
function* splitOutsideBrackets(word: string): Generator<string> {
  let depth = 0
  let start = 0

  for (let index = 0; index <= word.length; index++) {
    const character = word.charAt(index)

    if (character === '[') depth++
    else if (character === ']' && depth > 0) depth--
    else if (index === word.length || (depth === 0 && '"\'`{},'.includes(character))) {
      // The colon is that of an unquoted key: `{ hidden: !open }`.
      yield word.slice(start, index).replace(/:$/, '')
      start = index + 1
    }
  }
}
