import { type CreateCodecs, runtime } from '../codec/runtime.ts'
import type { DerivedContract } from '../contract/contract.ts'
import { optionsOf, resolveSettings, type Settings } from './app.ts'
import { createEndpoint, type Endpoint } from './endpoint.ts'
import { toCustomCodec } from './wire-type.ts'

/** An app with its contract and codecs: all that a transport needs. */
export interface Service {
  derived: DerivedContract
  /** By name, in the order of the contract. */
  endpoints: Map<string, Endpoint>
  settings: Settings
}

export interface ServiceParts {
  /** The exports of the entry file. */
  entry: object
  derived: DerivedContract
  createCodecs: CreateCodecs
  dev: boolean
}

export function createService({ entry, derived, createCodecs, dev }: ServiceParts): Service {
  const options = optionsOf(entry)
  const settings = resolveSettings(options, dev)

  const wireTypes = Object.entries(options.wireTypes ?? {}).map(([name, type]) => [name, toCustomCodec(type)])
  const codecs = createCodecs(runtime, { maxIssues: settings.limits.issues, wireTypes: Object.fromEntries(wireTypes) })

  const endpoints = derived.functions.flatMap(
    (each, index) =>
      createEndpoint(options.api ?? {}, each, codecs[index] ?? [], { types: derived.types, settings }) ?? [],
  )
  return { derived, endpoints: new Map(endpoints.map((endpoint) => [endpoint.name, endpoint])), settings }
}
