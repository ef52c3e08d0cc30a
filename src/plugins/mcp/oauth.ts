// OAuth 2.0 Protected Resource Metadata: https://www.rfc-editor.org/rfc/rfc9728
import type { PluginHost, PluginReply, PluginRequest, PluginRoutes } from '../../index.ts'
import type { McpOAuthOptions, McpOptions } from './options.ts'

const wellKnown = '/.well-known/oauth-protected-resource'

/** The routes below the base path. A proxy or a host server may pass on nothing else, so the challenge names these. */
export function createMetadataRoutes(options: McpOptions, app: PluginHost): PluginRoutes {
  const paths = options.oauth ? [wellKnown, wellKnown + getPathSuffix(options)] : []
  return Object.fromEntries(paths.map((path) => [`GET ${path}`, (request) => serveMetadata(request, options, app)]))
}

/** Under a base path, the route where RFC 9728 section 3.1 puts the metadata is outside the app's own paths. */
export function createRootMetadataRoutes(options: McpOptions, app: PluginHost): PluginRoutes {
  if (!options.oauth || app.paths.base === '') return {}

  const path = wellKnown + app.paths.base + getPathSuffix(options)
  return { [`GET ${path}`]: (request: PluginRequest) => serveMetadata(request, options, app) }
}

/** Returns the `WWW-Authenticate` header of a 401, as RFC 6750 section 3 defines it. */
export function createChallenge(request: PluginRequest, options: McpOptions, app: PluginHost): string {
  const { oauth } = options
  const parameters = [
    'realm="mcp"',
    request.header('authorization') && 'error="invalid_token"',
    oauth && `resource_metadata="${getMetadataUrl(getResource(request, options, app), options)}"`,
    oauth?.scopes?.length && `scope="${oauth.scopes.join(' ')}"`,
  ]
  return `Bearer ${parameters.filter(Boolean).join(', ')}`
}

function serveMetadata(request: PluginRequest, options: McpOptions, app: PluginHost): PluginReply {
  const { authorizationServers, scopes } = options.oauth as McpOAuthOptions
  const metadata = {
    resource: getResource(request, options, app),
    authorization_servers: authorizationServers,
    scopes_supported: scopes,
    bearer_methods_supported: ['header'],
    resource_name: app.contract.about?.title,
  }
  // The document is public, and a client in a browser may read it before it knows whether it can use the server.
  const cors = app.cors ? undefined : { 'access-control-allow-origin': '*' }
  return { headers: { 'content-type': 'application/json', ...cors }, body: JSON.stringify(metadata) }
}

function getResource(request: PluginRequest, options: McpOptions, app: PluginHost): string {
  return options.oauth?.resource ?? request.url.origin + app.paths.base + getPathSuffix(options)
}

function getMetadataUrl(resource: string, options: McpOptions): string {
  const suffix = getPathSuffix(options)
  const { origin, pathname } = new URL(resource)
  const path = pathname.replace(/\/$/, '')

  // The public path of the app is what stands before the endpoint's own path, even if a proxy removes it.
  if (path.endsWith(suffix)) return origin + path.slice(0, path.length - suffix.length) + wellKnown + suffix
  return origin + wellKnown + path
}

function getPathSuffix({ path = '/mcp' }: McpOptions): string {
  return path === '/' ? '' : path
}
