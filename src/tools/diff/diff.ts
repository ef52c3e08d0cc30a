// Implements `kingpost diff`, which finds the changes between two contracts that could break an existing client.
//
// This file compares settings, routes, authentication and signatures. It passes each pair of parameter or result types
// to `shape-changes.ts`, which describes the differences. `assignability.ts` decides whether they are breaking: an old
// input must be assignable to the new input, and a new result to the old result.

import type { Contract, ContractFunction, Parameter, Signature } from '../../contract/contract.ts'
import { getFailureCodes } from '../../contract/failure-codes.ts'
import { canReturnFile, mayBeAbsent, resolve, takesOneObject } from '../../contract/inspect.ts'
import type { NamedTypes, Shape } from '../../contract/shape.ts'
import { signaturesMayOverlap } from './overloads.ts'
import { diffFailureBody, diffRoute } from './rest-changes.ts'
import { type Change, type CompareShapes, changeIf, createShapeComparer } from './shape-changes.ts'

export interface ContractChange extends Change {
  /** The function's name, or undefined for a change to the whole API. */
  name: string | undefined
}

interface DiffContext {
  oldTypes: NamedTypes
  newTypes: NamedTypes
  inputs: CompareShapes
  results: CompareShapes
}

/** Lists every difference between two contracts, and whether it could break a client of the `before` contract. */
export function diffContracts(before: Contract, after: Contract): ContractChange[] {
  const [oldTypes, newTypes] = [before.types, after.types]
  const context = {
    oldTypes,
    newTypes,
    inputs: createShapeComparer(oldTypes, newTypes, 'input'),
    results: createShapeComparer(oldTypes, newTypes, 'result'),
  }
  const [oldFunctions, newFunctions] = [indexByName(before), indexByName(after)]

  const functionChanges = [...new Set([...oldFunctions.keys(), ...newFunctions.keys()])].flatMap((name) => {
    const [oldFunction, newFunction] = [oldFunctions.get(name), newFunctions.get(name)]
    const changes =
      oldFunction && newFunction
        ? [...diffAccess(oldFunction, newFunction), ...diffOverloads(oldFunction, newFunction, context)]
        : [{ breaks: !newFunction, text: `the function is ${newFunction ? 'new' : 'gone'}` }]
    return changes.map((change) => ({ name, ...change }))
  })
  const apiChanges = [...diffSettings(before, after), ...diffFailureBody(before, after, context.results)]
  return [...apiChanges.map((change) => ({ name: undefined, ...change })), ...functionChanges]
}

function indexByName({ functions }: Contract): Map<string, ContractFunction> {
  return new Map(functions.map((each) => [each.name, each]))
}

function diffSettings(before: Contract, after: Contract): Change[] {
  const formatRpcPath = ({ rpcPath }: Contract): string => (rpcPath ? `at ${rpcPath}` : 'off')
  const limits = (['batch', 'body', 'inFlight'] as const).flatMap((name) => {
    const [oldLimit, newLimit] = [before.limits[name], after.limits[name]]
    return changeIf(oldLimit !== newLimit, newLimit < oldLimit, `the ${name} limit was ${oldLimit}, and is ${newLimit}`)
  })

  return [
    ...changeIf(
      before.rpcPath !== after.rpcPath,
      before.rpcPath !== '',
      `JSON-RPC was ${formatRpcPath(before)}, and is ${formatRpcPath(after)}`,
    ),
    ...changeIf(
      before.csrfToken !== after.csrfToken,
      after.csrfToken === true,
      `mutations ${after.csrfToken ? 'now' : 'no longer'} need a CSRF token`,
    ),
    // A client considers a stream dead when its heartbeats are late.
    ...changeIf(
      before.heartbeat !== after.heartbeat,
      after.heartbeat > before.heartbeat,
      `the heartbeat was ${before.heartbeat} ms, and is ${after.heartbeat} ms`,
    ),
    ...changeIf(
      before.requestIdHeader?.toLowerCase() !== after.requestIdHeader?.toLowerCase(),
      before.requestIdHeader !== undefined,
      `the request id was in ${before.requestIdHeader ?? 'no header'}, and is in ${after.requestIdHeader ?? 'no header'}`,
    ),
    ...limits,
  ]
}

function diffAccess(before: ContractFunction, after: ContractFunction): Change[] {
  const formatAuth = ({ auth }: ContractFunction): string =>
    auth
      ? ['sign-in', ...auth.roles.map((roles) => `the role ${roles.toSorted().join(' or ')}`)].join(' and ')
      : 'no sign-in'
  // A caller who has a role from each old list must also have a role from each new list.
  const keepsCallers =
    !after.auth ||
    (before.auth !== undefined &&
      after.auth.roles.every((wanted) =>
        before.auth?.roles.some((held) => held.every((role) => wanted.includes(role))),
      ))

  return [
    ...diffRoute(before.route, after.route),
    ...changeIf(before.kind !== after.kind, after.kind === 'mutation', `it is now a ${after.kind}`),
    ...changeIf(
      formatAuth(before) !== formatAuth(after),
      !keepsCallers,
      `it needed ${formatAuth(before)}, and needs ${formatAuth(after)}`,
    ),
    ...changeIf(
      before.authorizes !== after.authorizes,
      after.authorizes === true,
      after.authorizes ? 'it now has authorize, which may refuse a call' : 'it no longer has authorize',
    ),
    ...changeIf(isDeprecated(after) && !isDeprecated(before), false, 'it is deprecated'),
  ]
}

function isDeprecated({ deprecated, signatures }: ContractFunction): boolean {
  return deprecated !== undefined || signatures.every((each) => each.deprecated !== undefined)
}

/**
 * Compares each old overload with the new overload that matches it best. Also checks whether an earlier new overload
 * could now take its calls.
 */
function diffOverloads(before: ContractFunction, after: ContractFunction, context: DiffContext): Change[] {
  const computeCost = (changes: Change[]): number => changes.reduce((sum, { breaks }) => sum + (breaks ? 1000 : 1), 0)

  const changes = before.signatures.flatMap((old, index) => {
    const options = after.signatures.map((each) => ({
      inputs: diffParameters(old, each, context),
      results: diffResults(old, each, context),
    }))
    const costs = options.map(({ inputs, results }) => 10 * computeCost(inputs) + Math.sign(computeCost(results)))
    const best = costs.indexOf(Math.min(...costs))

    const shadowingChanges = after.signatures.slice(0, best).flatMap((each, at) => {
      const cameBefore = before.signatures.slice(0, index).some((one) => !diffParameters(one, each, context).length)
      const returnsOtherResult = options[at]?.results.some(({ breaks }) => breaks)
      return changeIf(
        returnsOtherResult && !cameBefore && signaturesMayOverlap(old, context.oldTypes, each, context.newTypes),
        true,
        `a call may now go to the new overload ${at + 1}, which has a different result`,
      )
    })
    const found = [...(options[best]?.inputs ?? []), ...(options[best]?.results ?? []), ...shadowingChanges]
    return before.signatures.length > 1
      ? found.map((change) => ({ ...change, text: `in overload ${index + 1}, ${change.text}` }))
      : found
  })
  const added = after.signatures.length - before.signatures.length
  return [...changes, ...changeIf(added, false, `it has ${added > 0 ? 'more' : 'fewer'} overloads`)]
}

/** Callers pass arguments by position or by name, so a change to either positions or names is breaking. */
function diffParameters(before: Signature, after: Signature, { oldTypes, newTypes, inputs }: DiffContext): Change[] {
  const [tookOneObject, takesOneObjectNow] = [takesOneObject(before, oldTypes), takesOneObject(after, newTypes)]
  const formatParameters = ({ parameters }: Signature): string =>
    parameters.map(({ name, rest }) => `${rest ? '...' : ''}${name}`).join(', ')
  const isMoved = before.parameters.some(({ name, rest }, index) => {
    const other = after.parameters[index]
    return !other || other.rest !== rest || (other.name !== name && !(tookOneObject && takesOneObjectNow))
  })
  if (isMoved)
    return [
      { breaks: true, text: `the parameters were (${formatParameters(before)}), and are (${formatParameters(after)})` },
    ]

  const changes = after.parameters.flatMap((parameter, index) => {
    const old = before.parameters[index]
    const isOptional = mayOmit(parameter, newTypes)
    if (!old)
      return [
        {
          breaks: !isOptional,
          text: `the parameter ${parameter.name} is new, and ${isOptional ? 'optional' : 'required'}`,
        },
      ]
    return inputs(getArgumentShape(old), getArgumentShape(parameter), parameter.name)
  })
  const isRegrouped = tookOneObject !== takesOneObjectNow && before.parameters.length > 0
  return [
    ...changes,
    ...changeIf(
      isRegrouped,
      true,
      `it ${takesOneObjectNow ? 'now' : 'no longer'} takes a single object, which changes how named arguments are sent`,
    ),
  ]
}

function diffResults(before: Signature, after: Signature, { oldTypes, newTypes, results }: DiffContext): Change[] {
  if (before.stream !== after.stream)
    return [{ breaks: true, text: `it is ${after.stream ? 'now' : 'no longer'} a stream` }]

  // No client reads the result of a function that returned nothing, so a new result is safe unless it is a file.
  const wasVoid = resolve(before.result, oldTypes).kind === 'undefined' && !canReturnFile([after], newTypes)
  const valueChanges = results(before.result, after.result, 'result').map((change) => ({
    ...change,
    breaks: change.breaks && !wasVoid,
  }))

  const failureChanges = [...new Set([...before.failures, ...after.failures].map(({ code }) => code))].flatMap(
    (code) => {
      const [old, next] = [before, after].map(({ failures }) => failures.find((each) => each.code === code))
      if (!old || !next) return [{ breaks: false, text: `the failure ${code} is ${next ? 'new' : 'gone'}` }]

      const [oldStatus, newStatus] = [old, next].map(({ status }) => status ?? getFailureCodes(code).status)
      return [
        ...changeIf(
          oldStatus !== newStatus,
          true,
          `the failure ${code} had the status ${oldStatus}, and has ${newStatus}`,
        ),
        ...(old.data
          ? results(old.data, next.data ?? { kind: 'undefined' }, `${code}.data`)
          : changeIf(next.data, false, `${code}.data is new`)),
      ]
    },
  )
  return [
    ...valueChanges,
    ...changeIf(
      before.tracked !== after.tracked,
      !after.tracked,
      `its values are ${after.tracked ? 'now' : 'no longer'} tracked`,
    ),
    ...failureChanges,
  ]
}

function mayOmit(parameter: Parameter, types: NamedTypes): boolean {
  const list = resolve(parameter.shape, types)
  return parameter.rest ? list.kind === 'array' && !list.minLength : mayBeAbsent(parameter, types)
}

/** Returns the parameter's shape, with `undefined` added if the parameter is optional. */
function getArgumentShape({ shape, optional }: Parameter): Shape {
  return optional ? { kind: 'union', members: [shape, { kind: 'undefined' }] } : shape
}
