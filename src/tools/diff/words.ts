import { membersOf, resolve } from '../../contract/inspect.ts'
import type { NamedTypes, Shape } from '../../contract/shape.ts'

const maxMembers = 8
const names: Partial<Record<Shape['kind'], string>> = {
  date: 'Date',
  url: 'URL',
  bytes: 'Uint8Array',
  file: 'File',
  response: 'Response',
}

/** A short likeness of a type, with its constraints: what tells it from a near one. */
export function wordsFor(shape: Shape, types: NamedTypes, depth = 0): string {
  if (shape.kind === 'ref' && depth > 0) return shape.name

  const words = membersOf(shape, types).map((member) =>
    member.kind === 'ref' && depth > 0 ? member.name : oneFor(resolve(member, types), types, depth),
  )
  const shown = words.length > maxMembers ? [...words.slice(0, maxMembers - 2), '…', ...words.slice(-2)] : words
  return shown.join(' | ') || 'never'
}

function oneFor(shape: Shape, types: NamedTypes, depth: number): string {
  const inner = (each: Shape): string => (depth > 1 ? '…' : wordsFor(each, types, depth + 1))
  const rule = (name: string, value: unknown): string[] => (value === undefined ? [] : [`${name}<${value}>`])

  switch (shape.kind) {
    case 'literal':
      return JSON.stringify(shape.value)
    case 'string': {
      const { template, formats = [], patterns = [] } = shape
      const base = template
        ? `\`${template.texts.map((text, index) => (index ? `\${${template.holes[index - 1]}}${text}` : text)).join('')}\``
        : 'string'
      const rules = [
        ...formats.flatMap((each) => rule('Format', `'${each}'`)),
        ...patterns.flatMap((each) => rule('Pattern', `'${each}'`)),
      ]
      return [base, ...rule('MinLength', shape.minLength), ...rule('MaxLength', shape.maxLength), ...rules].join(' & ')
    }
    case 'number':
    case 'bigint':
      return ['integer' in shape ? 'Int' : shape.kind, ...rule('Min', shape.min), ...rule('Max', shape.max)].join(' & ')
    case 'array':
      return [
        `Array<${inner(shape.items)}>`,
        ...rule('MinLength', shape.minLength),
        ...rule('MaxLength', shape.maxLength),
      ].join(' & ')
    case 'set':
      return `Set<${inner(shape.items)}>`
    case 'map':
      return `Map<${inner(shape.keys)}, ${inner(shape.values)}>`
    case 'tuple':
      return `[${[...shape.elements.map((each) => inner(each.shape) + (each.optional ? '?' : '')), ...(shape.rest ? [`...${inner(shape.rest)}`] : []), ...(shape.trailing ?? []).map(inner)].join(', ')}]`
    case 'object':
      return `{ ${[...shape.properties.slice(0, 4).map(({ name }) => name), ...(shape.properties.length > 4 || shape.indexes ? ['…'] : [])].join(', ')} }`
    case 'custom':
      return shape.name
    case 'toJSON':
      return inner(shape.wire)
    default:
      return names[shape.kind] ?? shape.kind
  }
}
