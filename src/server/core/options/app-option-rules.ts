// The checks that the start applies to the options of `createApp`.

import { isObject } from '../../../contract/codec/checks.ts'
import { credentialForms, isCredential } from '../../../contract/credentials.ts'
import { isServerUrl, serverUrlForm } from '../../../contract/server-urls.ts'
import { isProxyRange } from '../call/proxies.ts'
import type { SessionOptions } from '../sessions/session.ts'
import type { AppOptions, CorsOptions, StaticFolder } from './app-options.ts'
import { aRateLimit, aValidator, functionRules } from './function-option-rules.ts'
import type { Limits } from './limits.ts'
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
import { siteRules } from './site-options.ts'

const isToken = (item: unknown): boolean => typeof item === 'string' && /^[\w!#$%&'*+.^`|~-]+$/.test(item)
/** A request id in one of these headers would break the response, or would copy a credential into the log. */
const reservedHeader =
  /^(content-.*|access-control-.*|transfer-encoding|connection|upgrade|host|location|vary|cache-control|(set-)?cookie|(proxy-)?authorization)$/i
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
  formRows: aPositiveInteger,
  timeout: aTimeout,
  stall: aTimeout,
  keepAlive: aTimeout,
  drain: [
    'a number of milliseconds from 0 to 2147483647',
    (value) => typeof value === 'number' && value >= 0 && value < 2 ** 31,
  ],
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
  partitioned: aBoolean,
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
  routes: anObject,
  about: {
    title: aString,
    version: aString,
    description: aString,
    credentials: createListRule(credentialForms, isCredential),
    servers: createListRule(serverUrlForm, isServerUrl),
  },
  wireTypes: anObject,
  middleware: [
    'an object of functions, by name',
    (value) => isObject(value) && Object.values(value).every((each) => typeof each === 'function'),
  ],
  hooks: { around: aFunction, before: aFunction, success: aFunction, error: aFunction, after: aFunction },
  onStart: aFunction,
  onStop: aFunction,
  plugins: ['a list of plugins', Array.isArray],
  mapError: aFunction,
  formatFailure: aFunction,
  requestId: {
    header: markRequired([
      "a header name that has no other meaning, such as 'X-Request-Id'",
      (value) => isToken(value) && !reservedHeader.test(value as string),
    ]),
  },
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
  paths: {
    base: aPath,
    rpc: [`false, ${aPath[0]}`, (value) => value === false || aPath[1](value)],
    rest: aPath,
    kingpost: aPath,
    health: aPath,
  },
  pathArguments: aBoolean,
  docs: { orBoolean: { roles: functionRules.roles, authenticate: aFunction } },
  logger: createMethodsRule('info', 'warn', 'error'),
  requestLog: aBoolean,
}
