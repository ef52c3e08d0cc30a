import type { Endpoint } from '../../server/core/app/endpoint.ts'
import type { PageServer } from '../../server/core/app/service.ts'
import type { Site } from '../pages/site.ts'

/** What the routes of an app's pages share. */
export interface PageRouteContext {
  site: Site
  server: PageServer
  /** Stands for a page that is not there, so that asking for one passes the app's guards too. */
  notFoundEndpoint: Endpoint
}
