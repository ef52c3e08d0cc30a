import { checkOptions, pathRule } from '../options.ts'

/** The options of `mcp`. */
export interface McpOptions {
  /**
   * The functions to serve as tools: a function's name, `'group.*'` for everything in a group and its inner groups, or
   * `'*'` for all. A pattern that matches nothing stops the start.
   */
  tools: string | readonly string[]
  /** The path of the endpoint, below the base path. Default: `/mcp`. */
  path?: `/${string}`
  /**
   * Tells clients where to sign in with OAuth. The app's `authenticate` checks the token. Default: none.
   *
   * The metadata of RFC 9728 is at `/.well-known/oauth-protected-resource/mcp`, and each 401 names it. With a base
   * path, it is served both below the base and at the root.
   *
   * A client starts to sign in only when it gets a 401. So an anonymous caller also sees the tools that need sign-in
   * but no role. If there is no such tool, the caller sees a tool named `sign_in`.
   */
  oauth?: McpOAuthOptions
  /** The limits on a tool's result. Each limit that you leave out keeps its default. */
  limits?: Partial<McpLimits>
}

/** What MCP clients are told about signing in with OAuth. */
export interface McpOAuthOptions {
  /** The issuer URL of each authorization server whose tokens `authenticate` accepts. */
  authorizationServers: readonly string[]
  /** The scopes that a client should ask for. Default: none. */
  scopes?: readonly string[]
  /**
   * The endpoint's public URL, which is the audience of a token. Set it if a proxy or a host server removes part of the
   * path. Default: the URL that the request was sent to, which needs `trustProxy` behind a proxy.
   */
  resource?: string
}

/**
 * The limits on the result of one MCP tool call. At a limit, a stream is stopped, and the result has the values so far
 * and a note that the list is incomplete. A file above its limit fails with `TOO_LARGE`.
 */
export interface McpLimits {
  /** The most values in the result of a stream. Default: 1000. */
  values: number
  /** The most bytes of JSON in the result of a stream. Default: 1 MiB. */
  bytes: number
  /**
   * Milliseconds for which the stream of a query, or the body of a `Response`, is read. Clients usually give up after
   * 60 s. Default: 45 s.
   */
  duration: number
  /** The most bytes in a returned file or `Response`. Default: 5 MiB. */
  file: number
}

const defaultLimits: McpLimits = { values: 1000, bytes: 2 ** 20, duration: 45_000, file: 5 * 2 ** 20 }
const maxTimerDelay = 2 ** 31 - 1

/** The key under which the plugin keeps its options for `kingpost mcp`. Every copy of Kingpost has the same key. */
export const optionsKey: symbol = Symbol.for('kingpost.mcp.options')

export function checkMcpOptions(options: McpOptions | undefined): void {
  if (!isRecord(options) || options.tools === undefined)
    throw new TypeError("mcp() needs tools, such as mcp({ tools: ['todos.*'] }). To serve every function, give '*'.")

  checkOptions('mcp', options, {
    tools: ["'*' or a list of names, such as ['todos.*', 'reports.get']", (value) => isListOf([value].flat(), isText)],
    path: pathRule,
    oauth: ['an object with authorizationServers', isRecord],
    limits: ['an object', isRecord],
  })
  if (options.oauth) checkOAuthOptions(options.oauth)

  const size = ['a number above 0', isPositive] as const
  checkOptions(
    'mcp',
    options.limits ?? {},
    {
      values: size,
      bytes: size,
      file: size,
      duration: [
        `milliseconds from 1 to ${maxTimerDelay}, or Infinity`,
        (value) => value === Infinity || (isPositive(value) && value <= maxTimerDelay),
      ],
    },
    'limits.',
  )
}

function checkOAuthOptions(oauth: McpOAuthOptions): void {
  checkOptions(
    'mcp',
    // The list is required, and `checkOptions` passes over an option that is undefined.
    { ...oauth, authorizationServers: oauth.authorizationServers ?? [] },
    {
      authorizationServers: [
        "a list of HTTPS URLs with no query, such as ['https://auth.example.com']",
        (value) => isListOf(value, isIssuer),
      ],
      // RFC 6749 section 3.3 lists the characters of a scope.
      scopes: [
        'a list of names with no spaces or quotes',
        (value) => Array.isArray(value) && value.every((each) => isText(each) && /^[!#-[\]-~]+$/.test(each)),
      ],
      resource: ["a URL with no query, such as 'https://example.com/mcp'", isPlainUrl],
    },
    'oauth.',
  )
}

export function resolveLimits({ limits = {} }: McpOptions): McpLimits {
  const given = Object.entries(limits).filter(([, value]) => value !== undefined)
  return { ...defaultLimits, ...Object.fromEntries(given) }
}

function isRecord(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

function isListOf(value: unknown, test: (item: unknown) => boolean): boolean {
  return Array.isArray(value) && value.length > 0 && value.every(test)
}

function isText(value: unknown): value is string {
  return typeof value === 'string' && value !== ''
}

function isPositive(value: unknown): value is number {
  return typeof value === 'number' && value > 0
}

function isPlainUrl(value: unknown): value is string {
  return isText(value) && /^https?:\/\/[^\s?#"\\]+$/.test(value) && URL.canParse(value)
}

/** RFC 8414 section 2 requires HTTPS. A server on this machine is allowed without it, for development. */
function isIssuer(value: unknown): boolean {
  return isPlainUrl(value) && /^(https:|http:\/\/(localhost|127\.0\.0\.1|\[::1\])([:/]|$))/.test(value)
}
