// Describes one function in JSON Schema, for plugins. Unlike the schemas of a document, each of these stands alone.
import type { Contract, ContractFunction, Signature } from '../contract.ts'
import { createUnion, listWireMembers, mayBeAbsent, resolve, takesOneObject } from '../inspect.ts'
import type { NamedTypes, ObjectShape, Shape } from '../shape.ts'
import { createSchemaWriter, type JsonSchema, type SchemaOptions } from './json-schema.ts'
import { getArgumentsShape, listArgumentFields } from './named-arguments.ts'

/** The schemas of a function, in JSON Schema 2020-12. Each has its named types under its own `$defs`. */
export interface FunctionSchemas {
  /**
   * The arguments by name. The root is always one object with `properties`. For overloads and unions, the root has the
   * fields of every form, and its description says which fields go together.
   */
  input: JsonSchema
  /**
   * The result as JSON. For a stream, it is the list of the stream's values. Undefined if the function returns nothing,
   * or can return a file or a `Response`.
   */
  output: JsonSchema | undefined
}

export function emitFunctionSchemas({ signatures }: ContractFunction, contract: Contract): FunctionSchemas {
  return { input: writeInput(signatures, contract.types), output: writeOutput(signatures, contract) }
}

function writeInput(signatures: Signature[], types: NamedTypes): JsonSchema {
  const forms = listWireMembers(getArgumentsShape(signatures, types), types) as ObjectShape[]
  const properties = listArgumentFields(signatures, types)
  const root: ObjectShape = { ...(forms.length === 1 && forms[0]), kind: 'object', properties }
  const description = [...new Set(signatures.flatMap((each) => describeLoneObject(each, types) ?? []))]
  if (forms.length > 1) description.push(describeForms(forms, types))

  const schema = writeStandalone(root, types, { side: 'input' })
  return {
    ...schema,
    properties: schema.properties ?? {},
    ...(description.length > 0 && { description: description.join('\n\n') }),
  }
}

function describeLoneObject(signature: Signature, types: NamedTypes): string | undefined {
  const [only] = signature.parameters
  if (!only || !takesOneObject(signature, types)) return undefined
  return only.description ?? (only.shape.kind === 'ref' ? types[only.shape.name]?.description : undefined)
}

function describeForms(forms: ObjectShape[], types: NamedTypes): string {
  const texts = forms.map(({ properties }) => {
    const fields = properties.map((field) => {
      const shape = resolve(field.shape, types)
      const value = shape.kind === 'literal' ? `: ${JSON.stringify(shape.value)}` : ''
      return `${field.name}${mayBeAbsent(field, types) ? '?' : ''}${value}`
    })
    return `(${fields.join(', ')})`
  })
  return `Give the arguments in one of these forms: ${[...new Set(texts)].join(' or ')}.`
}

function writeOutput(signatures: Signature[], { types, nullableResults }: Contract): JsonSchema | undefined {
  const shape = createUnion(
    signatures.map(({ stream, result }): Shape => (stream ? { kind: 'array', items: result } : result)),
  )
  const kinds = listWireMembers(shape, types).map(({ kind }) => kind)
  if (kinds.every((kind) => kind === 'undefined') || kinds.includes('file') || kinds.includes('response'))
    return undefined

  const schema = writeStandalone(shape, types, { side: 'result', isNullable: nullableResults })
  // A union of objects and a reference to an object do not say at their root that the value is an object.
  const isObject = !nullableResults && kinds.every((kind) => kind === 'object')
  return isObject ? { type: 'object', ...schema } : schema
}

function writeStandalone(shape: Shape, types: NamedTypes, options: SchemaOptions): JsonSchema {
  const writer = createSchemaWriter(types, options)
  const schema = writer.write(shape)
  const $defs = writer.writeDefinitions()
  return { ...schema, ...(Object.keys($defs).length > 0 && { $defs }) }
}
