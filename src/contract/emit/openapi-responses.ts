import type { Contract, ContractFunction, DeclaredFailure } from '../contract.ts'
import { builtInFailures, getFailureCodes } from '../failure-codes.ts'
import { createUnion, excludeUndefined, listMembers, resolve } from '../inspect.ts'
import type { Shape } from '../shape.ts'
import { type DocumentObject, listDeclaredFailures } from './document-metadata.ts'
import { createFailureDetailsSchema, type DocumentSchemas } from './document-schemas.ts'
import type { JsonSchema } from './json-schema.ts'

const problemType = 'application/problem+json'
const anyBytes = { '*/*': { schema: { type: 'string', contentMediaType: 'application/octet-stream' } } }
const streamNote =
  'Server-Sent Events. The data of each unnamed event is one value, as JSON. An event named done or failure ends the stream.'

/** Creates a function that returns the `responses` object of an operation. */
export function createResponseWriter(
  schemas: DocumentSchemas,
  { types, failureBody, requestIdHeader }: Contract,
): (entry: ContractFunction, method: string) => DocumentObject {
  const ownShape = failureBody && excludeUndefined(failureBody, types)
  const ownContent = ownShape &&
    ownShape.kind !== 'never' && { 'application/json': { schema: nameFailureBody(ownShape) } }
  // A formatter that can return `undefined` leaves some failures in the default form.
  const problem = ownContent && ownShape === failureBody ? undefined : schemas.define('Problem', createProblemSchema())
  const headers = requestIdHeader && {
    [requestIdHeader]: { description: 'The id of the request.', schema: { type: 'string' } },
  }

  function nameFailureBody(shape: Shape): JsonSchema {
    const schema = schemas.writeResult(shape)
    return shape.kind === 'ref' ? schema : schemas.define('FailureBody', schema)
  }

  /**
   * The schema also allows undeclared failures. A guard, or a `throw` that the type checker cannot see, may fail with
   * the same status as a declared failure.
   */
  function describeFailure(declared: DeclaredFailure[], codes: string[]): DocumentObject {
    const description = [...new Set(codes)].join(', ')
    if (!problem) return { description, content: ownContent }

    const customCodes = declared.map(({ code }) => code).filter((code) => !Object.hasOwn(builtInFailures, code))
    const other =
      customCodes.length > 0
        ? { ...problem, not: { properties: { code: { enum: [...new Set(customCodes)] } } } }
        : problem
    const schema =
      declared.length > 0 ? { anyOf: [...declared.map((each) => schemas.writeFailure(each, problem)), other] } : other
    return { description, content: { ...ownContent, [problemType]: { schema } } }
  }

  function describeFailures(entry: ContractFunction): DocumentObject {
    const declared = listDeclaredFailures(entry)
    const expected: DeclaredFailure[] = [
      ...declared,
      ...(entry.signatures.some(({ parameters }) => parameters.length > 0) ? [{ code: 'INVALID_INPUT' }] : []),
      ...(entry.auth ? [{ code: 'UNAUTHORIZED' }] : []),
      ...(entry.auth?.roles.length || entry.authorizes ? [{ code: 'FORBIDDEN' }] : []),
    ]

    const responses = [...new Set(expected.map(getStatus))].map((status) => {
      const hasStatus = (failure: DeclaredFailure): boolean => getStatus(failure) === status
      const codes = expected.filter(hasStatus).map(({ code }) => code)
      return [status, describeFailure(declared.filter(hasStatus), codes)]
    })
    return Object.fromEntries(responses)
  }

  return (entry, method) => {
    const { signatures } = entry
    const values = signatures.filter(({ stream }) => stream).map(({ result }) => result)
    const results = signatures.filter(({ stream }) => !stream).map(({ result }) => result)
    const includesKind = (shape: Shape, kind: 'file' | 'response'): boolean =>
      listMembers(shape, types).some((member) => resolve(member, types).kind === kind)
    const isBytes = (shape: Shape): boolean => includesKind(shape, 'file') || includesKind(shape, 'response')

    const json = results.flatMap((shape) =>
      isBytes(shape) ? listMembers(shape, types).filter((each) => !isBytes(each)) : [shape],
    )
    const isRaw = results.some((shape) => includesKind(shape, 'response'))
    const describeEvents = (): DocumentObject => ({
      schema: { type: 'string' },
      'x-stream-value': schemas.writeResult(createUnion(values)),
    })

    const content = {
      ...(json.length > 0 && { 'application/json': { schema: schemas.writeResult(createUnion(json)) } }),
      ...(values.length > 0 && { 'text/event-stream': describeEvents() }),
      ...(results.some(isBytes) && anyBytes),
    }
    const resultNote = results.some(isBytes) ? 'A file or a raw response.' : 'The result.'
    const description = values.length > 0 ? streamNote : resultNote

    const { status = 200 } = entry.route
    const isEmpty = status === 204 || status === 205

    const responses: Record<string, DocumentObject> = {
      [status]: isEmpty ? { description: 'Done. There is no body.' } : { description, content },
      ...(signatures.some(({ context }) => context) &&
        results.length > 0 && { '2XX': { description: 'The same, with a status that the function chose.', content } }),
      ...(method === 'GET' && values.length > 0 && { 204: { description: 'Last-Event-ID is the end of the stream.' } }),
      ...(method === 'GET' &&
        status === 200 &&
        json.length > 0 && { 304: { description: 'The result has the ETag in If-None-Match.' } }),
      ...describeFailures(entry),
      default: {
        description: isRaw ? 'Any other failure, or a raw response with its own status.' : 'Any other failure.',
        content: { ...ownContent, ...(problem && { [problemType]: { schema: problem } }), ...(isRaw && anyBytes) },
      },
    }
    return headers
      ? Object.fromEntries(Object.entries(responses).map(([key, each]) => [key, { ...each, headers }]))
      : responses
  }
}

function getStatus({ code, status }: DeclaredFailure): number {
  return status ?? getFailureCodes(code).status
}

function createProblemSchema(): JsonSchema {
  const { properties, required } = createFailureDetailsSchema()
  const text = { type: 'string' }

  return {
    type: 'object',
    description: 'A failure, as in RFC 9457.',
    properties: { type: text, title: text, status: { type: 'integer' }, detail: text, ...properties },
    required: ['type', 'title', 'status', 'detail', ...required],
  }
}
