// OpenRPC 1.3: https://spec.open-rpc.org
//
// Each server is listed for HTTP and for WebSocket. A stream is a method of the WebSocket server, whose result is `null`.
// `errors` lists each number once, and `x-error-data` is the schema of `error.data` for returned failures. OpenRPC has no
// field for authentication, so only a method's description mentions it.

import type { Contract, ContractFunction, Signature } from '../contract.ts'
import { getFailureCodes } from '../failure-codes.ts'
import { canReturnFile, createUnion, excludeUndefined, mayBeAbsent, takesOneObject } from '../inspect.ts'
import type { NamedTypes, Property, Shape } from '../shape.ts'
import {
  createDocumentHead,
  type DocumentObject,
  describeFunction,
  getGroupName,
  listDeclaredFailures,
} from './document-metadata.ts'
import { createDocumentSchemas, createFailureDetailsSchema } from './document-schemas.ts'
import { listServerUrls } from './document-servers.ts'
import { createAnnotations } from './json-schema.ts'
import { listArgumentFields, requiresFile, toProperty } from './named-arguments.ts'

const streamNote =
  'A stream, which only a WebSocket carries. Each value comes as params.value of an rpc.next notification, and the result ends it.'

/** Describes the functions that JSON-RPC can carry. A served document gives its own `origin`. */
export function emitOpenRpc(contract: Contract, origin?: string): DocumentObject {
  const { types } = contract
  const schemas = createDocumentSchemas(contract, 7)
  const details = schemas.define('FailureDetails', {
    ...createFailureDetailsSchema(),
    description: 'The data of every error.',
  })
  const urls = listServerUrls(contract, origin).map((server) => new URL(server + contract.rpcPath).href)
  const sockets = urls.map((url) => ({ name: 'WebSocket', url: url.replace(/^http/, 'ws') }))

  function describeMethod(entry: ContractFunction): DocumentObject {
    const { name, signatures } = entry
    const { structure, fields } = describeParameters(signatures, types)
    const values = signatures.filter(({ stream }) => stream).map(({ result }) => result)
    const results = signatures.map(({ stream, result }): Shape => (stream ? { kind: 'null' } : result))
    const failures = listDeclaredFailures(entry)
    const group = getGroupName(entry)

    return {
      name,
      ...(group && { tags: [{ name: group }] }),
      ...describeFunction(entry, values.length > 0 ? [streamNote] : []),
      ...(values.length === signatures.length && { servers: sockets }),
      paramStructure: structure,
      params: fields.map((field) => ({
        name: field.name,
        ...createAnnotations(field),
        required: !mayBeAbsent(field, types),
        schema: schemas.writeInput(excludeUndefined(field.shape, types)),
      })),
      result: { name: 'result', schema: schemas.writeResult(createUnion(results)) },
      errors: listErrors(entry, fields.length > 0),
      ...(values.length > 0 && { 'x-stream-value': schemas.writeResult(createUnion(values)) }),
      ...(failures.length > 0 && {
        'x-error-data': { anyOf: failures.map((each) => schemas.writeFailure(each, details)) },
      }),
    }
  }

  const methods = contract.functions
    .filter(({ signatures }) => !canReturnFile(signatures, types) && !requiresFile(signatures, types))
    .map(describeMethod)

  return {
    openrpc: '1.3.2',
    ...createDocumentHead(contract),
    servers: [...urls.map((url) => ({ name: 'HTTP', url })), ...sockets],
    methods,
    components: { schemas: schemas.writeComponents() },
  }
}

/**
 * OpenRPC has no overloads or rest parameters, and required parameters must come first. A function that breaks one of
 * these rules is described as `by-name`, where they do not matter.
 */
function describeParameters(signatures: Signature[], types: NamedTypes): { structure: string; fields: Property[] } {
  const [first] = signatures as [Signature]
  const positional = first.parameters.map((parameter) => toProperty(parameter, types))
  const sortRequiredFirst = (fields: Property[]): Property[] =>
    fields.toSorted((one, other) => Number(mayBeAbsent(one, types)) - Number(mayBeAbsent(other, types)))

  if (signatures.length === 1 && takesOneObject(first, types)) return { structure: 'by-position', fields: positional }

  const isPlain =
    signatures.length === 1 &&
    !first.parameters.at(-1)?.rest &&
    sortRequiredFirst(positional).every((field, index) => field === positional[index])
  return isPlain
    ? { structure: 'either', fields: positional }
    : { structure: 'by-name', fields: sortRequiredFirst(listArgumentFields(signatures, types)) }
}

/** OpenRPC allows each error number only once, so failure codes that share a number share an entry. */
function listErrors(entry: ContractFunction, hasInput: boolean): DocumentObject[] {
  const codes = new Set([
    ...listDeclaredFailures(entry).map(({ code }) => code),
    ...(hasInput ? ['INVALID_INPUT'] : []),
    ...(entry.auth ? ['UNAUTHORIZED'] : []),
    ...(entry.auth?.roles.length || entry.authorizes ? ['FORBIDDEN'] : []),
  ])
  const numbers = new Set([...codes].map((code) => getFailureCodes(code).rpc))

  return [...numbers].map((number) => ({
    code: number,
    message: [...codes].filter((code) => getFailureCodes(code).rpc === number).join(' or '),
  }))
}
