import type { DeclaredFailure, Signature } from '../../contract/contract.ts'
import { getFailureCodes } from '../../contract/failure-codes.ts'
import type { Endpoint } from '../../server/core/app/endpoint.ts'
import type { RateLimit } from '../../server/core/options/function-options.ts'
import { getCacheOptions } from '../../server/core/steps/cache.ts'
import { checksOrigin } from '../../server/core/steps/csrf.ts'
import { make } from '../html/make.ts'
import type { Child } from '../html/node.ts'
import { renderProse } from './prose.ts'
import { renderInlineType, renderRowList } from './type-views.ts'

/** Renders the guards and other steps that apply to a function, in the order of the pipeline. */
export function renderGuards(endpoint: Endpoint): Child {
  const { guards, options, settings, timeout } = endpoint
  const cache = getCacheOptions(endpoint)
  const getMiddlewareName = (middleware: { name: string }): string =>
    Object.entries(settings.middleware ?? {}).find(([, each]) => each === middleware)?.[0] ??
    (middleware.name || 'unnamed')

  const lines = {
    Origin:
      checksOrigin(endpoint) &&
      `Pages of other origins are refused.${settings.usesCsrfToken ? ' It needs the CSRF token.' : ''}`,
    'Sign-in': guards.needsUser ? 'Needed.' : 'Not needed.',
    Roles: guards.roles.map((roles) => roles.map((role) => `\`${role}\``).join(' or ')).join(', and also '),
    'Rate limit': [formatRateLimit(options.rateLimit, ''), formatRateLimit(settings.rateLimit, ' over all functions')]
      .join(' ')
      .trim(),
    Middleware: guards.middleware.map((each) => `\`${getMiddlewareName(each)}\``).join(', '),
    Authorization: guards.authorizers.length > 0 && '`authorize` decides whether the caller may send this input.',
    Validation: guards.validators.length > 0 && 'A validator checks the input, in addition to its types.',
    Cache:
      cache && `Results are kept for ${formatDuration(cache.ttl)}${cache.shared ? ', for all callers alike' : ''}.`,
    Timeout: timeout !== Infinity && formatDuration(timeout),
  }

  return make(
    'dl',
    { class: 'grid grid-cols-[auto_minmax(0,1fr)] gap-x-6 gap-y-2 rounded-lg border px-3 py-2.5 text-sm' },
    Object.entries(lines).map(
      ([term, text]) => text && [make('dt', { class: 'font-medium' }, term), make('dd', {}, renderProse(text))],
    ),
  )
}

/** Renders the failures that a function declares, followed by the failures that its guards can cause. */
export function renderFailures(endpoint: Endpoint, { failures, parameters }: Signature): Child {
  const { guards, options, settings, types } = endpoint
  const guardFailures = {
    INVALID_INPUT: parameters.length > 0 && 'The input is invalid. `issues` says where.',
    UNAUTHORIZED: guards.needsUser && 'The caller is not signed in.',
    FORBIDDEN: [guards.roles[0] && 'The caller lacks a role.', guards.authorizers[0] && '`authorize` refused the call.']
      .filter(Boolean)
      .join(' Or: '),
    RATE_LIMITED: (options.rateLimit ?? settings.rateLimit) && 'Too many calls. `Retry-After` says how long to wait.',
  }
  const renderRow = (
    { code, status = getFailureCodes(code).status, data }: DeclaredFailure,
    meaning?: string,
  ): Child => [
    make('div', { class: 'flex items-baseline gap-3' }, [
      make('code', { class: 'font-medium break-all' }, code),
      make('span', { class: 'ms-auto font-mono text-xs text-muted-foreground' }, status),
    ]),
    data && make('p', { class: 'text-muted-foreground' }, ['With the data ', renderInlineType(data, types)]),
    meaning && renderProse(meaning),
  ]

  const all = [
    ...failures.map((failure) => renderRow(failure)),
    ...Object.entries(guardFailures).flatMap(([code, meaning]) => (meaning ? [renderRow({ code }, meaning)] : [])),
  ]
  return all.length > 0 && renderRowList(all)
}

function formatRateLimit(rule: RateLimit | undefined, scope: string): string {
  return rule ? `${rule.limit} call${rule.limit === 1 ? '' : 's'} in ${formatDuration(rule.window)}${scope}.` : ''
}

function formatDuration(milliseconds: number): string {
  const units = Object.entries({ h: 3_600_000, min: 60_000, s: 1000 })
  const [unit, size] = units.find(([, each]) => milliseconds % each === 0) ?? ['ms', 1]
  return `${milliseconds / size} ${unit}`
}
