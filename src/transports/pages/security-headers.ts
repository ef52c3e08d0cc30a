import type { Manifest } from '../../browser/protocol.ts'
import type { Exchange } from '../../core/exchange.ts'
import { nonceOf } from '../../pages/page-rendering.ts'
import type { Site } from '../../pages/site.ts'

export function securityHeaders(site: Site, exchange: Exchange, { scripts }: Manifest): Record<string, string> {
  const { csp, dev } = site.settings
  // A swap may bring Alpine to a page that began without it.
  const mayUseAlpine = 'alpine' in scripts || 'actions' in scripts
  const framers = csp && csp !== 'strict' && csp.allow?.['frame-ancestors']

  return {
    ...(csp !== false && { 'content-security-policy': policyOf(site, `'nonce-${nonceOf(exchange)}'`, mayUseAlpine) }),
    'x-content-type-options': 'nosniff',
    'referrer-policy': 'strict-origin-when-cross-origin',
    'cross-origin-opener-policy': 'same-origin-allow-popups',
    ...(!framers && { 'x-frame-options': 'SAMEORIGIN' }),
    // Under dev it would hold for every other server on localhost too.
    ...(exchange.origin.secure && !dev && { 'strict-transport-security': 'max-age=15552000' }),
  }
}

/** Scripts have no `'self'`, since a file that a user uploaded is of this origin too. What one imports has its nonce. */
function policyOf(
  { settings: { csp, hasStrictCsp: isStrict }, assets: { styles } }: Site,
  nonce: string,
  mayUseAlpine: boolean,
): string {
  const own = "'self'"
  const policy: Record<string, string[]> = {
    'default-src': [own],
    'script-src': [nonce, ...(mayUseAlpine && !isStrict ? ["'unsafe-eval'"] : [])],
    'style-src': [own, nonce, ...styles.origins.styles],
    'style-src-attr': [isStrict ? "'none'" : "'unsafe-inline'"],
    'img-src': [own, 'data:', 'blob:', 'https:'],
    'media-src': [own, 'blob:', 'https:'],
    'font-src': [own, 'data:', ...styles.origins.fonts],
    'worker-src': [own],
    'object-src': ["'none'"],
    'base-uri': ["'none'"],
    'frame-ancestors': [own],
  }

  for (const [name, sources] of Object.entries((typeof csp === 'object' && csp.allow) || {})) {
    const present = policy[name] ?? (name.endsWith('-src') ? [own] : [])
    // A browser ignores 'unsafe-inline' beside a nonce.
    const kept = present.filter(
      (each) => each !== "'none'" && !(each === nonce && name === 'style-src' && sources.includes("'unsafe-inline'")),
    )
    policy[name] = [...kept, ...sources]
  }
  return Object.entries(policy)
    .map(([name, sources]) => [name, ...sources].join(' '))
    .join('; ')
}
