// Checks the code of a `js` template, so that an interpolated value cannot be used to inject code.

import { type Token, tokenize } from '../html/js-tokenizer.cjs'

/**
 * Replaces each value during tokenizing. An identifier is an operand like a value, so a slash after it is a division.
 */
const placeholder = ' __kingpost_value__ '
const templateCache = new WeakMap<TemplateStringsArray, string[]>()

/** Code that does not match has no string, comment or regular expression, so the tokenizer need not be loaded. */
const mayContainText = /['"`/]|<!--|-->|^#!/

/** The tokens inside which a value would not be an expression, with their names for error messages. */
const textTokens: Partial<Record<Token['type'], string>> = {
  StringLiteral: 'quotes',
  NoSubstitutionTemplate: 'a template string',
  TemplateHead: 'a template string',
  TemplateMiddle: 'a template string',
  TemplateTail: 'a template string',
  RegularExpressionLiteral: 'a regular expression',
  MultiLineComment: 'a comment',
  SingleLineComment: 'a line comment',
  HashbangComment: 'a line comment',
}

/** The code, rewritten so that the tokenizer reads one token as a browser would, or might. */
interface AlternativeParse {
  code: string
  /** Whether the tokenizer's original parse may also be right. If so, both parses must be safe. */
  isAmbiguous: boolean
}

/**
 * Returns the pieces of code around a template's values, as they were typed. Throws unless every value is in an
 * expression position. Inside quotes, for example, the value's own quotes would end the string, and the value's text
 * would run as code.
 */
export function readTemplate(template: TemplateStringsArray): string[] {
  let parts = templateCache.get(template)
  if (parts) return parts

  parts = template.raw.map((part) => part.replace(/\\(`|\$(?=\{))|\\[\s\S]/g, (pair, needed) => needed ?? pair))
  const code = parts.join(placeholder)
  // Alpine or an outer template may append more code, which must not become part of a trailing line comment.
  if (mayContainText.test(code) && checkCode(code, parts.join('${…}')).endsInLineComment)
    parts[parts.length - 1] += '\n'
  templateCache.set(template, parts)
  return parts
}

/** Throws if a value is misplaced, or a string or comment is not closed. `from` is where the unchecked code starts. */
function checkCode(code: string, displayCode: string, from = 0): { endsInLineComment: boolean } {
  const previousTokens: Token[] = []
  let offset = 0
  let openTemplates = 0
  let startsLine = true
  let endsInLineComment = false
  let otherEndsInLineComment = false

  for (const token of tokenize(code)) {
    const { type, value } = token
    const alternative =
      offset < from ? undefined : findAlternativeParse(code, offset, token, previousTokens, startsLine)
    if (alternative) {
      const other = checkCode(alternative.code, displayCode, offset + 1)
      if (!alternative.isAmbiguous) return { endsInLineComment: other.endsInLineComment || otherEndsInLineComment }
      otherEndsInLineComment ||= other.endsInLineComment
    }
    checkToken(token, displayCode)

    if (type === 'TemplateHead') openTemplates++
    if (type === 'TemplateTail') openTemplates--
    if (/Comment|WhiteSpace|LineTerminator/.test(type)) startsLine ||= /[\n\r\u2028\u2029]/.test(value)
    else {
      previousTokens.push(token)
      startsLine = false
    }
    endsInLineComment = textTokens[type] === 'a line comment'
    offset += value.length
  }

  if (openTemplates > 0)
    throw createTemplateError(displayCode, 'a template string is left open', 'Close it in the same template.')
  return { endsInLineComment: endsInLineComment || otherEndsInLineComment }
}

function checkToken(token: Token, displayCode: string): void {
  const tokenName = textTokens[token.type]
  if (tokenName === undefined) return

  if (token.value.includes(placeholder))
    throw createTemplateError(
      displayCode,
      `a value is inside ${tokenName}`,
      `Values bring their own quotes: 'Hi, ' + \${name}.`,
    )
  if ('closed' in token && !token.closed)
    throw createTemplateError(displayCode, `the code ends inside ${tokenName}`, 'Close it in the same template.')
}

/**
 * Returns another parse where the tokenizer may be wrong. The tokenizer does not know HTML-like comments (ECMA-262,
 * B.1.1). It also has no parser, so it must guess whether some slashes start a regular expression.
 */
function findAlternativeParse(
  code: string,
  offset: number,
  { type, value }: Token,
  previousTokens: Token[],
  startsLine: boolean,
): AlternativeParse | undefined {
  if (type !== 'Punctuator') return undefined
  const insert = (text: string): string => code.slice(0, offset) + text + code.slice(offset)

  if (code.startsWith('<!--', offset)) return { code: insert(' //'), isAmbiguous: false }
  // Whether `-->` starts a line can depend on the code that Alpine or an outer template puts before it.
  if (code.startsWith('-->', offset) && startsLine) return { code: insert(' //'), isAmbiguous: true }
  if (value[0] !== '/') return undefined

  // After a semicolon, the tokenizer reads a slash as the start of a regular expression.
  const previous = previousTokens.at(-1)?.value
  const isProperty = /^\??\.$/.test(previousTokens.at(-2)?.value ?? '')
  if ((previous === 'of' || previous === 'extends') && !isProperty) return { code: insert(';'), isAmbiguous: false }
  if (startsLine && /^(let|var)$/.test(previousTokens.at(-2)?.value ?? ''))
    return { code: insert(';'), isAmbiguous: false }
  // The block after a label or a `case` looks like an object to the tokenizer.
  if (previous === '}') return { code: insert(';'), isAmbiguous: true }
  return undefined
}

function createTemplateError(displayCode: string, problem: string, fix: string): TypeError {
  return new TypeError(`In js\`${displayCode.slice(0, 200)}\`, ${problem}. ${fix}`)
}
