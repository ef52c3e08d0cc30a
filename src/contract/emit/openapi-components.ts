import { type ComponentNamer, createComponentNamer, toPascalCase } from './component-names.ts'
import type { DocumentObject } from './document-metadata.ts'
import type { JsonSchema } from './json-schema.ts'

interface MediaType {
  schema?: JsonSchema
  'x-stream-value'?: JsonSchema
}

interface Content {
  content?: Record<string, MediaType>
}

interface Operation {
  operationId: string
  parameters?: (MediaType & Content & { name: string })[]
  requestBody?: Content
  responses: Record<string, Content>
}

/**
 * Moves the inline schemas of a document's operations into its components, under names such as `TodosAddBody`,
 * `TodosAddResult` and `TodosAddTitleTakenFailure`.
 */
export function nameOperationSchemas(
  inlinePaths: Record<string, DocumentObject>,
  namedTypes: Record<string, JsonSchema>,
): { paths: DocumentObject; schemas: Record<string, JsonSchema> } {
  // Operations share some objects, and this copy gives each operation its own.
  const paths: Record<string, Record<string, Operation>> = JSON.parse(JSON.stringify(inlinePaths))
  const schemas = { ...namedTypes }
  const namer = createComponentNamer(schemas)
  const operations = new Map(
    Object.values(paths)
      .flatMap(Object.values)
      .map((each) => [each.operationId, each]),
  )

  // Sorting makes the numbers of names that would clash independent of the order of the app's functions.
  for (const id of [...operations.keys()].sort()) {
    const queryId = id.replace(/\.post$/, '')
    const prefix = toPascalCase(operations.has(queryId) ? queryId : id).replace(/^(?![A-Z])/, 'Call')
    nameSchemas(operations.get(id), prefix, namer)
  }
  return { paths, schemas }
}

function nameSchemas({ parameters = [], requestBody, responses }: Operation, prefix: string, namer: ComponentNamer) {
  for (const parameter of parameters) {
    const name = `${prefix}${toPascalCase(parameter.name)}Parameter`
    for (const each of [parameter, ...listMediaTypes(parameter)]) each.schema &&= namer.nameObjects(each.schema, name)
  }
  for (const each of listMediaTypes(requestBody)) each.schema &&= namer.nameWhole(each.schema, `${prefix}Body`)

  for (const [status, response] of Object.entries(responses)) {
    for (const each of listMediaTypes(response)) {
      each.schema &&= status.startsWith('2')
        ? namer.nameWhole(each.schema, `${prefix}Result`)
        : namer.nameFailures(each.schema, prefix)
      each['x-stream-value'] &&= namer.nameWhole(each['x-stream-value'], `${prefix}Event`)
    }
  }
}

function listMediaTypes(holder: Content | undefined): MediaType[] {
  return Object.values(holder?.content ?? {})
}
