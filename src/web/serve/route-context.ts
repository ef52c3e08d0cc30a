import type { Endpoint } from '../../server/core/app/endpoint.ts'
import type { PageServer } from '../../server/core/app/service.ts'
import type { Site } from '../pages/site.ts'

/** The state that all page, action and asset routes of an app share. */
export interface PageRouteContext {
  site: Site
  server: PageServer
  /** The endpoint for unknown URLs. It makes a request for a missing page go through the app's guards too. */
  notFoundEndpoint: Endpoint
}
