/** Where a character of JavaScript stands. Each is named as an error message would name it. */
type Place = 'code' | 'quotes' | 'a template string' | 'a regular expression' | 'a comment' | 'a line comment'

interface Token {
  place: Place
  text: string
  isOpen: boolean
}

const hole = '\0'
const known = new WeakMap<TemplateStringsArray, string[]>()

const tokens: [Place, RegExp][] = [
  ['a line comment', /(\/\/|<!--).*/y],
  ['a comment', /\/\*[\s\S]*?(\*\/|(?<open>$))/y],
  ['quotes', /(["'])(\\[\s\S]|(?!\1)[^\\])*(\1|(?<open>\\?$))/y],
]
const templateText = /[`}](\\[\s\S]|\$(?!\{)|[^\\`$])*(`|\$\{|(?<open>\\?$))/y
const regularExpression = /\/(\\.|\[(\\.|[^\]\\])*\]|[^\\/])*(\/|(?<open>\\?$))/y
const word = /[\w$\u0080-\uffff]+|\+\+|--|\s+|[\s\S]/y
const beforeOperand = /^(|[^\w$\u0080-\uffff)\]\0]|return|typeof|case|in|of|do|else|void|delete|throw|await|yield)$/

/**
 * The code around a template's values, as it was typed. It throws unless every value stands where an expression can:
 * inside quotes, the value's own quotes would end them, and its text would be code.
 */
export function readTemplate(template: TemplateStringsArray): string[] {
  let parts = known.get(template)
  if (parts) return parts

  parts = template.raw.map((part) => part.replace(/\\(`|\$(?=\{))|\\[\s\S]/g, (pair, needed) => needed ?? pair))
  // What follows this code, in Alpine or in an outer template, must not become part of a comment.
  if (lastPlaceOf(parts.join(hole)) === 'a line comment') parts[parts.length - 1] += '\n'
  known.set(template, parts)
  return parts
}

function lastPlaceOf(source: string): Place {
  const brackets: string[] = []
  let place: Place = 'code'
  let previous = ''

  for (let index = 0; index < source.length; ) {
    const token = tokenAt(source, index, previous, brackets.at(-1))
    const { text } = token
    place = token.place
    index += text.length

    if (place !== 'code' && text.includes(hole)) {
      throw misplaced(source, `a value stands inside ${place}`, `Values bring their own quotes: 'Hi, ' + \${name}.`)
    }
    if (token.isOpen) throw misplaced(source, `the code ends inside ${place}`, 'Close it in the same template.')

    if (place === 'a template string') {
      if (text[0] === '}') brackets.pop()
      if (text.endsWith('${')) brackets.push('${')
      previous = text.endsWith('${') ? '(' : hole
    } else if (place === 'quotes' || place === 'a regular expression') previous = hole
    else if (place === 'code' && text.trim() !== '') previous = follow(text, previous, brackets)
  }

  if (brackets.includes('${'))
    throw misplaced(source, 'a template string is left open', 'Close it in the same template.')
  return place
}

function tokenAt(source: string, index: number, previous: string, bracket: string | undefined): Token {
  const first = source[index]
  const candidates = [...tokens]
  if (first === '`' || (first === '}' && bracket === '${')) candidates.push(['a template string', templateText])
  if (first === '/' && beforeOperand.test(previous)) candidates.push(['a regular expression', regularExpression])

  for (const [place, pattern] of candidates) {
    pattern.lastIndex = index
    const match = pattern.exec(source)
    if (match) return { place, text: match[0], isOpen: match.groups?.open !== undefined }
  }

  word.lastIndex = index
  return { place: 'code', text: word.exec(source)?.[0] as string, isOpen: false }
}

/** Gives the token that decides whether a slash after this one divides. After `if (…)` it does not. */
function follow(text: string, previous: string, brackets: string[]): string {
  if (text === '(') brackets.push(/^(if|while|for|with)$/.test(previous) ? 'condition' : text)
  else if (text === '{') brackets.push(text)
  else if ((text === ')' || text === '}') && brackets.pop() === 'condition') return ';'
  return previous === '.' && /^\w/.test(text) ? hole : text
}

function misplaced(source: string, fault: string, fix: string): TypeError {
  return new TypeError(`In js\`${source.replaceAll(hole, '${…}').slice(0, 200)}\`, ${fault}. ${fix}`)
}
