import type { Service } from '../core/service.ts'
import { describeService } from './describe.ts'
import { type Route, revalidated } from './replies.ts'

/** The documents that describe the API, by file name. */
export function documentRoutes(service: Service): [name: string, route: Route][] {
  return [['contract.json', document('application/json', async () => JSON.stringify(describeService(service)))]]
}

/** A text that is written when first asked for, and that a browser checks again before each use. */
export function document(type: string, write: () => Promise<string>): Route {
  let written: Promise<string> | undefined

  return async (exchange) => {
    written ??= write()
    return revalidated(exchange, type, await written, 'no-cache')
  }
}
