import type { PluginHost } from '../../index.ts'
import {
  type ApiFunction,
  asProperties,
  givesFile,
  loneParameterOf,
  mayBeAbsent,
  type Shape,
  type Signature,
  valuesOf,
} from '../protocols/shapes.ts'

const minute = 60_000
const classNames: Partial<Record<Shape['kind'], string>> = {
  date: 'Date',
  url: 'URL',
  bytes: 'Uint8Array',
  file: 'File',
}

/** What `GET /api/bridge/functions` answers. */
export function listingOf(app: PluginHost): object {
  const { functions, types } = app.contract
  const listed = functions.filter((each) => !givesFile(each, types)).map((each) => entryOf(each, app))
  return { functions: listed, count: listed.length }
}

function entryOf({ name, description, auth, signatures }: ApiFunction, app: PluginHost): object {
  const { types } = app.contract
  const signature = signatures[0] as Signature
  const rateLimit = app.optionsOf(name)?.rateLimit

  // Where the only parameter is an object, `params` is that argument.
  const lone = loneParameterOf(signature)
  const members = lone ? valuesOf(lone.shape, types) : []
  const isOneObject = members.length > 0 && members.every(({ kind }) => kind === 'object')
  const input: Shape = lone && isOneObject ? lone.shape : { kind: 'object', properties: asProperties(signature) }
  const [only, ...others] = valuesOf(input, types)
  const properties = only?.kind === 'object' && others.length === 0 ? only.properties : []

  const fields = properties.map((property) => ({
    name: property.name,
    type: textOf(property.shape),
    jsonName: property.name,
    required: !mayBeAbsent(property, types),
  }))

  return {
    name,
    description,
    requireAuth: auth !== undefined,
    // The form has room for one list, and a caller needs a role from each.
    requireRoles: auth?.roles.at(-1),
    rateLimit: rateLimit && Math.ceil((rateLimit.limit * minute) / rateLimit.window),
    typeInfo: {
      name,
      inputType: textOf(input),
      outputType: signature.stream ? `AsyncIterable<${textOf(signature.result)}>` : textOf(signature.result),
      fields: fields.length > 0 ? fields : undefined,
    },
  }
}

/** A type for a person to read, as TypeScript would write it. */
function textOf(shape: Shape): string {
  switch (shape.kind) {
    case 'ref':
      return shape.name
    case 'literal':
      return JSON.stringify(shape.value)
    case 'toJSON':
    case 'custom':
      return textOf(shape.wire)
    case 'union':
      return shape.members.map(textOf).join(' | ')
    case 'array':
      return listOf(shape.items)
    case 'set':
      return `Set<${textOf(shape.items)}>`
    case 'map':
      return `Map<${textOf(shape.keys)}, ${textOf(shape.values)}>`
    case 'tuple':
      return `[${[
        ...shape.elements.map((element) => `${textOf(element.shape)}${element.optional ? '?' : ''}`),
        ...(shape.rest ? [`...${listOf(shape.rest)}`] : []),
        ...(shape.trailing ?? []).map(textOf),
      ].join(', ')}]`
    case 'object': {
      const fields = [
        ...shape.properties.map((each) => `${each.name}${each.optional ? '?' : ''}: ${textOf(each.shape)}`),
        ...(shape.indexes ?? []).map(({ key, value }) => `[key: ${textOf(key)}]: ${textOf(value)}`),
      ]
      return fields.length > 0 ? `{ ${fields.join('; ')} }` : '{}'
    }
    default:
      return classNames[shape.kind] ?? shape.kind
  }
}

function listOf(items: Shape): string {
  return items.kind === 'union' ? `(${textOf(items)})[]` : `${textOf(items)}[]`
}
