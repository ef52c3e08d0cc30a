import { countCodePoints, createFormatTest, createTemplateTest } from '../../../contract/codec/checks.ts'
import { compilePattern } from '../../../contract/formats.ts'
import type { BigintShape, NumberShape, StringFormat, StringShape, TemplateHole } from '../../../contract/shape.ts'
import { listPatternExamples } from './patterns.ts'

export const exampleDate = '2030-01-15T09:30:00.000Z'

/** No longer text is made, whatever the type's minimum length. */
const maxTextLength = 10_000

/** Each `*` is filled with letters as far as a minimum length requires. The last spelling is the shortest. */
const formatExamples: Record<StringFormat, string[]> = {
  email: ['ada*@example.com', 'a*@b.co'],
  url: ['https://example.com/*', 'http://a*'],
  uuid: ['3f2b8c1e-5d4a-4e6f-9a7b-0c1d2e3f4a5b'],
  slug: ['first-post*', 'a*'],
  date: ['2030-01-15'],
  time: ['09:30', '09:30:00', '09:30:00Z'],
  'date-time': [exampleDate, '2030-01-15T09:30:00Z'],
  hostname: ['*example.com', 'a*'],
  ipv4: ['192.0.2.1', '1.1.1.1'],
  ipv6: ['2001:db8::1', '::1'],
}

const holeExamples: Record<TemplateHole, string> = {
  string: 'a',
  number: '1',
  bigint: '1',
  Uppercase: 'A',
  Lowercase: 'a',
  Capitalize: 'A',
  Uncapitalize: 'a',
}

/** Returns a string that meets the constraints, or a near miss if none is found. Free text is the field's `name`. */
export function createStringExample(shape: StringShape, name: string): string {
  const length = Math.min(shape.minLength ?? 0, maxTextLength)
  const { formats = [], template, patterns = [] } = shape
  const pad = (text: string, filler: string): string => filler.repeat(Math.max(length - countCodePoints(text), 0))

  function* listCandidates(): Generator<string> {
    for (const text of formats.flatMap((format) => formatExamples[format]))
      yield text.replace('*', pad(text.replace('*', ''), 'a'))

    if (template) {
      const fillings = template.holes.map((hole) => holeExamples[hole])
      const start = fillings.map((filling, index) => template.texts[index] + filling).join('')
      const end = template.texts.at(-1)
      yield start + pad(start + end, fillings.at(-1) ?? '') + end
    }
    yield [...(name + pad(name, 'a'))].slice(0, shape.maxLength).join('')

    // A pattern that is not anchored matches a part of the text, so the matches of several can be joined.
    const matches = patterns.map((pattern) => listPatternExamples(pattern, length))
    yield* matches.flat()
    const joined = matches.map(([first]) => first ?? '').join('')
    yield joined + pad(joined, 'a')
    yield pad(joined, 'a') + joined
  }

  let nearMiss: string | undefined
  for (const text of listCandidates()) {
    if (fitsString(text, shape)) return text
    nearMiss ??= text
  }
  return nearMiss as string
}

export function fitsString(
  text: string,
  { minLength = 0, maxLength = Infinity, formats = [], template, patterns = [] }: StringShape,
): boolean {
  const length = countCodePoints(text)
  return (
    length >= minLength &&
    length <= maxLength &&
    formats.every((format) => createFormatTest(format)(text)) &&
    (!template || createTemplateTest(template)(text)) &&
    patterns.every((pattern) => compilePattern(pattern).test(text))
  )
}

/** Returns the allowed number that is nearest to 1. */
export function createNumberExample({ integer, min = -Infinity, max = Infinity }: NumberShape): number {
  return integer ? Math.min(Math.max(1, Math.ceil(min)), Math.floor(max)) : Math.min(Math.max(1, min), max)
}

export function createBigintExample({ min, max }: BigintShape): string {
  if (min !== undefined && BigInt(min) > 1n) return min
  return max !== undefined && BigInt(max) < 1n ? max : '1'
}
