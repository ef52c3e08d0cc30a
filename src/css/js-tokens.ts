export interface Token {
  /** A `text` is the value of a string, or of one stretch of a template. A regular expression is an empty `word`. */
  kind: 'text' | 'word' | 'mark'
  value: string
}

const word = /\d*\.\d+|[\w$\u0080-\uffff]+/y
const beforeRegExp = new Set('return typeof case in of void delete throw yield await else do instanceof'.split(' '))
const escapes: Record<string, string> = { n: '\n', r: '\r', t: '\t', f: '\f', v: '\v', b: '\b', '\n': '' }

/** Splits bundled JavaScript just finely enough to tell its strings from its code, in one pass. */
export function* readTokens(code: string): Generator<Token> {
  /** For each open brace, whether it is the `${` of a template. */
  const braces: boolean[] = []
  /** For each open parenthesis, whether a statement follows it, as after `if (…)`. */
  const parentheses: boolean[] = []
  let isAfterValue = false
  let lastWord = ''
  let at = 0

  while (at < code.length) {
    const character = code.charAt(at)
    word.lastIndex = at

    if (character <= ' ') at++
    else if (code.startsWith('//', at)) at = after(code, '\n', at)
    else if (code.startsWith('/*', at)) at = after(code, '*/', at + 2)
    else if (character === '"' || character === "'" || character === '`' || (character === '}' && braces.pop())) {
      const end = endOfText(code, at + 1, character === '}' ? '`' : character)
      yield { kind: 'text', value: decode(code.slice(at + 1, end)) }

      isAfterValue = code[end] !== '$'
      if (!isAfterValue) braces.push(true)
      at = end + (isAfterValue ? 1 : 2)
    } else if (character === '/' && !isAfterValue) {
      yield { kind: 'word', value: '' }
      at = endOfRegExp(code, at + 1)
      isAfterValue = true
    } else if (word.test(code)) {
      const isProperty = code[at - 1] === '.'
      const value = code.slice(at, word.lastIndex)
      at = word.lastIndex
      lastWord = isProperty ? '' : value
      isAfterValue = !beforeRegExp.has(lastWord)
      yield { kind: 'word', value }
    } else {
      if (character === '{') braces.push(false)
      if (character === '(') parentheses.push(lastWord === 'if' || lastWord === 'while' || lastWord === 'for')

      const isStep = (character === '+' || character === '-') && code[at - 1] === character
      isAfterValue = character === ']' || isStep || (character === ')' && !parentheses.pop())
      lastWord = ''
      at++
      yield { kind: 'mark', value: character }
    }
  }
}

function after(code: string, text: string, from: number): number {
  const index = code.indexOf(text, from)
  return index < 0 ? code.length : index + text.length
}

/** Strings and regular expressions stop at the line's end, so a wrong guess about a slash costs one line at most. */
function endOfText(code: string, start: number, quote: string): number {
  for (let at = start; at < code.length; at++) {
    if (code[at] === '\\') at++
    else if (code[at] === quote || (quote === '`' ? code.startsWith('${', at) : code[at] === '\n')) return at
  }
  return code.length
}

function endOfRegExp(code: string, start: number): number {
  let isInSet = false

  for (let at = start; at < code.length; at++) {
    if (code[at] === '\\') at++
    else if (code[at] === '[' || code[at] === ']') isInSet = code[at] === '['
    else if (code[at] === '\n' || (code[at] === '/' && !isInSet)) return at + 1
  }
  return code.length
}

function decode(text: string): string {
  return text.replace(/\\(?:x([\da-fA-F]{2})|u([\da-fA-F]{4})|u\{([\da-fA-F]{1,5})\}|(.))/gs, (_, x, u, wide, other) =>
    other === undefined ? String.fromCodePoint(Number.parseInt(x ?? u ?? wide, 16)) : (escapes[other] ?? other),
  )
}
