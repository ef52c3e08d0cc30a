// The regular expressions with which a JSON Schema describes the checks that the decoder makes in code.
import { formats, holePatterns, numberPattern } from '../formats.ts'
import type { Shape, StringShape, Template } from '../shape.ts'

export const base64Pattern = '^(?:[\\w+/-]{4})*(?:[\\w+/-]{2}(?:==)?|[\\w+/-]{3}=?)?$'

export function listPatterns({ formats: names = [], template, patterns = [] }: StringShape): string[] {
  return [
    ...patterns,
    ...(template ? [createTemplatePattern(template)] : []),
    ...names.flatMap((name) => formats[name].pattern ?? []),
  ]
}

export function createKeyPattern(key: Shape): string {
  if (key.kind !== 'string') return `^${numberPattern}$`
  return `^${listPatterns(key)
    .map((pattern) => `(?=[\\s\\S]*?(?:${pattern}))`)
    .join('')}`
}

/**
 * Returns the pattern of a template literal type. A hole (a `${...}` placeholder) stops at the first occurrence of the
 * text that follows it. TypeScript matches in the same way, and the rule keeps matching linear in time.
 */
function createTemplatePattern({ texts, holes }: Template): string {
  const parts = holes.map((hole, index) => {
    const next = escapeRegExp(texts[index + 1] as string)
    const pattern = holePatterns[hole]

    if (index === holes.length - 1) return `(?:${pattern})${next}`
    if (next !== '') return `(?:${pattern.replace(characterAtoms, (atom) => `(?:(?!${next})${atom})`)})${next}`
    // When two holes are adjacent, the first hole matches exactly one character.
    return pattern.match(characterAtoms)?.[0]
  })
  return `^${escapeRegExp(texts[0] as string)}${parts.join('')}$`
}

/** Finds the parts of a hole's pattern that match one character of the hole's content. */
const characterAtoms = /\[\\s\\S\]|\\P\{\w+\}|\\[d.]/g

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
}
