import type { Endpoint } from '../../core/endpoint.ts'
import type { PageServer } from '../../core/service.ts'
import type { Site } from '../../pages/site.ts'

/** What the routes of an app's pages share. */
export interface Serving {
  site: Site
  server: PageServer
  /** Stands for a page that is not there, so that asking for one passes the app's guards too. */
  missing: Endpoint
}
