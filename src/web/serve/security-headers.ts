import type { Exchange } from '../../server/core/call/exchange.ts'
import type { Manifest } from '../browser/protocol.ts'
import { nonceOf } from '../pages/page-rendering.ts'
import type { Site } from '../pages/site.ts'

const own = "'self'"
const none = "'none'"
const inline = "'unsafe-inline'"

export function securityHeaders(site: Site, exchange: Exchange, { scripts }: Manifest): Record<string, string> {
  const { csp, dev } = site.settings
  // A swap may bring Alpine to a page that began without it.
  const mayUseAlpine = 'alpine' in scripts || 'actions' in scripts
  const framers = allowedBy(site.settings).some(([name]) => name === 'frame-ancestors')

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
function policyOf({ settings, assets: { styles } }: Site, nonce: string, mayUseAlpine: boolean): string {
  const { hasStrictCsp: isStrict } = settings
  const policy: Record<string, string[]> = {
    'default-src': [own],
    'script-src': [nonce, ...(mayUseAlpine && !isStrict ? ["'unsafe-eval'"] : [])],
    'style-src': [own, nonce, ...styles.origins.styles],
    'style-src-attr': [isStrict ? none : inline],
    'img-src': [own, 'data:', 'blob:', 'https:'],
    'media-src': [own, 'blob:', 'https:'],
    'font-src': [own, 'data:', ...styles.origins.fonts],
    'worker-src': [own],
    'object-src': [none],
    'base-uri': [none],
    'frame-ancestors': [own],
  }

  for (const [name, sources] of allowedBy(settings)) {
    const standing =
      policy[name] ?? policy[name.replace(/-elem$/, '')] ?? (/-src$|^form-action$/.test(name) ? [own] : [])
    policy[name] = widen(standing, sources)
  }
  return Object.entries(policy)
    .map(([name, sources]) => [name, ...sources].join(' '))
    .join('; ')
}

function widen(standing: string[], more: string[]): string[] {
  if (more.includes(none)) return [none]

  // A browser ignores 'unsafe-inline' beside a nonce.
  const kept = more.includes(inline) ? standing.map((each) => (each.startsWith("'nonce-") ? own : each)) : standing
  return [...new Set([...kept, ...more])].filter((each) => each !== none || more.length === 0)
}

/** The app's come last, so that it can take back what a plugin allowed. */
function allowedBy({ csp, plugins }: Site['settings']): [directive: string, sources: string[]][] {
  return [...plugins.list().map((plugin) => plugin.csp), typeof csp === 'object' && csp.allow].flatMap((each) =>
    Object.entries(each || {}),
  )
}
