import { createRequire } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import Ajv2020 from 'ajv/dist/2020.js'
import Ajv from 'ajv/dist/ajv.js'
import addFormats from 'ajv-formats'
import { expect } from 'vitest'
import { root } from '../support/project.ts'

export const tools = join(root, 'test/tools/clients')
export const requireTool = createRequire(join(tools, 'package.json'))

const options = { strict: false, allErrors: true, logger: false }

export async function expectValidOpenApi(document) {
  const { Validator } = await import(pathToFileURL(requireTool.resolve('@seriousme/openapi-schema-validator')).href)
  const validator = new Validator()

  expect(await validator.validate(structuredClone(document))).toEqual({ valid: true })
  expect(validator.version).toBe('3.1')
  // The official schema does not look inside schemas.
  expect(schemaFaults(document, new Ajv2020(options))).toEqual([])
}

export function expectValidOpenRpc(document) {
  const { $schema: _, ...official } = requireTool('@open-rpc/meta-schema').openrpcDocument
  const { $schema: __, ...ofSchemas } = requireTool('@json-schema-tools/meta-schema').jsonSchema
  const ajv = addFormats(new Ajv(options))
  // It is referred to both with and without a last slash.
  for (const $id of [ofSchemas.$id, ofSchemas.$id.slice(0, -1)]) ajv.addSchema({ ...ofSchemas, $id })
  const validate = ajv.compile(official)

  expect(validate(document) ? [] : validate.errors).toEqual([])
  expect(schemaFaults(document, new Ajv(options))).toEqual([])
}

function schemaFaults(document, ajv) {
  const { schemas } = document.components
  const found = Object.values(schemas)
  const faults = []

  JSON.stringify(document, (key, value) => {
    if (key === 'schema') found.push(value)
    if (key === '$ref' && !Object.hasOwn(schemas, value.replace('#/components/schemas/', ''))) faults.push(value)
    return value
  })
  return [...faults, ...found.flatMap((schema) => (ajv.validateSchema(schema) ? [] : ajv.errors))]
}

/** Tells whether a value fits a schema that is a part of the document. */
export function fitterOf(document) {
  const ajv = addFormats(new (document.openrpc ? Ajv : Ajv2020)(options))
  return (schema, value) => ajv.validate({ ...schema, components: document.components }, value)
}
