import { membersOf, resolve } from '../../contract/inspect.ts'
import type { NamedTypes, Shape } from '../../contract/shape.ts'

const maxMembers = 8
const typeNames: Partial<Record<Shape['kind'], string>> = {
  date: 'Date',
  url: 'URL',
  bytes: 'Uint8Array',
  file: 'File',
  response: 'Response',
}

/** Formats a shape as a short TypeScript-like type. Constraints are included, so that similar types look different. */
export function formatShape(shape: Shape, types: NamedTypes, depth = 0): string {
  if (shape.kind === 'ref' && depth > 0) return shape.name

  const texts = membersOf(shape, types).map((member) =>
    member.kind === 'ref' && depth > 0 ? member.name : formatMember(resolve(member, types), types, depth),
  )
  const shown = texts.length > maxMembers ? [...texts.slice(0, maxMembers - 2), '…', ...texts.slice(-2)] : texts
  return shown.join(' | ') || 'never'
}

function formatMember(shape: Shape, types: NamedTypes, depth: number): string {
  const formatNested = (each: Shape): string => (depth > 1 ? '…' : formatShape(each, types, depth + 1))
  const formatConstraint = (name: string, value: unknown): string[] =>
    value === undefined ? [] : [`${name}<${value}>`]

  switch (shape.kind) {
    case 'literal':
      return JSON.stringify(shape.value)
    case 'string': {
      const { template, formats = [], patterns = [] } = shape
      const base = template
        ? `\`${template.texts.map((text, index) => (index ? `\${${template.holes[index - 1]}}${text}` : text)).join('')}\``
        : 'string'
      const constraints = [
        ...formats.flatMap((each) => formatConstraint('Format', `'${each}'`)),
        ...patterns.flatMap((each) => formatConstraint('Pattern', `'${each}'`)),
      ]
      return [
        base,
        ...formatConstraint('MinLength', shape.minLength),
        ...formatConstraint('MaxLength', shape.maxLength),
        ...constraints,
      ].join(' & ')
    }
    case 'number':
    case 'bigint':
      return [
        'integer' in shape ? 'Int' : shape.kind,
        ...formatConstraint('Min', shape.min),
        ...formatConstraint('Max', shape.max),
      ].join(' & ')
    case 'array':
      return [
        `Array<${formatNested(shape.items)}>`,
        ...formatConstraint('MinLength', shape.minLength),
        ...formatConstraint('MaxLength', shape.maxLength),
      ].join(' & ')
    case 'set':
      return `Set<${formatNested(shape.items)}>`
    case 'map':
      return `Map<${formatNested(shape.keys)}, ${formatNested(shape.values)}>`
    case 'tuple':
      return `[${[...shape.elements.map((each) => formatNested(each.shape) + (each.optional ? '?' : '')), ...(shape.rest ? [`...${formatNested(shape.rest)}`] : []), ...(shape.trailing ?? []).map(formatNested)].join(', ')}]`
    case 'object':
      return `{ ${[...shape.properties.slice(0, 4).map(({ name }) => name), ...(shape.properties.length > 4 || shape.indexes ? ['…'] : [])].join(', ')} }`
    case 'custom':
      return shape.name
    case 'toJSON':
      return formatNested(shape.wire)
    default:
      return typeNames[shape.kind] ?? shape.kind
  }
}
