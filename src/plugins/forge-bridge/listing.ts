import type { PluginHost } from '../../index.ts'
import {
  type ApiFunction,
  getOnlyParameter,
  listNonNullMembers,
  mayBeAbsent,
  returnsFile,
  type Shape,
  type Signature,
  toProperties,
} from '../protocols/shapes.ts'

const minute = 60_000
const classNames: Partial<Record<Shape['kind'], string>> = {
  date: 'Date',
  url: 'URL',
  bytes: 'Uint8Array',
  file: 'File',
}

/** Builds the response body of `GET /api/bridge/functions`. */
export function buildFunctionList(app: PluginHost): object {
  const { functions, types } = app.contract
  const listed = functions.filter((each) => !returnsFile(each, types)).map((each) => describeFunction(each, app))
  return { functions: listed, count: listed.length }
}

function describeFunction({ name, description, auth, signatures }: ApiFunction, app: PluginHost): object {
  const { types } = app.contract
  const signature = signatures[0] as Signature
  const rateLimit = app.optionsOf(name)?.rateLimit

  // If the only parameter is an object, `params` is that argument.
  const onlyParameter = getOnlyParameter(signature)
  const members = onlyParameter ? listNonNullMembers(onlyParameter.shape, types) : []
  const isOneObject = members.length > 0 && members.every(({ kind }) => kind === 'object')
  const input: Shape =
    onlyParameter && isOneObject ? onlyParameter.shape : { kind: 'object', properties: toProperties(signature) }
  const [only, ...others] = listNonNullMembers(input, types)
  const properties = only?.kind === 'object' && others.length === 0 ? only.properties : []

  const fields = properties.map((property) => ({
    name: property.name,
    type: formatType(property.shape),
    jsonName: property.name,
    required: !mayBeAbsent(property, types),
  }))

  return {
    name,
    description,
    requireAuth: auth !== undefined,
    // A caller needs a role from each list, but ForgeUI's format holds only one list, so the last list is shown.
    requireRoles: auth?.roles.at(-1),
    rateLimit: rateLimit && Math.ceil((rateLimit.limit * minute) / rateLimit.window),
    typeInfo: {
      name,
      inputType: formatType(input),
      outputType: signature.stream ? `AsyncIterable<${formatType(signature.result)}>` : formatType(signature.result),
      fields: fields.length > 0 ? fields : undefined,
    },
  }
}

/** Formats a shape in TypeScript syntax, for people to read. */
function formatType(shape: Shape): string {
  switch (shape.kind) {
    case 'ref':
      return shape.name
    case 'literal':
      return JSON.stringify(shape.value)
    case 'toJSON':
    case 'custom':
      return formatType(shape.wire)
    case 'union':
      return shape.members.map(formatType).join(' | ')
    case 'array':
      return formatArrayType(shape.items)
    case 'set':
      return `Set<${formatType(shape.items)}>`
    case 'map':
      return `Map<${formatType(shape.keys)}, ${formatType(shape.values)}>`
    case 'tuple':
      return `[${[
        ...shape.elements.map((element) => `${formatType(element.shape)}${element.optional ? '?' : ''}`),
        ...(shape.rest ? [`...${formatArrayType(shape.rest)}`] : []),
        ...(shape.trailing ?? []).map(formatType),
      ].join(', ')}]`
    case 'object': {
      const fields = [
        ...shape.properties.map((each) => `${each.name}${each.optional ? '?' : ''}: ${formatType(each.shape)}`),
        ...(shape.indexes ?? []).map(({ key, value }) => `[key: ${formatType(key)}]: ${formatType(value)}`),
      ]
      return fields.length > 0 ? `{ ${fields.join('; ')} }` : '{}'
    }
    default:
      return classNames[shape.kind] ?? shape.kind
  }
}

function formatArrayType(items: Shape): string {
  return items.kind === 'union' ? `(${formatType(items)})[]` : `${formatType(items)}[]`
}
