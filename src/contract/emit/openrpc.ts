// OpenRPC 1.3: https://spec.open-rpc.org

import type { Contract, ContractFunction, Signature } from '../contract.ts'
import { numbersOf } from '../failure-codes.ts'
import { givesFile, mayBeAbsent, takesOneObject, unionOf, whenPresent } from '../inspect.ts'
import type { NamedTypes, Property, Shape } from '../shape.ts'
import { failuresOf, groupOf, headOf, notesOn } from './document-notes.ts'
import { createDocumentSchemas, detailsSchema } from './document-schemas.ts'
import { annotations } from './json-schema.ts'
import { argumentFields, asProperty, needsFile } from './named-arguments.ts'

type Fields = Record<string, unknown>

const streamNote =
  'A stream, which only a WebSocket carries. Each value comes as params.value of an rpc.next notification, and the result ends it.'

/** Describes the functions that JSON-RPC can carry. The schema of OpenRPC takes no relative URL, hence `origin`. */
export function emitOpenRpc(contract: Contract, origin = 'http://localhost:3000'): Fields {
  const { types } = contract
  const schemas = createDocumentSchemas(contract, 7)
  const details = schemas.define('FailureDetails', { ...detailsSchema(), description: 'The data of every error.' })
  const url = new URL(origin + contract.rpcPath).href
  const socket = { name: 'WebSocket', url: url.replace(/^http/, 'ws') }

  function methodOf(entry: ContractFunction): Fields {
    const { name, signatures } = entry
    const { structure, fields } = parametersOf(signatures, types)
    const values = signatures.filter(({ stream }) => stream).map(({ result }) => result)
    const results = signatures.map(({ stream, result }): Shape => (stream ? { kind: 'null' } : result))
    const failures = failuresOf(entry)
    const group = groupOf(entry)

    return {
      name,
      ...(group && { tags: [{ name: group }] }),
      ...notesOn(entry, values.length > 0 ? [streamNote] : []),
      ...(values.length === signatures.length && { servers: [socket] }),
      paramStructure: structure,
      params: fields.map((field) => ({
        name: field.name,
        ...annotations(field),
        required: !mayBeAbsent(field, types),
        schema: schemas.input(whenPresent(field.shape, types)),
      })),
      result: { name: 'result', schema: schemas.result(unionOf(results)) },
      errors: errorsOf(entry, fields.length > 0),
      ...(values.length > 0 && { 'x-stream-value': schemas.result(unionOf(values)) }),
      ...(failures.length > 0 && { 'x-error-data': { anyOf: failures.map((each) => schemas.failure(each, details)) } }),
    }
  }

  const methods = contract.functions
    .filter(({ signatures }) => !givesFile(signatures, types) && !needsFile(signatures, types))
    .map(methodOf)

  return {
    openrpc: '1.3.2',
    ...headOf(contract),
    servers: [{ name: 'HTTP', url }, socket],
    methods,
    components: { schemas: schemas.components() },
  }
}

/** OpenRPC knows no overloads or rest parameters, and wants what is required first. By name, none of these matters. */
function parametersOf(signatures: Signature[], types: NamedTypes): { structure: string; fields: Property[] } {
  const [first] = signatures as [Signature]
  const own = first.parameters.map((parameter) => asProperty(parameter, types))
  const requiredFirst = (fields: Property[]): Property[] =>
    fields.toSorted((one, other) => Number(mayBeAbsent(one, types)) - Number(mayBeAbsent(other, types)))

  if (signatures.length === 1 && takesOneObject(first, types)) return { structure: 'by-position', fields: own }

  const isPlain =
    signatures.length === 1 &&
    !first.parameters.at(-1)?.rest &&
    requiredFirst(own).every((field, index) => field === own[index])
  return isPlain
    ? { structure: 'either', fields: own }
    : { structure: 'by-name', fields: requiredFirst(argumentFields(signatures, types)) }
}

/** A number may be listed only once, and many codes share one. */
function errorsOf(entry: ContractFunction, hasInput: boolean): Fields[] {
  const codes = new Set([
    ...failuresOf(entry).map(({ code }) => code),
    ...(hasInput ? ['INVALID_INPUT'] : []),
    ...(entry.auth ? ['UNAUTHORIZED'] : []),
    ...(entry.auth?.roles.length ? ['FORBIDDEN'] : []),
  ])
  const numbers = new Set([...codes].map((code) => numbersOf(code).rpc))

  return [...numbers].map((number) => ({
    code: number,
    message: [...codes].filter((code) => numbersOf(code).rpc === number).join(' or '),
  }))
}
