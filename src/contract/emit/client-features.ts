import type * as everyFeature from '../../client/features.ts'
import type { Contract } from '../contract.ts'
import { walkShapes } from '../inspect.ts'
import type { Shape } from '../shape.ts'
import type { FlatApiTable } from './api-table.ts'

export type ClientFeatures = Record<keyof typeof everyFeature, boolean>

/** Detects which features of the client's runtime an API needs. */
export function detectFeatures(contract: Contract, table: FlatApiTable): ClientFeatures {
  const entries = table.functions.flatMap(([, entry]) => entry ?? [])
  const sent = listSentKinds(contract)
  const sends = (...kinds: Shape['kind'][]): boolean => sent.has('unknown') || kinds.some((kind) => sent.has(kind))

  // A user's field name or literal may match these searches by accident. That only keeps some unneeded code.
  const plans = JSON.stringify([table.plans, entries.map(({ result, failures }) => [result, failures])])

  return {
    usesStreams: entries.some(({ stream }) => stream),
    usesFiles: entries.some(({ files }) => files),
    usesCsrfToken: contract.csrfToken === true,
    usesNamedArguments: entries.some(({ names }) => names),
    sendsBytes: sends('bytes'),
    sendsCollections: sends('set', 'map'),
    restoresValues: entries.some(({ result, failures }) => result || failures),
    restoresFailures: entries.some(({ failures }) => failures),
    restoresBigints: plans.includes('"bigint"'),
    restoresUrls: plans.includes('"url"'),
    restoresBytes: plans.includes('"bytes"'),
    restoresCollections: plans.includes('"into":'),
    restoresTuples: plans.includes('"first":'),
    restoresUnions: plans.includes('"union":'),
  }
}

function listSentKinds({ functions, types }: Contract): Set<Shape['kind']> {
  const parameters = functions.flatMap(({ signatures }) => signatures.flatMap((signature) => signature.parameters))
  const all: Shape = { kind: 'union', members: parameters.map(({ shape }) => shape) }
  return new Set(Array.from(walkShapes(all, types), ({ kind }) => kind))
}
