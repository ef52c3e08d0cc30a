import type { BuiltInRule } from '../../client/values.ts'
import type { Contract, DeclaredFailure } from '../contract.ts'
import { accepts, listChildShapes } from '../inspect.ts'
import type { NamedType, NamedTypes, Shape } from '../shape.ts'
import { createSchemaWriter, type JsonSchema, type SchemaOptions } from './json-schema.ts'

/** Writes the schemas of one OpenAPI or OpenRPC document, and collects their named types for `components.schemas`. */
export interface DocumentSchemas {
  writeInput(shape: Shape): JsonSchema
  writeResult(shape: Shape): JsonSchema
  /** Narrows `base`, which is the schema of all failures, to one declared failure. */
  writeFailure(failure: DeclaredFailure, base: JsonSchema): JsonSchema
  /** Adds one of Kingpost's own schemas under a name that no user type has, and returns a `$ref` to it. */
  define(name: string, schema: JsonSchema): JsonSchema
  /** Returns every named schema that has been referenced so far. */
  writeComponents(): Record<string, JsonSchema>
}

const builtInRules: Record<BuiltInRule, 1> = {
  required: 1,
  type: 1,
  enum: 1,
  minLength: 1,
  maxLength: 1,
  min: 1,
  max: 1,
  integer: 1,
  multipleOf: 1,
  precision: 1,
  pattern: 1,
  format: 1,
  unknownField: 1,
  misplaced: 1,
  syntax: 1,
  nesting: 1,
  custom: 1,
}

const refPrefix = '#/components/schemas/'

export function createDocumentSchemas(contract: Contract, draft?: SchemaOptions['draft']): DocumentSchemas {
  const { types } = contract
  const taken = new Set(Object.keys(types))
  const builtInSchemas = new Map<string, JsonSchema>()

  function reserveName(wanted: string): string {
    let name = wanted
    while (taken.has(name)) name += '_'
    taken.add(name)
    return name
  }

  // OpenAPI allows only ASCII letters, digits and a few punctuation characters in the name of a component.
  const names = new Map(
    Object.keys(types).map((name) => [name, /^\w+$/.test(name) ? name : reserveName(name.replace(/\W/g, '_'))]),
  )
  const inputNames = new Map(
    listTypesWithInputVariant(contract).map((name) => [name, reserveName(`${names.get(name)}Input`)]),
  )
  const getResultName = (name: string): string => names.get(name) as string
  const getInputName = (name: string): string => inputNames.get(name) ?? getResultName(name)

  const inputs = createSchemaWriter(types, { side: 'input', refPrefix, draft, rename: getInputName })
  const results = createSchemaWriter(types, {
    side: 'result',
    refPrefix,
    draft,
    rename: getResultName,
    isNullable: contract.nullableResults,
  })

  return {
    writeInput: inputs.write,
    writeResult: results.write,

    writeFailure({ code, data }, base) {
      const declared = {
        type: 'object',
        properties: { code: { type: 'string', const: code }, ...(data && { data: results.write(data) }) },
        required: ['code', ...(data && !accepts(data, 'undefined', types) ? ['data'] : [])],
      }
      return { allOf: [base, declared] }
    },

    define(wanted, schema) {
      const name = reserveName(wanted)
      builtInSchemas.set(name, schema)
      return { $ref: refPrefix + name }
    },

    writeComponents: () => ({
      ...inputs.writeDefinitions(),
      ...results.writeDefinitions(),
      ...Object.fromEntries(builtInSchemas),
    }),
  }
}

/** Returns the schema of `{ code, data?, issues? }`, which every transport sends for a failure. */
export function createFailureDetailsSchema(): {
  type: 'object'
  properties: Record<string, JsonSchema>
  required: string[]
} {
  const issue = {
    type: 'object',
    properties: {
      path: { type: 'array', items: { anyOf: [{ type: 'string' }, { type: 'integer' }] } },
      message: { type: 'string' },
      // This is no `enum`, because an app may add rules, and a generated client would refuse a rule that it does not know.
      rule: {
        type: 'string',
        description: 'Names the broken rule. An app may add its own.',
        examples: Object.keys(builtInRules),
      },
    },
    required: ['path', 'message', 'rule'],
  }
  const properties = {
    code: { type: 'string', description: 'The error code, such as INVALID_INPUT or UNAUTHORIZED.' },
    data: { description: 'For a program to read.' },
    issues: { type: 'array', items: issue, description: 'The parts of the input that were invalid.' },
  }
  return { type: 'object', properties, required: ['code'] }
}

/**
 * Lists the types that need a separate `...Input` component. Such a type appears in a result, and its input schema
 * differs from its result schema, directly or through a type that it references.
 */
function listTypesWithInputVariant({ functions, types, nullableResults, failureBody }: Contract): string[] {
  const asInput = createSchemaWriter(types, { side: 'input' })
  const asResult = createSchemaWriter(types, { side: 'result', isNullable: nullableResults })
  const differing = new Set(
    Object.entries(types)
      .filter(([, { shape }]) => JSON.stringify(asInput.write(shape)) !== JSON.stringify(asResult.write(shape)))
      .map(([name]) => name),
  )

  const holders = mapReferrers(types)
  // The loop also visits the names that it adds, so it finds indirect references too.
  for (const name of differing) for (const holder of holders.get(name) ?? []) differing.add(holder)

  const results = functions
    .flatMap(({ signatures }) => signatures)
    .flatMap(({ result, failures }) => [result, ...failures.flatMap(({ data }) => data ?? [])])
  const inResults = new Set(results.concat(failureBody ?? []).flatMap(listReferencedNames))
  for (const name of inResults)
    for (const inner of listReferencedNames((types[name] as NamedType).shape)) inResults.add(inner)

  return [...differing].filter((name) => inResults.has(name))
}

/** Maps each type's name to the names of the types that reference it. */
function mapReferrers(types: NamedTypes): Map<string, string[]> {
  const holders = new Map(Object.keys(types).map((name): [string, string[]] => [name, []]))

  for (const [holder, { shape }] of Object.entries(types)) {
    for (const name of listReferencedNames(shape)) holders.get(name)?.push(holder)
  }
  return holders
}

function listReferencedNames(shape: Shape): string[] {
  return shape.kind === 'ref' ? [shape.name] : listChildShapes(shape).flatMap(listReferencedNames)
}
