import type { Documented, NamedType, NumberShape, ObjectShape, Shape, StringShape, TupleShape } from '../shape.ts'

/** Gives the identifier under which a named type is declared. */
export type Rename = (name: string) => string

/** Declares a named type: as an interface where it can be one. */
export function declareType(identifier: string, { shape }: NamedType, rename: Rename): string {
  const text = typeText(shape, rename)
  return shape.kind === 'object' && text.startsWith('{') && !isMixed(shape)
    ? `interface ${identifier} ${text}`
    : `type ${identifier} = ${text}`
}

/** A shape as the TypeScript type that a client's user sees. */
export function typeText(shape: Shape, rename: Rename): string {
  const text = (inner: Shape): string => typeText(inner, rename)

  switch (shape.kind) {
    case 'ref':
      return rename(shape.name)
    case 'literal':
      return JSON.stringify(shape.value)
    case 'string':
      return stringText(shape)
    case 'bigint':
      return shape.min !== undefined && shape.min === shape.max ? `${shape.min}n` : 'bigint'
    case 'date':
      return 'Date'
    case 'url':
      return 'URL'
    case 'bytes':
      return 'Uint8Array'
    case 'response':
      return 'Response'
    case 'file':
      return 'File'
    case 'toJSON':
    case 'custom':
      return text(shape.wire)
    case 'array':
      return `${operand(shape.items, rename)}[]`
    case 'set':
      return `Set<${text(shape.items)}>`
    case 'map':
      return `Map<${text(shape.keys)}, ${text(shape.values)}>`
    case 'union':
      return shape.members.map(text).join(' | ')
    case 'tuple':
      return tupleText(shape, rename)
    case 'object':
      return objectText(shape, rename)
    default:
      return shape.kind
  }
}

function stringText({ template }: StringShape): string {
  if (!template) return 'string'

  const holes = template.holes.map((hole) => (/^[A-Z]/.test(hole) ? `${hole}<string>` : hole))
  const texts = template.texts.map((text) => JSON.stringify(text).slice(1, -1).replace(/[`$]/g, '\\$&'))
  if (holes.length === 1 && texts.join('') === '' && holes[0]?.endsWith('>')) return holes[0]
  return `\`${texts.map((text, index) => (index ? `\${${holes[index - 1]}}${text}` : text)).join('')}\``
}

function tupleText({ elements, rest, trailing = [] }: TupleShape, rename: Rename): string {
  const parts = [
    ...elements.map(({ shape, optional }) => (optional ? `${operand(shape, rename)}?` : typeText(shape, rename))),
    ...(rest ? [`...${operand(rest, rename)}[]`] : []),
    ...trailing.map((shape) => typeText(shape, rename)),
  ]
  return `[${parts.join(', ')}]`
}

function objectText(shape: ObjectShape, rename: Rename): string {
  const properties = shape.properties.flatMap((property) => [
    ...docComment(property, constraintTags(property.shape)),
    `${keyText(property.name)}${property.optional && !property.typedAsRequired ? '?' : ''}: ${typeText(property.shape, rename)}`,
  ])
  const indexes = (shape.indexes ?? []).map(
    ({ key, value }) => `[key: ${typeText(key, rename)}]: ${typeText(value, rename)}`,
  )

  // Apart, a declared property need not fit the index signature, just as in an intersection.
  if (isMixed(shape)) return `${block(properties)} & ${block(indexes)}`
  return properties.length + indexes.length > 0 ? block([...properties, ...indexes]) : 'Record<string, never>'
}

function isMixed({ properties, indexes }: ObjectShape): boolean {
  const values = (indexes ?? []).map(({ value }) => JSON.stringify(value))
  const fits = (shape: Shape): boolean =>
    values.every((value) => value === '{"kind":"unknown"}' || value === JSON.stringify(shape))
  return indexes !== undefined && properties.some(({ shape, optional }) => optional || !fits(shape))
}

/** The text of a type where `[]` or `?` follows it. */
function operand(shape: Shape, rename: Rename): string {
  if ('wire' in shape) return operand(shape.wire, rename)

  const text = typeText(shape, rename)
  return shape.kind === 'union' || (shape.kind === 'object' && isMixed(shape)) ? `(${text})` : text
}

/** The server checks constraints, and the client's types only tell of them. */
export function constraintTags(shape: Shape): string[] {
  const {
    minLength,
    maxLength,
    min,
    max,
    integer,
    formats = [],
    patterns = [],
  } = shape as Partial<Omit<StringShape, 'kind'> & Omit<NumberShape, 'kind'>>
  const bounds = Object.entries({ minLength, maxLength, minimum: min, maximum: max })

  return [
    ...(integer ? ['@integer'] : []),
    ...bounds.flatMap(([name, bound]) => (bound === undefined ? [] : [`@${name} ${bound}`])),
    ...formats.map((format) => `@format ${format}`),
    ...patterns.map((pattern) => `@pattern ${pattern}`),
  ]
}

export function docComment({ description, deprecated }: Documented, tags: string[] = []): string[] {
  const deprecation =
    deprecated === undefined ? [] : [deprecated === true ? '@deprecated' : `@deprecated ${deprecated}`]
  const lines = [...(description ? [description] : []), ...tags, ...deprecation]
    .flatMap((text) => text.split(/\r\n?|[\n\u2028\u2029]/))
    .map((line) => line.replaceAll('*/', '*\\/'))

  if (lines.length <= 1) return lines.map((line) => `/** ${line} */`)
  return ['/**', ...lines.map((line) => ` * ${line}`.trimEnd()), ' */']
}

/** `new` is quoted because `new(...)` in an interface would be a constructor. */
export function keyText(name: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(name) && name !== 'new' ? name : JSON.stringify(name)
}

export function block(lines: string[]): string {
  if (lines.length === 0) return '{}'
  return `{\n${lines.map((line) => `  ${line.replaceAll('\n', '\n  ')}`).join('\n')}\n}`
}
