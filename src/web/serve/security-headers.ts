import type { Exchange, Reply } from '../../server/core/call/exchange.ts'
import type { PageManifest } from '../browser/protocol.ts'
import { createNonce } from '../pages/nonces.ts'
import { getNonce } from '../pages/page-rendering.ts'
import type { Site } from '../pages/site.ts'

const selfSource = "'self'"
const noneSource = "'none'"
const inlineSource = "'unsafe-inline'"

/** What an app's security headers have in common. Each policy is split at the places of its nonce. */
interface HeaderPlan {
  policy: string[]
  policyWithAlpine: string[]
  hasFrameAncestors: boolean
}

const plans = new WeakMap<Site, HeaderPlan>()

/** Adds the security headers of a page or a fragment to `headers`. */
export function addSecurityHeaders(
  headers: Reply['headers'],
  site: Site,
  exchange: Exchange,
  { scripts }: PageManifest,
): void {
  const { csp, dev } = site.settings
  const { policy, policyWithAlpine, hasFrameAncestors } = plans.get(site) ?? createPlan(site)
  // A later swap may add Alpine to a page that was loaded without it.
  const mayUseAlpine = 'alpine' in scripts || 'actions' in scripts

  if (csp !== false)
    headers['content-security-policy'] = (mayUseAlpine ? policyWithAlpine : policy).join(getNonce(exchange))
  headers['x-content-type-options'] = 'nosniff'
  headers['referrer-policy'] = 'strict-origin-when-cross-origin'
  headers['cross-origin-opener-policy'] = 'same-origin-allow-popups'
  if (!hasFrameAncestors) headers['x-frame-options'] = 'SAMEORIGIN'
  // In development, HSTS would also apply to every other server on localhost.
  if (exchange.origin.secure && !dev) headers['strict-transport-security'] = 'max-age=15552000'
}

function createPlan(site: Site): HeaderPlan {
  const placeholder = createNonce()
  const split = (mayUseAlpine: boolean): string[] =>
    buildPolicy(site, `'nonce-${placeholder}'`, mayUseAlpine).split(placeholder)
  const hasFrameAncestors = listAllowedSources(site.settings).some(([name]) => name === 'frame-ancestors')
  const plan = { policy: split(false), policyWithAlpine: split(true), hasFrameAncestors }
  plans.set(site, plan)
  return plan
}

/**
 * Builds the Content Security Policy. `script-src` omits `'self'`, because files that users upload have the same
 * origin. A module that a script imports inherits the nonce of that script.
 */
function buildPolicy({ settings, assets: { styles } }: Site, nonce: string, mayUseAlpine: boolean): string {
  const { hasStrictCsp: isStrict } = settings
  const policy: Record<string, string[]> = {
    'default-src': [selfSource],
    'script-src': [nonce, ...(mayUseAlpine && !isStrict ? ["'unsafe-eval'"] : [])],
    'style-src': [selfSource, nonce, ...styles.origins.styles],
    'style-src-attr': [isStrict ? noneSource : inlineSource],
    'img-src': [selfSource, 'data:', 'blob:', 'https:'],
    'media-src': [selfSource, 'blob:', 'https:'],
    'font-src': [selfSource, 'data:', ...styles.origins.fonts],
    'worker-src': [selfSource],
    'object-src': [noneSource],
    'base-uri': [noneSource],
    'frame-ancestors': [selfSource],
  }

  for (const [name, sources] of listAllowedSources(settings)) {
    const current =
      policy[name] ?? policy[name.replace(/-elem$/, '')] ?? (/-src$|^form-action$/.test(name) ? [selfSource] : [])
    policy[name] = addSources(current, sources)
  }
  return Object.entries(policy)
    .map(([name, sources]) => [name, ...sources].join(' '))
    .join('; ')
}

function addSources(current: string[], added: string[]): string[] {
  if (added.includes(noneSource)) return [noneSource]

  // Browsers ignore 'unsafe-inline' in a directive that has a nonce, so the nonce is replaced with 'self'.
  const base = added.includes(inlineSource)
    ? current.map((each) => (each.startsWith("'nonce-") ? selfSource : each))
    : current
  return [...new Set([...base, ...added])].filter((each) => each !== noneSource || added.length === 0)
}

/**
 * Lists the sources that the plugins and the app allow. The app comes last, so that it can revoke a plugin's source.
 */
function listAllowedSources({ csp, plugins }: Site['settings']): [directive: string, sources: string[]][] {
  return [...plugins.list().map((plugin) => plugin.csp), typeof csp === 'object' && csp.allow].flatMap((each) =>
    Object.entries(each || {}),
  )
}
