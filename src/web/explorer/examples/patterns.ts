// Makes texts from a regular expression. Assertions are skipped, so a text may not match, and the caller must test it.
import { compilePattern } from '../../../contract/formats.ts'

/** A character, class, backreference or group, with its quantifier. */
interface Term {
  source: string
  alternatives?: Term[][]
  /** The number of a capturing group. */
  capture?: number
  min: number
  max: number
}

/** How one text differs from the shortest match. */
interface Variation {
  /** The number of characters to add by repeating terms more often than they must be. */
  extraLength: number
  /** The index of the alternative to take in each group. */
  branch: number
  /** The characters to prefer, in turn. A mix passes the lookaheads that rules for passwords use. */
  preferred: string
}

const tokens =
  /\\[pPu]\{[^}]*\}|\\u[\da-fA-F]{4}|\\x[\da-fA-F]{2}|\\k<[^>]*>|\\.|\[(?:\\.|[^\]\\])*\]|\((?:\?(?:<?[=!]|<[^>]*>|[a-z-]*:))?|(?:\{\d+(?:,\d*)?\}|[*+?])\??|./gsu
const assertion = /^(?:[$^]|\\[bB]|\(\?<?[=!])$/
const quantifiers: Record<string, [number, number]> = { '*': [0, Infinity], '+': [1, Infinity], '?': [0, 1] }
const maxLength = 10_000

/** Lists texts that are likely to match a pattern, and to have at least `minLength` characters. */
export function listPatternExamples(pattern: string, minLength: number): string[] {
  const groupNames: string[] = ['']
  const alternatives = parseAlternatives((pattern.match(tokens) ?? []).reverse(), groupNames)
  const characters = new Map<string, string>()

  function write({ extraLength, branch, preferred }: Variation): string {
    const captures: string[] = []
    let text = ''

    function writeTerm({ source, alternatives, capture }: Term): void {
      const start = text.length
      const reference = /^\\(?:([1-9])|k<(.*)>)$/.exec(source)

      if (alternatives) writeAlternatives(alternatives)
      else if (reference) text += captures[Number(reference[1] ?? groupNames.indexOf(reference[2] as string))] ?? ''
      else text += findCharacter(source, preferred[start % preferred.length] as string, characters)
      if (capture) captures[capture] = text.slice(start)
    }

    function writeAlternatives(choices: Term[][]): void {
      for (const term of choices[branch % choices.length] as Term[]) {
        for (let count = 0; count < term.max && (count < term.min || extraLength > 0); count++) {
          const [start, left] = [text.length, extraLength]
          writeTerm(term)
          if (count >= term.min) extraLength = left - (text.length - start)
          if (text.length === start || text.length > maxLength) break
        }
      }
    }

    writeAlternatives(alternatives)
    return text
  }

  const texts = ['a', 'aA1!'].flatMap((preferred) =>
    [0, 1, 2].flatMap((branch) => {
      const missing = Math.max(minLength - write({ extraLength: 0, branch, preferred }).length, 0)
      return [0, 1, 4].map((more) => write({ extraLength: missing + more, branch, preferred }))
    }),
  )
  // An empty match is valid, but shows nothing.
  return [...new Set(texts)].sort((one, other) => Number(one === '') - Number(other === ''))
}

/** Takes tokens from the end of `pending`, up to the bracket that closes the current group. */
function parseAlternatives(pending: string[], groupNames: string[]): Term[][] {
  const alternatives: Term[][] = [[]]

  for (let source = pending.pop(); source !== undefined && source !== ')'; source = pending.pop()) {
    if (source === '|') {
      alternatives.push([])
      continue
    }

    const term: Term = { source, min: 1, max: 1 }
    if (/^\((\?<[^=!].*)?$/.test(source)) term.capture = groupNames.push(source.slice(3, -1)) - 1
    if (source[0] === '(') term.alternatives = parseAlternatives(pending, groupNames)
    if (/^([*+?]|\{\d)/.test(pending.at(-1) ?? '')) [term.min, term.max] = parseQuantifier(pending.pop() as string)
    if (!assertion.test(source)) alternatives.at(-1)?.push(term)
  }
  return alternatives
}

function parseQuantifier(text: string): [min: number, max: number] {
  const [, min, max = min] = /^\{(\d+)(?:,(\d*))?/.exec(text) ?? []
  return quantifiers[text[0] as string] ?? [Number(min), max === '' ? Infinity : Number(max)]
}

/** Returns a character that a class or an escape matches. The engine decides, so no class needs to be parsed. */
function findCharacter(source: string, preferred: string, known: Map<string, string>): string {
  if (!/^[.[\\]/.test(source)) return source

  const key = preferred + source
  if (!known.has(key)) known.set(key, searchCharacter(compilePattern(`^${source}$`), preferred))
  return known.get(key) as string
}

function searchCharacter(pattern: RegExp, preferred: string): string {
  const usual = [...`${preferred}aA1`].find((character) => pattern.test(character))
  if (usual) return usual

  for (let code = 0x21; code < 0x20000; code++)
    if (pattern.test(String.fromCodePoint(code))) return String.fromCodePoint(code)
  return [...' \t\n\r'].find((character) => pattern.test(character)) ?? ''
}
