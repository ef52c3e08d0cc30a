// OpenAPI 3.1: https://spec.openapis.org/oas/v3.1.1
//
// The server accepts arguments in many forms, and the document states one. A route's `:params` are path parameters, and
// functions that share a path use the first function's names for them. The arguments of a GET, and of a DELETE with only
// scalars, are query parameters: `tag=a&tag=b` for a list, `range[from]=1` for a flat object, and JSON text for anything
// deeper. Other methods take a JSON object, or `multipart/form-data` with a file. Overloads become a union.
//
// Credentials are optional if a function or its middleware can see a user without needing one. A function that has a
// `Context` also gets a `2XX` response, because it can set its status. The document must pass Redocly's recommended
// lint rules, which it does unless a function's name is not ASCII.

import type { Contract, ContractFunction } from '../contract.ts'
import type { Credential } from '../credentials.ts'
import { getPathTemplate } from '../path-patterns.ts'
import { createDocumentHead, type DocumentObject, describeFunction, getGroupName } from './document-metadata.ts'
import { createDocumentSchemas } from './document-schemas.ts'
import { listServerUrls } from './document-servers.ts'
import { nameOperationSchemas } from './openapi-components.ts'
import { describeRequest } from './openapi-requests.ts'
import { createResponseWriter } from './openapi-responses.ts'

/** Describes the REST routes. Each path includes the app's base path. A served document gives its own `origin`. */
export function emitOpenApi(contract: Contract, origin?: string): DocumentObject {
  const { functions, types, about, csrfToken } = contract
  const schemas = createDocumentSchemas(contract)
  const writeResponses = createResponseWriter(schemas, contract)
  const schemes = Object.fromEntries((about?.credentials ?? ['bearer' as const]).map(toSecurityScheme))
  const templates = new Map<string, string>()
  const paths: Record<string, DocumentObject> = {}

  for (const entry of functions) {
    const { name, route } = entry
    const group = getGroupName(entry)

    // OpenAPI treats `/a/{x}` and `/a/{y}` as the same path, so the first function on a path names its parameters.
    const template = getPathTemplate(route).replace('{+', '{')
    const pathPattern = template.replace(/\{[^}]+\}/g, '{}')
    const path = templates.get(pathPattern) ?? template
    templates.set(pathPattern, path)
    const templateNames = listPathParameters(path)
    const pathNames = new Map(listPathParameters(template).map((each, index) => [each, templateNames[index] as string]))

    for (const method of [route.method, ...(route.alsoPost ? ['POST'] : [])]) {
      const request = describeRequest(entry, method, pathNames, schemas, types)
      const parameters = [...request.parameters, ...listHeaderParameters(entry, csrfToken === true)]
      const operation = {
        // `name.post` cannot clash with a function, because no name is both a function and a group.
        operationId: method === route.method ? name : `${name}.post`,
        ...(group && { tags: [group] }),
        ...describeFunction(
          entry,
          method === route.method ? [] : ['The same as GET, for input that does not fit a URL.'],
        ),
        security: listSecurityRequirements(entry, Object.keys(schemes)),
        ...(parameters.length > 0 && { parameters }),
        ...(request.body && { requestBody: request.body }),
        responses: writeResponses(entry, method),
      }
      paths[path] = { ...paths[path], [method.toLowerCase()]: operation }
    }
  }

  const named = nameOperationSchemas(paths, schemas.writeComponents())
  return {
    openapi: '3.1.1',
    ...createDocumentHead(contract),
    servers: listServerUrls(contract, origin).map((url) => ({ url })),
    paths: named.paths,
    components: {
      schemas: named.schemas,
      ...(functions.some(({ auth, optionalAuth }) => auth ?? optionalAuth) && { securitySchemes: schemes }),
    },
  }
}

/** A generated client sends credentials only where a requirement names them. `{}` says that none will do too. */
function listSecurityRequirements({ auth, optionalAuth }: ContractFunction, schemes: string[]): DocumentObject[] {
  const requirements = schemes.map((scheme) => ({ [scheme]: [] }))
  if (auth) return requirements
  return optionalAuth ? [{}, ...requirements] : []
}

function listPathParameters(template: string): string[] {
  return [...template.matchAll(/\{([^}]+)\}/g)].map(([, name]) => name as string)
}

function toSecurityScheme(credential: Credential): [name: string, scheme: DocumentObject] {
  if (typeof credential === 'string') return [credential, { type: 'http', scheme: credential }]

  const [location, name] = 'header' in credential ? ['header', credential.header] : ['cookie', credential.cookie]
  return [`${location}.${name.replace(/[^\w.-]/g, '_')}`, { type: 'apiKey', in: location, name }]
}

function listHeaderParameters({ kind, signatures }: ContractFunction, usesToken: boolean): DocumentObject[] {
  const describeHeader = (name: string, description: string): DocumentObject => ({
    name,
    in: 'header',
    description,
    schema: { type: 'string' },
  })
  const isMutation = kind === 'mutation'

  return [
    ...(isMutation
      ? [describeHeader('Idempotency-Key', 'A call that is sent again with the same key runs once.')]
      : []),
    ...(isMutation && usesToken
      ? [
          describeHeader(
            'X-CSRF-Token',
            'Repeats the csrf_token cookie. A call with a bearer token and no cookie needs none.',
          ),
        ]
      : []),
    ...(signatures.some(({ stream }) => stream)
      ? [describeHeader('Last-Event-ID', 'Resumes the stream after this event, if the stream supports that.')]
      : []),
  ]
}
