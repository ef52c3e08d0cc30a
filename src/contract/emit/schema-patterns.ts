// The regular expressions by which a JSON Schema says what the decoder checks in code.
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

/** A hole may not run past the text that follows it. That is how the checker matches, and it keeps matching linear. */
function createTemplatePattern({ texts, holes }: Template): string {
  const parts = holes.map((hole, index) => {
    const next = escapeRegExp(texts[index + 1] as string)
    const pattern = holePatterns[hole]

    if (index === holes.length - 1) return `(?:${pattern})${next}`
    if (next !== '') return `(?:${pattern.replace(characterAtoms, (atom) => `(?:(?!${next})${atom})`)})${next}`
    // Where two holes meet, the first takes one character.
    return pattern.match(characterAtoms)?.[0]
  })
  return `^${escapeRegExp(texts[0] as string)}${parts.join('')}$`
}

/** The parts of a hole's pattern that stand for one character of its body. */
const characterAtoms = /\[\\s\\S\]|\\P\{\w+\}|\\[d.]/g

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
}
