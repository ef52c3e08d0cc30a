// OpenAPI 3.1: https://spec.openapis.org/oas/v3.1.1
import type { Contract, ContractFunction } from '../contract.ts'
import type { Credential } from '../credentials.ts'
import { groupOf, headOf, notesOn } from './document-notes.ts'
import { createDocumentSchemas } from './document-schemas.ts'
import { describeRequest } from './openapi-requests.ts'
import { createResponseWriter } from './openapi-responses.ts'

type Fields = Record<string, unknown>

/** Describes the REST routes. Each path is whole, base included, so the default server `/` is the right one. */
export function emitOpenApi(contract: Contract): Fields {
  const { functions, types, about, csrfToken } = contract
  const schemas = createDocumentSchemas(contract)
  const responsesOf = createResponseWriter(schemas, types)
  const schemes = Object.fromEntries((about?.credentials ?? ['bearer' as const]).map(schemeOf))
  const templates = new Map<string, string>()
  const paths: Record<string, Fields> = {}

  for (const entry of functions) {
    const { name, route, auth } = entry
    const group = groupOf(entry)

    // OpenAPI takes `/a/{x}` and `/a/{y}` for one path, so the first function there names its parameters for all.
    const place = route.path.replace(/\/:[^/]+/g, '/:')
    const template = templates.get(place) ?? route.path
    templates.set(place, template)
    const path = template.replace(/\/:([^/]+)/g, '/{$1}')
    const spelt = namesInPath(template)
    const inPath = new Map(namesInPath(route.path).map((each, index) => [each, spelt[index] as string]))

    for (const method of [route.method, ...(route.alsoPost ? ['POST'] : [])]) {
      const request = describeRequest(entry, method, inPath, schemas, types)
      const parameters = [...request.parameters, ...headersOf(entry, csrfToken === true)]
      const operation = {
        // No function has this name, as none is both a function and a group.
        operationId: method === route.method ? name : `${name}.post`,
        ...(group && { tags: [group] }),
        ...notesOn(entry, method === route.method ? [] : ['The same as GET, for input that does not fit a URL.']),
        security: auth ? Object.keys(schemes).map((scheme) => ({ [scheme]: [] })) : [],
        ...(parameters.length > 0 && { parameters }),
        ...(request.body && { requestBody: request.body }),
        responses: responsesOf(entry, method),
      }
      paths[path] = { ...paths[path], [method.toLowerCase()]: operation }
    }
  }

  return {
    openapi: '3.1.1',
    ...headOf(contract),
    paths,
    components: {
      schemas: schemas.components(),
      ...(functions.some(({ auth }) => auth) && { securitySchemes: schemes }),
    },
  }
}

function namesInPath(path: string): string[] {
  return path.split('/').flatMap((segment) => (segment.startsWith(':') ? segment.slice(1) : []))
}

function schemeOf(credential: Credential): [name: string, scheme: Fields] {
  if (typeof credential === 'string') return [credential, { type: 'http', scheme: credential }]

  const [place, name] = 'header' in credential ? ['header', credential.header] : ['cookie', credential.cookie]
  return [`${place}.${name.replace(/[^\w.-]/g, '_')}`, { type: 'apiKey', in: place, name }]
}

function headersOf({ kind, signatures }: ContractFunction, usesToken: boolean): Fields[] {
  const header = (name: string, description: string): Fields => ({
    name,
    in: 'header',
    description,
    schema: { type: 'string' },
  })
  const isMutation = kind === 'mutation'

  return [
    ...(isMutation ? [header('Idempotency-Key', 'A call that is sent again with the same key runs once.')] : []),
    ...(isMutation && usesToken
      ? [header('X-CSRF-Token', 'Repeats the csrf_token cookie. A call with a bearer token and no cookie needs none.')]
      : []),
    ...(signatures.some(({ stream }) => stream)
      ? [header('Last-Event-ID', 'Goes on after this event, if the stream can resume.')]
      : []),
  ]
}
