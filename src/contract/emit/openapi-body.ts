import type { RestRoute } from '../contract.ts'
import { resolve } from '../inspect.ts'
import { formType, getRawFormat, jsonType, multipartType, takesFormFields } from '../media-types.ts'
import type { NamedTypes, Property, Shape } from '../shape.ts'
import type { DocumentObject } from './document-metadata.ts'
import type { DocumentSchemas } from './document-schemas.ts'
import type { JsonSchema } from './json-schema.ts'
import { containsFile, requiresFile } from './named-arguments.ts'

/** Describes a request body that is one parameter, as the option `body` makes it. */
export function describeBodyParameter(
  field: Property,
  { accepts }: RestRoute,
  schemas: DocumentSchemas,
  types: NamedTypes,
): DocumentObject {
  const { name, shape, optional, description } = field

  function writeSchema(type: string): JsonSchema {
    const format = getRawFormat(type, shape, types)
    if (format === 'bytes' || format === 'file') return { type: 'string', contentMediaType: type }
    if (format === 'text' && resolve(shape, types).kind === 'unknown') return { type: 'string' }

    const isUnderName = [formType, multipartType].includes(type.toLowerCase()) && !takesFormFields(shape, types)
    const underName: Shape = { kind: 'object', properties: [field] }
    return schemas.writeInput(isUnderName ? underName : shape)
  }

  const needsFile = requiresFile([{ parameters: [{ name, shape }], result: { kind: 'never' }, failures: [] }], types)
  const defaultTypes = [...(containsFile(shape, types) ? [multipartType] : []), ...(needsFile ? [] : [jsonType])]
  return {
    ...(description && { description }),
    required: !optional,
    content: Object.fromEntries((accepts ?? defaultTypes).map((type) => [type, { schema: writeSchema(type) }])),
  }
}
