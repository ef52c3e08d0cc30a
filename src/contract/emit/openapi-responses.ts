import type { ContractFunction, DeclaredFailure } from '../contract.ts'
import { builtInFailures, numbersOf } from '../failure-codes.ts'
import { membersOf, resolve, unionOf } from '../inspect.ts'
import type { NamedTypes, Shape } from '../shape.ts'
import { failuresOf } from './document-notes.ts'
import { type DocumentSchemas, detailsSchema } from './document-schemas.ts'
import type { JsonSchema } from './json-schema.ts'

type Fields = Record<string, unknown>

const problemType = 'application/problem+json'
const anyBytes = { '*/*': { schema: { type: 'string', contentMediaType: 'application/octet-stream' } } }
const streamNote =
  'Server-Sent Events. The data of each unnamed event is one value, as JSON. An event named done or failure ends the stream.'

/** Gives the `responses` of an operation. */
export function createResponseWriter(
  schemas: DocumentSchemas,
  types: NamedTypes,
): (entry: ContractFunction, method: string) => Fields {
  const problem = schemas.define('Problem', problemSchema())

  /** A guard, or a `throw` that the checker cannot see, may fail with the same status as a declared failure. */
  function failureResponse(declared: DeclaredFailure[], codes: string[]): Fields {
    const own = declared.map(({ code }) => code).filter((code) => !Object.hasOwn(builtInFailures, code))
    const other = own.length > 0 ? { ...problem, not: { properties: { code: { enum: [...new Set(own)] } } } } : problem
    const schema =
      declared.length > 0 ? { anyOf: [...declared.map((each) => schemas.failure(each, problem)), other] } : other
    return { description: [...new Set(codes)].join(', '), content: { [problemType]: { schema } } }
  }

  function failureResponses(entry: ContractFunction): Fields {
    const declared = failuresOf(entry)
    const expected: DeclaredFailure[] = [
      ...declared,
      ...(entry.signatures.some(({ parameters }) => parameters.length > 0) ? [{ code: 'INVALID_INPUT' }] : []),
      ...(entry.auth ? [{ code: 'UNAUTHORIZED' }] : []),
      ...(entry.auth?.roles.length ? [{ code: 'FORBIDDEN' }] : []),
    ]

    const responses = [...new Set(expected.map(statusOf))].map((status) => {
      const isHere = (failure: DeclaredFailure): boolean => statusOf(failure) === status
      const codes = expected.filter(isHere).map(({ code }) => code)
      return [status, failureResponse(declared.filter(isHere), codes)]
    })
    return Object.fromEntries(responses)
  }

  return (entry, method) => {
    const { signatures } = entry
    const values = signatures.filter(({ stream }) => stream).map(({ result }) => result)
    const results = signatures.filter(({ stream }) => !stream).map(({ result }) => result)
    const holds = (shape: Shape, kind: 'file' | 'response'): boolean =>
      membersOf(shape, types).some((member) => resolve(member, types).kind === kind)
    const isBytes = (shape: Shape): boolean => holds(shape, 'file') || holds(shape, 'response')

    const json = results.flatMap((shape) =>
      isBytes(shape) ? membersOf(shape, types).filter((each) => !isBytes(each)) : [shape],
    )
    const isRaw = results.some((shape) => holds(shape, 'response'))
    const events = (): Fields => ({ schema: { type: 'string' }, 'x-stream-value': schemas.result(unionOf(values)) })

    const content = {
      ...(json.length > 0 && { 'application/json': { schema: schemas.result(unionOf(json)) } }),
      ...(values.length > 0 && { 'text/event-stream': events() }),
      ...(results.some(isBytes) && anyBytes),
    }
    const description =
      values.length > 0 ? streamNote : results.some(isBytes) ? 'A file or a raw reply.' : 'The result.'

    return {
      200: { description, content },
      ...(signatures.some(({ context }) => context) &&
        results.length > 0 && { '2XX': { description: 'The same, with a status that the function chose.', content } }),
      ...(method === 'GET' && values.length > 0 && { 204: { description: 'Last-Event-ID is the end of the stream.' } }),
      ...(method === 'GET' && json.length > 0 && { 304: { description: 'The result has the ETag in If-None-Match.' } }),
      ...failureResponses(entry),
      default: {
        description: isRaw ? 'Any other failure, or a raw reply with its own status.' : 'Any other failure.',
        content: { [problemType]: { schema: problem }, ...(isRaw && anyBytes) },
      },
    }
  }
}

function statusOf({ code, status }: DeclaredFailure): number {
  return status ?? numbersOf(code).status
}

function problemSchema(): JsonSchema {
  const { properties, required } = detailsSchema()
  const text = { type: 'string' }

  return {
    type: 'object',
    description: 'A failure, as in RFC 9457.',
    properties: { type: text, title: text, status: { type: 'integer' }, detail: text, ...properties },
    required: ['type', 'title', 'status', 'detail', ...required],
  }
}
