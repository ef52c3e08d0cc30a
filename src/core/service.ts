import { type CreateCodecs, runtime } from '../codec/runtime.ts'
import type { DerivedContract } from '../contract/contract.ts'
import { optionsOf } from './app.ts'
import type { Override } from './dependencies.ts'
import { createEndpoint, type Endpoint } from './endpoint.ts'
import { createEnvironment, type Environment } from './environment.ts'
import { resolveSettings, type Settings } from './settings.ts'
import { cacheOptionsOf } from './steps/cache.ts'
import { toCustomCodec } from './wire-type.ts'

/** An app with its contract and codecs: all that a transport needs. */
export interface Service {
  derived: DerivedContract
  /** By name, in the order of the contract. */
  endpoints: Map<string, Endpoint>
  settings: Settings
  environment: Environment
}

export interface ServiceParts extends Pick<Settings, 'dev' | 'folder'> {
  /** The exports of the entry file. */
  entry: object
  derived: DerivedContract
  createCodecs: CreateCodecs
  overrides: Override[]
  /** Gives the secret to use when `KINGPOST_SECRET` is not set. */
  devSecret: (() => string) | undefined
}

export function createService(parts: ServiceParts): Service {
  const { derived, createCodecs } = parts
  const options = optionsOf(parts.entry)
  const settings = resolveSettings(options, parts)
  const environment = createEnvironment(settings, parts.overrides, parts.devSecret)

  const wireTypes = Object.entries(options.wireTypes ?? {}).map(([name, type]) => [name, toCustomCodec(type)])
  const codecs = createCodecs(runtime, { maxIssues: settings.limits.issues, wireTypes: Object.fromEntries(wireTypes) })

  const endpoints = derived.functions.flatMap(
    (each, index) =>
      createEndpoint(options.api ?? {}, each, codecs[index] ?? [], { types: derived.types, settings }) ?? [],
  )
  for (const endpoint of endpoints.filter(cacheOptionsOf)) environment.cache.register(endpoint.handler, endpoint.name)
  return { derived, endpoints: new Map(endpoints.map((endpoint) => [endpoint.name, endpoint])), settings, environment }
}
