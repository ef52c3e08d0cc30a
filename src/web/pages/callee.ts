import type { Endpoint } from '../../server/core/app/endpoint.ts'
import { Markup } from '../html/node.ts'
import { describeFunction } from './arguments.ts'
import { isPage } from './routes.ts'
import type { Site } from './site.ts'

/**
 * Returns the endpoint of a function that was passed to `call()`, `<Form>` or `live()`. Throws if the function has no
 * suitable endpoint, or more than one.
 */
export function resolveCallee(fn: unknown, site: Site, apiName: string): Endpoint {
  if (fn instanceof Markup || fn instanceof Promise)
    throw new TypeError(`${apiName} was given a function's result. Give it the function itself, as in call(save, id).`)

  const mounted = site.findEndpoints(fn)
  const [endpoint, other] = mounted.length === 1 && !isPage(mounted[0] as Endpoint) ? mounted : listCandidates(mounted)
  const reject = (reason: string): never => {
    throw new TypeError(`${apiName} was given ${describeFunction(fn)}, which ${reason}`)
  }

  if (!endpoint && typeof fn === 'function' && !fn.name)
    return reject(
      'is not registered. Pass a function from actions in createApp. Write call(save, id), not call(() => save(id)).',
    )
  if (!endpoint) return reject('is not registered. Put it under actions in createApp.')
  if (other)
    return reject(
      `is mounted as both ${endpoint.name} and ${other.name}. Wrap one in mutation() or query(), and pass what that returns.`,
    )

  if (apiName === 'live()')
    return endpoint.returnsStream && endpoint.render
      ? endpoint
      : reject('is not a stream under actions. Put an async generator under actions in createApp.')
  if (endpoint.returnsStream) return reject('is a stream. Show it with live().')
  return endpoint.render || endpoint.kind === 'mutation'
    ? endpoint
    : reject('is a query of the API, so it returns no markup. Use an action.')
}

/** A function that is both an action and a function of the API is called as the action. */
function listCandidates(mounted: Endpoint[]): Endpoint[] {
  const callable = mounted.filter((each) => !isPage(each))
  const actions = callable.filter((each) => each.render)
  return actions.length > 0 ? actions : callable
}

const actionUrls = new WeakMap<Endpoint, string>()

export function getActionUrl(endpoint: Endpoint): string {
  let url = actionUrls.get(endpoint)
  if (url === undefined) {
    url = `${endpoint.settings.paths.kingpost}/call/${encodeURIComponent(endpoint.name)}`
    actionUrls.set(endpoint, url)
  }
  return url
}
