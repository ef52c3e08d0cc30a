// This folder defines the options of an app, a group and a function. Each set of options has a public type, and rules
// that check it at start-up (see option-rules.ts). `resolveSettings` turns the app's options into `Settings`, and
// `resolveGuards` in guards.ts combines the settings with the options of one function and its groups.

import { StartError } from '../../../contract/start-error.ts'
import { jsonLogger, type Logger, readableLogger } from '../app/logger.ts'
import { checkParts, type OptionalParts } from '../app/optional-parts.ts'
import { findCookieConflict, withCookieDefaults } from '../call/cookies.ts'
import type { IncomingRequest, RequestOrigin } from '../call/exchange.ts'
import type { Hooks } from '../call/hooks.ts'
import { createOriginReader, createRequestIdReader } from '../call/proxies.ts'
import { createRegistry, type PluginRegistry } from '../plugin-api/registry.ts'
import type { SessionSettings } from '../sessions/session.ts'
import { appRules } from './app-option-rules.ts'
import type { AppOptions, CorsOptions, Paths, StreamOptions } from './app-options.ts'
import type { Limits } from './limits.ts'
import { checkOptions, withDefaults } from './option-rules.ts'

/** An app's options after validation, with every default filled in. */
export interface Settings extends Omit<AppOptions, 'cors' | 'hooks' | 'plugins'> {
  /** The app's hooks, followed by each plugin's hooks. */
  hooks: Hooks[]
  /** The app's own `around` hook. */
  around: Hooks['around']
  plugins: PluginRegistry
  limits: Limits
  streams: StreamOptions
  /** Each path starts with the base path. No path has a trailing slash, except for `/` itself. `rpc` is `''` if JSON-RPC is off. */
  paths: Paths
  session: SessionSettings
  declaresSessions: boolean
  usesCsrfToken: boolean
  hasStrictCsp: boolean
  /** The CORS options, with each origin in the form that a browser sends in the `Origin` header. */
  cors: (Omit<CorsOptions, 'origins'> & { origins: Set<string> }) | undefined
  readOrigin(request: IncomingRequest): RequestOrigin
  readRequestId(request: IncomingRequest): string | undefined
  docs: NonNullable<AppOptions['docs']>
  logger: Logger
  requestLog: boolean
  /** Whether callers may see the details of an unexpected error. */
  dev: boolean
  /** The folder of the entry file. */
  folder: string
  parts: OptionalParts
}

const day = 86_400_000

export const defaultLimits: Limits = {
  body: 2 ** 20,
  upload: 100 * 2 ** 20,
  files: 100,
  nesting: 128,
  batch: 100,
  inFlight: 256,
  issues: 20,
  formRows: 200,
  timeout: 30_000,
  stall: 10_000,
  // AWS's load balancer and nginx reuse an idle connection for 60 s, and answer 502 if the server closes it first.
  keepAlive: 72_000,
  drain: 0,
  shutdown: 30_000,
  cache: 10_000,
  idempotency: day,
}

export function resolveSettings(
  options: AppOptions,
  { dev, folder, parts, prefix = '' }: Pick<Settings, 'dev' | 'folder' | 'parts'> & { prefix?: string },
): Settings {
  checkOptions(options, appRules, 'createApp')
  checkParts(options, parts)
  const plugins = createRegistry(options.plugins ?? [], parts.plugins)
  const hooks = [options, ...plugins.list()].flatMap((each) => each.hooks ?? [])

  return {
    ...options,
    plugins,
    hooks: hooks.filter(({ before, success, error, after }) => before ?? success ?? error ?? after),
    around: options.hooks?.around,
    limits: withDefaults(defaultLimits, options.limits),
    streams: withDefaults({ heartbeat: 15_000, recheck: 1000 }, options.streams),
    paths: resolvePaths({ ...options.paths, base: prefix + (options.paths?.base ?? '') }),
    session: resolveSession(options.session),
    declaresSessions: options.session !== undefined,
    usesCsrfToken: typeof options.csrf === 'object' && options.csrf.token === true,
    hasStrictCsp: typeof options.csp === 'object' ? options.csp.strict === true : options.csp === 'strict',
    cors: options.cors && resolveCors(options.cors, options.requestId?.header),
    readOrigin: createOriginReader(options.trustProxy),
    readRequestId: createRequestIdReader(options.trustProxy, options.requestId?.header),
    docs: options.docs ?? dev,
    logger: options.logger ?? (dev ? readableLogger : jsonLogger),
    requestLog: options.requestLog ?? (dev || options.logger !== undefined),
    dev,
    folder,
    parts,
  }
}

function resolveSession(options: AppOptions['session']): SessionSettings {
  const session = withDefaults<SessionSettings>({ ttl: 30 * day, rolling: false, cookie: 'kingpost_session' }, options)
  const conflict = findCookieConflict(session.cookie, withCookieDefaults(session.cookie, session, true))
  if (conflict) throw new StartError(`createApp: browsers would drop the session cookie ${session.cookie}: ${conflict}`)
  return session
}

function resolvePaths({
  base = '',
  rpc = '/rpc',
  rest = '/api',
  kingpost = '/_kingpost',
  health,
}: AppOptions['paths'] = {}): Paths {
  const pattern = [base, rpc, rest, kingpost, health].find((path) => /\/(v?:|[*{])/.test(path || ''))
  if (pattern) {
    throw new StartError(
      `createApp: paths has ${pattern}, but a prefix cannot have parameters.\n  Fix: Put that part in the path option of a group.`,
    )
  }

  const addBase = (path: string): string => base.replace(/\/$/, '') + path.replace(/\/$/, '')

  return {
    base: addBase(''),
    rpc: rpc === false ? '' : addBase(rpc) || '/',
    rest: addBase(rest),
    kingpost: addBase(kingpost),
    health: health === undefined ? `${addBase(kingpost)}/health` : addBase(health) || '/',
  }
}

/** Returns the path that the bridge posts to. If JSON-RPC is off, the 404 at this path says so. */
export function getBridgePath({ rpc, kingpost }: Paths): string {
  return rpc || `${kingpost}/rpc`
}

function resolveCors(cors: CorsOptions, requestIdHeader: string | undefined): Settings['cors'] {
  const origins = new Set([cors.origins].flat().map(toBrowserOrigin))

  if (origins.has('*') && cors.credentials) {
    throw new StartError(
      "createApp: cors.origins is '*' with credentials, so any site could act as your users. List the origins.",
    )
  }
  return { ...cors, origins, exposedHeaders: (cors.exposedHeaders ?? []).concat(requestIdHeader ?? []) }
}

function toBrowserOrigin(text: string): string {
  try {
    return /^https?:/i.test(text) ? new URL(text).origin : text.replace(/\/$/, '')
  } catch {
    throw new StartError(
      `createApp: ${text} in cors.origins is not an origin. Write a scheme and a host, such as https://app.example.com.`,
    )
  }
}
