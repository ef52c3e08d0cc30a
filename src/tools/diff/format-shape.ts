import { listMembers, resolve } from '../../contract/inspect.ts'
import type { NamedTypes, Shape, Template } from '../../contract/shape.ts'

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

  const texts = listMembers(shape, types).map((member) =>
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
      const base = template ? formatTemplate(template) : 'string'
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
    case 'tuple': {
      const elements = shape.elements.map((each) => formatNested(each.shape) + (each.optional ? '?' : ''))
      if (shape.rest) elements.push(`...${formatNested(shape.rest)}`)
      return `[${[...elements, ...(shape.trailing ?? []).map(formatNested)].join(', ')}]`
    }
    case 'object': {
      const names = shape.properties.slice(0, 4).map(({ name }) => name)
      if (shape.properties.length > 4 || shape.indexes) names.push('…')
      return `{ ${names.join(', ')} }`
    }
    case 'custom':
      return shape.name
    case 'toJSON':
      return formatNested(shape.wire)
    default:
      return typeNames[shape.kind] ?? shape.kind
  }
}

function formatTemplate({ texts, holes }: Template): string {
  const pieces = texts.map((text, index) => (index === 0 ? text : `\${${holes[index - 1]}}${text}`))
  return `\`${pieces.join('')}\``
}
