// A generated module serves only the functions of its own contract, so a function that was added since is unknown to
// callers. Guards are options on the function's value, and so are never stale. This file finds the other changes that
// values can show: a function that is gone, and one that has gained a parameter for which there is no decoder.
import type { DerivedContract, DerivedFunction } from '../../contract/contract.ts'
import { getDefinition, type Handler, isGroup } from '../../server/core/app/definitions.ts'
import { findHolder } from '../../server/core/app/endpoint.ts'
import type { Settings } from '../../server/core/options/settings.ts'

/** The most parameters that each function of a contract may declare, in the contract's order. `null` allows any number. */
export type ParameterCounts = (number | null)[]

export const regenerateFix = 'Run `kingpost generate` with --server again.'

/**
 * Removes the signatures of the functions that no longer fit their contract, so that they get no endpoint. The `tree` of
 * pages and actions is the app's settings.
 */
export function removeStaleFunctions(
  contract: DerivedContract,
  tree: object,
  counts: ParameterCounts,
): { derived: DerivedContract; stale: string[] } {
  const stale: string[] = []
  const functions = listHandlers(contract, tree).map((handler, index): DerivedFunction => {
    const each = contract.functions[index] as DerivedFunction
    const fits = handler ? handler.length <= (counts[index] ?? Infinity) : each.mayBeMissing
    if (fits) return each

    stale.push(each.path.join('.'))
    // The codecs are found by position, so the function keeps its place.
    return { ...each, signatures: [] }
  })
  return { derived: { ...contract, functions }, stale }
}

export function countParameters(contract: DerivedContract, tree: object): ParameterCounts {
  return listHandlers(contract, tree).map((handler, index) => {
    const declared = (contract.functions[index] as DerivedFunction).signatures.map(({ context, parameters }) =>
      parameters.at(-1)?.rest ? Infinity : parameters.length + (context ? 1 : 0),
    )
    // The implementation of overloads, or a wrapper, may have more parameters than any signature.
    const count = Math.max(handler?.length ?? 0, ...declared)
    return count === Infinity ? null : count
  })
}

export function warnOfStaleFunctions(names: string[], { logger }: Settings): void {
  if (names.length > 0)
    logger.warn({}, `The server module is older than the source, so it refuses ${names.join(', ')}. ${regenerateFix}`)
}

function listHandlers({ functions }: DerivedContract, tree: object): (Handler | undefined)[] {
  return functions.map(({ path }) => {
    const value = path.reduce((holder, key) => unwrap(Object(findHolder(holder, key))[key]), unwrap(tree))
    return typeof value === 'function' ? (value as Handler) : undefined
  })
}

function unwrap(value: unknown): unknown {
  const inner = isGroup(value) ? value['~kingpost.group'] : getDefinition(value)?.handler
  return inner ? unwrap(inner) : value
}
