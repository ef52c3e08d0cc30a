import { randomUUID } from 'node:crypto'
import { digest } from '../../server/core/app/secrets.ts'
import type { Call } from '../../server/core/call/call.ts'
import { getLocale } from '../../server/core/call/i18n.ts'
import { getCacheOptions } from '../../server/core/steps/cache.ts'
import { getSourceForm } from '../forms/source-form.ts'
import { getRenderState, isPartialRequest } from '../pages/page-rendering.ts'
import { isPage } from '../pages/routes.ts'
import { getSignatureHashes } from '../pages/signatures.ts'
import type { Site } from '../pages/site.ts'
import { formatVersion } from '../pages/token-format.ts'

const versions = new WeakMap<Site, string>()

/**
 * Returns the part of a page's or an action's cache key that does not come from its input or its caller. The call must
 * have been authenticated, because the locale may be the user's.
 */
export function getCacheVariant(site: Site, call: Call): string {
  const { endpoint, exchange } = call
  if (!getCacheOptions(endpoint)) return ''

  const shared = [getSiteVersion(site), getLocale(call)]
  if (!isPage(endpoint)) return JSON.stringify([...shared, getSourceForm(exchange)])
  if (getRenderState(exchange).submission) return exchange.once(getCacheVariant, randomUUID)

  // The URL is then a credential, and the page's links must keep it.
  const url = call.isAuthenticatedByUrl ? exchange.request.target : ''
  return JSON.stringify([...shared, isPartialRequest(exchange), url])
}

/**
 * Markup from an earlier deployment may refer to scripts that no longer exist, or bind arguments for parameters that
 * have changed. Reloading must then bring new markup.
 */
function getSiteVersion(site: Site): string {
  const describeCallees = (): unknown[] =>
    [...site.callable].map(([name, each]) => [name, getSignatureHashes(each).types])
  const version = versions.get(site) ?? digest(formatVersion, site.assets.version, describeCallees())
  versions.set(site, version)
  return version
}
