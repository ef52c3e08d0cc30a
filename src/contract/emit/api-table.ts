import type { ApiTable, FunctionEntry, FunctionLeaf } from '../../client/options.ts'
import type { Plan } from '../../client/values.ts'
import { createPlanner, type Planner } from '../codec/plans.ts'
import type { Contract, Signature } from '../contract.ts'
import { accepts, canReturnFile, createUnion, mayBeAbsent, takesFile } from '../inspect.ts'
import type { NamedTypes } from '../shape.ts'

/** An `ApiTable` whose functions are a flat list, not yet nested by group. */
export type FlatApiTable = Omit<ApiTable, 'functions'> & { functions: FunctionLeaf[] }

/** Reduces a contract to the data that a client needs at run time. */
export function createApiTable({ rpcPath, limits, heartbeat, functions, types }: Contract): FlatApiTable {
  const planner = createPlanner(types)

  const entries = functions.map(({ name, signatures }): FunctionLeaf => {
    const entry = createEntry(signatures, planner, types)
    return Object.keys(entry).length > 0 ? [name, entry] : [name]
  })
  return { rpcPath, limits, heartbeat, functions: entries, plans: planner.plans }
}

function createEntry(signatures: Signature[], planner: Planner, types: NamedTypes): FunctionEntry {
  const result = planner.plan(createUnion(signatures.map((signature) => signature.result)))
  const declared = signatures.flatMap((signature) => signature.failures)

  const failures = [...new Set(declared.map(({ code }) => code))].flatMap((code): [string, Plan][] => {
    const plan = planner.plan(
      createUnion(declared.flatMap((each) => (each.code === code && each.data ? [each.data] : []))),
    )
    return plan ? [[code, plan]] : []
  })

  const byName = signatures.length === 1 && getNamedArgumentSettings(signatures[0] as Signature, types)
  return {
    ...(result !== 0 && { result }),
    ...(failures.length > 0 && { failures }),
    ...byName,
    ...(signatures.some(({ stream }) => stream) && { stream: 1 }),
    ...((takesFile(signatures, types) || canReturnFile(signatures, types)) && { files: 1 }),
  }
}

/**
 * Returns the `names` and `rest` settings if a function's arguments must be sent by name. In a JSON array a skipped
 * argument becomes `null`, which is wrong for a parameter that distinguishes `null` from `undefined`.
 */
function getNamedArgumentSettings({ parameters }: Signature, types: NamedTypes): FunctionEntry {
  const isAmbiguous = parameters
    .slice(0, -1)
    .some((each) => mayBeAbsent(each, types) && accepts(each.shape, 'null', types))
  if (!isAmbiguous) return {}
  return { names: parameters.map(({ name }) => name), ...(parameters.at(-1)?.rest && { rest: 1 }) }
}
