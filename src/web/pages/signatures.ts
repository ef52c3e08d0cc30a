// A page stays open while the app is deployed again. Its tokens carry hashes of the function's parameters, so that the
// new version can tell whether the bound arguments still mean the same.

import { getDeclaredType } from '../../contract/codec/declared-type.ts'
import { Invalid } from '../../contract/codec/invalid.ts'
import { findUnknownFields } from '../../contract/codec/unknown-fields.ts'
import { walkShapes } from '../../contract/inspect.ts'
import type { Endpoint, Overload } from '../../server/core/app/endpoint.ts'
import { digest } from '../../server/core/app/secrets.ts'

export interface SignatureHashes {
  /** At index `n`, a hash of the names of the first `n` parameters. */
  names: string[]
  /** A hash of all parameters with their types. */
  types: string
}

const hashLength = 8
const hashes = new WeakMap<Endpoint, SignatureHashes>()

export function getSignatureHashes(endpoint: Endpoint): SignatureHashes {
  if (!hashes.has(endpoint)) hashes.set(endpoint, hashSignature(endpoint))
  return hashes.get(endpoint) as SignatureHashes
}

function hashSignature({ overloads, types }: Endpoint): SignatureHashes {
  const { parameters } = (overloads[0] as Overload).signature
  const names = parameters.map(({ name, rest }) => (rest ? `...${name}` : name))
  const seen = new Set<string>()
  const shapes = parameters.flatMap(({ shape }) => [...walkShapes(shape, types, seen)])
  const text = JSON.stringify([parameters, shapes], (key, value) =>
    ['description', 'deprecated', 'example', 'default'].includes(key) ? undefined : value,
  )

  return {
    names: Array.from({ length: names.length + 1 }, (_, count) => digest(names.slice(0, count)).slice(0, hashLength)),
    types: digest(text).slice(0, hashLength),
  }
}

/**
 * Whether arguments that were bound for other types reach the function whole: they are valid, and none of their fields
 * is dropped. Unless form fields supply the remaining parameters, those must be optional.
 */
export function fitsArguments({ overloads, types }: Endpoint, values: unknown[], acceptsFields: boolean): boolean {
  const { signature, codec } = overloads[0] as Overload
  const { parameters } = signature
  const bound = parameters.slice(0, values.length)
  if (values.length > parameters.length) return false

  const decoded = codec.decode(parameters.map(({ rest }, index) => (rest ? (values[index] ?? []) : values[index])))
  if (decoded instanceof Invalid) {
    // The decoder reports parameters in order, so an issue with a bound argument comes first.
    const invalidName = decoded.issues(1)[0]?.path[0]
    const leavesNothingOpen = !acceptsFields || bound.length === parameters.length
    if (leavesNothingOpen || bound.some(({ name }) => name === invalidName)) return false
  }
  return bound.every(({ shape }, index) =>
    findUnknownFields(values[index], undefined, getDeclaredType([shape], types), undefined, () => false),
  )
}
