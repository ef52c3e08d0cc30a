import { isObject } from '../../../contract/codec/checks.ts'
import type { About } from '../../../contract/contract.ts'
import { credentialForms, isCredential } from '../../../contract/credentials.ts'
import type { Store } from '../../store/store.ts'
import type { Logger } from '../app/logger.ts'
import { isProxyRange } from '../app/proxies.ts'
import type { Context } from '../call/context.ts'
import type { Failure } from '../call/failure.ts'
import type { Hooks } from '../call/hooks.ts'
import type { WireType } from '../input/wire-type.ts'
import type { Plugin } from '../plugin-api/plugin.ts'
import type { SessionOptions } from '../sessions/session.ts'
import {
  type Authenticate,
  aRateLimit,
  aValidator,
  type FunctionOptions,
  functionRules,
  type Middleware,
  type RateLimit,
  type Validator,
} from './function-options.ts'
import {
  aBoolean,
  aFunction,
  anObject,
  aPath,
  aPositiveInteger,
  aString,
  aTimeout,
  createListRule,
  createMethodsRule,
  markRequired,
  type OptionRule,
  type OptionRules,
} from './option-rules.ts'
import { type SiteOptions, siteRules } from './site-options.ts'

export interface AppOptions<Api = object, WireTypes = Record<string, WireType>, Pages = object, Actions = object>
  extends SiteOptions {
  /** The functions to serve: a tree of functions, objects, groups, module namespaces and class instances. */
  api?: Api
  /** Functions that give markup, by their routes, such as `/todos/:id`. Objects and groups nest them. */
  pages?: Pages
  /** Functions that pages reach with `call`, `live` and `Form`. They are no part of the API. */
  actions?: Actions
  /** What the OpenAPI and OpenRPC documents say of the API as a whole. */
  about?: Partial<About>
  /** The classes that can travel, each made by `wireType`. */
  wireTypes?: WireTypes
  /** Runs around every call, in this order. A function can `skip` it by name. */
  middleware?: Record<string, Middleware>
  hooks?: Hooks
  /** Each is made by `definePlugin`, or by a function of `kingpost/plugins`. */
  plugins?: readonly Plugin[]
  /** Turns an error of yours into a failure for the caller. With `undefined`, it stays an `INTERNAL` one. */
  mapError?: (error: unknown, ctx: Context) => Failure | undefined
  /** Checks the input of every function. */
  validate?: Validator
  /** What happens to a field of an input that its type does not declare. Default: `'drop'`, which `dev` logs. */
  unknownFields?: 'drop' | 'refuse'
  authenticate?: Authenticate
  /** Given at all, it makes a missing `KINGPOST_SECRET` stop the start. */
  session?: SessionOptions
  /** One limit over all functions. */
  rateLimit?: RateLimit
  /** Default: a cross-origin browser request that is not a query is refused. With `token`, a double-submit token is needed too. */
  csrf?: { token?: boolean } | false
  /** Default: no other origin may read replies. */
  cors?: CorsOptions
  /** The host names to answer to. `.example.com` covers all below it. Default: any; under `dev`, only this machine's. */
  hosts?: string[]
  /** The proxies whose `X-Forwarded-*` headers count: addresses, ranges, `loopback`, `private` or `unix`; or how many there are. */
  trustProxy?: string[] | number
  /** Default: Redis if `REDIS_URL` is set, else memory. */
  store?: Store | undefined
  /** Folders to serve, by the path that they appear at. A relative one starts at the entry file. */
  static?: Record<string, string | StaticFolder>
  /** Compresses replies of 2 KiB and more for callers that take it. Default: true. */
  compression?: boolean
  /** Asks V8 for a minor garbage collection after each 4 MiB of an upload or download, to keep memory flat. Default: true. */
  collectGarbage?: boolean
  streams?: Partial<StreamOptions>
  limits?: Partial<Limits>
  paths?: Partial<Paths>
  /** Serves the explorer and the API's documents: to all, or to those who are signed in and have a role. Default: under `dev`. */
  docs?: boolean | Pick<FunctionOptions, 'roles' | 'authenticate'>
  /** Default: the console, readable under `dev` and else as JSON lines. */
  logger?: Logger
  /** Logs a line for each request. Default: under `dev`, or when there is a `logger`. */
  requestLog?: boolean
}

export interface StreamOptions {
  /** Milliseconds between heartbeats on a stream, and between pings on a socket. Default: 15,000. */
  heartbeat: number
  /** Milliseconds for which a stream trusts what it knows of its user. With 0, it asks before each value. Default: 1,000. */
  recheck: number
}

export interface Limits {
  /** Bytes in a JSON or form body, or in a message on a socket. Default: 1 MiB. */
  body: number
  /** Bytes in the files of one request. Default: 100 MiB. */
  upload: number
  /** Files in one request. Default: 100. */
  files: number
  /** Arrays and objects inside one another. Default: 128. */
  nesting: number
  /** Calls in one JSON-RPC batch. Default: 100. */
  batch: number
  /** Calls and streams in flight on one socket. Default: 256. */
  inFlight: number
  /** Issues reported for one input. Default: 20. */
  issues: number
  /** Milliseconds for one call. Default: 30,000. */
  timeout: number
  /** Milliseconds in which a sender must deliver its headers, and then each 8 KiB of its body. Default: 10,000. */
  stall: number
  /** Milliseconds that a shutdown waits for the calls in flight. Default: 30,000. */
  shutdown: number
  /** Cached results, over all functions. Default: 10,000. */
  cache: number
  /** Milliseconds that the outcome for an idempotency key is kept. Default: 24 hours. */
  idempotency: number
}

export interface Paths {
  /** Goes before all the others. Default: none. */
  base: string
  /** Default: `/rpc`. */
  rpc: string
  /** Default: `/api`. */
  rest: string
  /** Kingpost's own routes. Default: `/_kingpost`. */
  kingpost: string
  /** Default: `/health` below `kingpost`. */
  health: string
}

export interface CorsOptions {
  /** Such as `https://app.example.com`. Their pages may also call mutations. */
  origins: string[] | '*'
  /** Default: all that a route can have. */
  methods?: string[]
  /** Request headers that a page may send. Default: any. */
  headers?: string[]
  /** Reply headers that a page may read, besides those that the client needs. */
  exposedHeaders?: string[]
  /** Lets a page send cookies. Default: false. */
  credentials?: boolean
  /** Seconds for which a browser keeps the answer to a preflight. Default: 600. */
  maxAge?: number
}

export interface StaticFolder {
  folder: string
  /** The file that answers for a folder. Default: `index.html`. */
  index?: string | false
  /** Seconds for which a browser uses its copy without asking. Default: 0. */
  maxAge?: number
  /** Has the browser save each file. Default: false. */
  download?: boolean
}

const isToken = (item: unknown): boolean => typeof item === 'string' && /^[\w!#$%&'*+.^`|~-]+$/.test(item)
const isOrigin = (item: unknown): boolean =>
  item === '*' || (typeof item === 'string' && /^[a-z][\w+.-]*:\/\/[^/?#*\s]+\/?$/i.test(item))
const aNumberOfSeconds: OptionRule = [
  'a whole number of seconds',
  (value) => Number.isSafeInteger(value) && (value as number) >= 0,
]

const limitRules: OptionRules<Limits> = {
  body: aPositiveInteger,
  upload: aPositiveInteger,
  files: aPositiveInteger,
  nesting: aPositiveInteger,
  batch: aPositiveInteger,
  inFlight: aPositiveInteger,
  issues: aPositiveInteger,
  timeout: aTimeout,
  stall: aTimeout,
  shutdown: aTimeout,
  cache: aPositiveInteger,
  idempotency: aPositiveInteger,
}

const corsRules: OptionRules<CorsOptions> = {
  origins: markRequired([
    "'*' or a list of origins, such as ['https://app.example.com']",
    (value) => value === '*' || (Array.isArray(value) && value.every(isOrigin)),
  ]),
  methods: createListRule('methods', isToken),
  headers: createListRule('header names', isToken),
  exposedHeaders: createListRule('header names', isToken),
  credentials: aBoolean,
  maxAge: aNumberOfSeconds,
}

const sessionRules: OptionRules<SessionOptions> = {
  ttl: aPositiveInteger,
  rolling: aBoolean,
  cookie: ['a cookie name', isToken],
  domain: aString,
  secure: aBoolean,
  sameSite: ["'strict', 'lax' or 'none'", (value) => ['strict', 'lax', 'none'].includes(value as string)],
}

export const staticRules: OptionRules<StaticFolder> = {
  folder: markRequired(aString),
  index: [
    'a file name or false',
    (value) => value === false || (typeof value === 'string' && /^[^./\\][^/\\]*$/.test(value)),
  ],
  maxAge: aNumberOfSeconds,
  download: aBoolean,
}

export const appRules: OptionRules<AppOptions> = {
  ...siteRules,
  api: anObject,
  pages: anObject,
  actions: anObject,
  about: {
    title: aString,
    version: aString,
    description: aString,
    credentials: createListRule(credentialForms, isCredential),
  },
  wireTypes: anObject,
  middleware: [
    'an object of functions, by name',
    (value) => isObject(value) && Object.values(value).every((each) => typeof each === 'function'),
  ],
  hooks: { before: aFunction, success: aFunction, error: aFunction, after: aFunction },
  plugins: ['a list of plugins', Array.isArray],
  mapError: aFunction,
  validate: aValidator,
  unknownFields: functionRules.unknownFields,
  authenticate: aFunction,
  session: sessionRules,
  rateLimit: aRateLimit,
  csrf: { orFalse: { token: aBoolean } },
  cors: corsRules,
  hosts: createListRule('host names with no port', (item) => typeof item === 'string' && /^[\w.-]+$/.test(item)),
  trustProxy: [
    "a number of proxies, or a list of addresses, ranges, 'loopback', 'private' or 'unix'",
    (value) =>
      Array.isArray(value) ? value.every(isProxyRange) : Number.isSafeInteger(value) && (value as number) >= 0,
  ],
  store: createMethodsRule('open', 'get', 'set', 'setBounded', 'swap', 'delete', 'take', 'close'),
  static: anObject,
  compression: aBoolean,
  collectGarbage: aBoolean,
  streams: {
    heartbeat: [
      'milliseconds from 10 to 3600000',
      (value) => typeof value === 'number' && value >= 10 && value <= 3_600_000,
    ],
    recheck: ['a number of milliseconds, 0 or more', (value) => typeof value === 'number' && value >= 0],
  },
  limits: limitRules,
  paths: { base: aPath, rpc: aPath, rest: aPath, kingpost: aPath, health: aPath },
  docs: { orBoolean: { roles: functionRules.roles, authenticate: aFunction } },
  logger: createMethodsRule('info', 'warn', 'error'),
  requestLog: aBoolean,
}
