import type { Documented, NamedType, NumberShape, ObjectShape, Shape, StringShape, TupleShape } from '../shape.ts'

/** Returns the identifier under which a named type is declared. */
export type TypeRenamer = (name: string) => string

/** Returns the declaration of a named type: an interface if possible, or else a type alias. */
export function declareType(identifier: string, { shape }: NamedType, rename: TypeRenamer): string {
  const text = formatType(shape, rename)
  return shape.kind === 'object' && text.startsWith('{') && !needsIntersection(shape)
    ? `interface ${identifier} ${text}`
    : `type ${identifier} = ${text}`
}

/** Formats a shape as the TypeScript type that the user of a client sees. */
export function formatType(shape: Shape, rename: TypeRenamer): string {
  const formatInner = (inner: Shape): string => formatType(inner, rename)

  switch (shape.kind) {
    case 'ref':
      return rename(shape.name)
    case 'literal':
      return JSON.stringify(shape.value)
    case 'string':
      return formatString(shape)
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
      return formatInner(shape.wire)
    case 'array':
      return `${formatOperand(shape.items, rename)}[]`
    case 'set':
      return `Set<${formatInner(shape.items)}>`
    case 'map':
      return `Map<${formatInner(shape.keys)}, ${formatInner(shape.values)}>`
    case 'union':
      return shape.members.map(formatInner).join(' | ')
    case 'tuple':
      return formatTuple(shape, rename)
    case 'object':
      return formatObject(shape, rename)
    default:
      return shape.kind
  }
}

function formatString({ template }: StringShape): string {
  if (!template) return 'string'

  const holes = template.holes.map((hole) => (/^[A-Z]/.test(hole) ? `${hole}<string>` : hole))
  const texts = template.texts.map((text) => JSON.stringify(text).slice(1, -1).replace(/[`$]/g, '\\$&'))
  if (holes.length === 1 && texts.join('') === '' && holes[0]?.endsWith('>')) return holes[0]
  return `\`${texts.map((text, index) => (index ? `\${${holes[index - 1]}}${text}` : text)).join('')}\``
}

function formatTuple({ elements, rest, trailing = [] }: TupleShape, rename: TypeRenamer): string {
  const parts = [
    ...elements.map(({ shape, optional }) =>
      optional ? `${formatOperand(shape, rename)}?` : formatType(shape, rename),
    ),
    ...(rest ? [`...${formatOperand(rest, rename)}[]`] : []),
    ...trailing.map((shape) => formatType(shape, rename)),
  ]
  return `[${parts.join(', ')}]`
}

function formatObject(shape: ObjectShape, rename: TypeRenamer): string {
  const properties = shape.properties.flatMap((property) => [
    ...formatDocComment(property, listConstraintTags(property.shape)),
    `${formatPropertyKey(property.name)}${property.optional && !property.typedAsRequired ? '?' : ''}: ${formatType(property.shape, rename)}`,
  ])
  const indexes = (shape.indexes ?? []).map(
    ({ key, value }) => `[key: ${formatType(key, rename)}]: ${formatType(value, rename)}`,
  )

  // In an intersection, a declared property does not have to match the index signature.
  if (needsIntersection(shape)) return `${formatBlock(properties)} & ${formatBlock(indexes)}`
  return properties.length + indexes.length > 0 ? formatBlock([...properties, ...indexes]) : 'Record<string, never>'
}

/** Whether an object has a property that may not match its index signatures, which one object type cannot declare. */
function needsIntersection({ properties, indexes }: ObjectShape): boolean {
  const values = (indexes ?? []).map(({ value }) => JSON.stringify(value))
  const fits = (shape: Shape): boolean =>
    values.every((value) => value === '{"kind":"unknown"}' || value === JSON.stringify(shape))
  return indexes !== undefined && properties.some(({ shape, optional }) => optional || !fits(shape))
}

/** Formats a type that is followed by `[]` or `?`, with parentheses if they are needed. */
function formatOperand(shape: Shape, rename: TypeRenamer): string {
  if ('wire' in shape) return formatOperand(shape.wire, rename)

  const text = formatType(shape, rename)
  return shape.kind === 'union' || (shape.kind === 'object' && needsIntersection(shape)) ? `(${text})` : text
}

/**
 * Lists the JSDoc tags for a shape's constraints. The server enforces constraints, and the client only documents them.
 */
export function listConstraintTags(shape: Shape): string[] {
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

export function formatDocComment({ description, deprecated }: Documented, tags: string[] = []): string[] {
  const deprecation =
    deprecated === undefined ? [] : [deprecated === true ? '@deprecated' : `@deprecated ${deprecated}`]
  const lines = [...(description ? [description] : []), ...tags, ...deprecation]
    .flatMap((text) => text.split(/\r\n?|[\n\u2028\u2029]/))
    .map((line) => line.replaceAll('*/', '*\\/').replaceAll('\0', ''))

  if (lines.length <= 1) return lines.map((line) => `/** ${line} */`)
  return ['/**', ...lines.map((line) => ` * ${line}`.trimEnd()), ' */']
}

/** Formats a property key. `new` is quoted, because `new(...)` in an interface would declare a constructor. */
export function formatPropertyKey(name: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(name) && name !== 'new' ? name : JSON.stringify(name)
}

export function formatBlock(lines: string[]): string {
  if (lines.length === 0) return '{}'
  return `{\n${lines.map((line) => `  ${line.replaceAll('\n', '\n  ')}`).join('\n')}\n}`
}
