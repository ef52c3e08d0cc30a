import type { Contract, ContractFunction, Parameter, Signature } from '../../contract/contract.ts'
import { numbersOf } from '../../contract/failure-codes.ts'
import { givesFile, mayBeAbsent, resolve, takesOneObject } from '../../contract/inspect.ts'
import type { NamedTypes, Shape } from '../../contract/shape.ts'
import { mayShareCalls } from './overloads.ts'
import { type Change, type CompareShapes, createShapeComparer } from './shape-changes.ts'

export interface ContractChange extends Change {
  /** The function's name, or nothing for the API as a whole. */
  name: string | undefined
}

interface Comparing {
  oldTypes: NamedTypes
  newTypes: NamedTypes
  inputs: CompareShapes
  results: CompareShapes
}

/** All that differs between two contracts, each with whether a client of the first could fail on it. */
export function diffContracts(before: Contract, after: Contract): ContractChange[] {
  const [oldTypes, newTypes] = [before.types, after.types]
  const comparing = {
    oldTypes,
    newTypes,
    inputs: createShapeComparer(oldTypes, newTypes, 'input'),
    results: createShapeComparer(oldTypes, newTypes, 'result'),
  }
  const [olds, news] = [byName(before), byName(after)]

  const ofFunctions = [...new Set([...olds.keys(), ...news.keys()])].flatMap((name) => {
    const [was, is] = [olds.get(name), news.get(name)]
    const changes =
      was && is
        ? [...accessChanges(was, is), ...overloadChanges(was, is, comparing)]
        : [{ breaks: !is, text: `the function is ${is ? 'new' : 'gone'}` }]
    return changes.map((change) => ({ name, ...change }))
  })
  return [...settingChanges(before, after).map((change) => ({ name: undefined, ...change })), ...ofFunctions]
}

function byName({ functions }: Contract): Map<string, ContractFunction> {
  return new Map(functions.map((each) => [each.name, each]))
}

function when(hasChanged: unknown, breaks: boolean, text: string): Change[] {
  return hasChanged ? [{ breaks, text }] : []
}

function settingChanges(before: Contract, after: Contract): Change[] {
  const limits = (['batch', 'body', 'inFlight'] as const).flatMap((name) => {
    const [was, is] = [before.limits[name], after.limits[name]]
    return when(was !== is, is < was, `the ${name} limit was ${was}, and is ${is}`)
  })

  return [
    ...when(before.rpcPath !== after.rpcPath, true, `JSON-RPC was at ${before.rpcPath}, and is at ${after.rpcPath}`),
    ...when(
      before.csrfToken !== after.csrfToken,
      after.csrfToken === true,
      `mutations ${after.csrfToken ? 'now' : 'no longer'} need a CSRF token`,
    ),
    // A client takes a stream for dead when its heartbeats are late.
    ...when(
      before.heartbeat !== after.heartbeat,
      after.heartbeat > before.heartbeat,
      `the heartbeat was ${before.heartbeat} ms, and is ${after.heartbeat} ms`,
    ),
    ...limits,
  ]
}

function accessChanges(was: ContractFunction, is: ContractFunction): Change[] {
  const methodsOf = ({ route }: ContractFunction): string[] => [route.method, ...(route.alsoPost ? ['POST'] : [])]
  const routeOf = (each: ContractFunction): string => `${methodsOf(each).join(' or ')} ${each.route.path}`
  const keepsRoute =
    was.route.path === is.route.path && methodsOf(was).every((method) => methodsOf(is).includes(method))

  const acceptsOf = ({ route }: ContractFunction): string => route.accepts?.toSorted().join(', ') ?? 'JSON and forms'
  const keepsTypes = !is.route.accepts || was.route.accepts?.every((type) => is.route.accepts?.includes(type)) === true

  const needsOf = ({ auth }: ContractFunction): string =>
    auth
      ? ['sign-in', ...auth.roles.map((roles) => `the role ${roles.toSorted().join(' or ')}`)].join(' and ')
      : 'no sign-in'
  // Whoever had a role of each old list must have one of each new list.
  const keepsCallers =
    !is.auth ||
    (was.auth !== undefined &&
      is.auth.roles.every((wanted) => was.auth?.roles.some((held) => held.every((role) => wanted.includes(role)))))

  return [
    ...when(routeOf(was) !== routeOf(is), !keepsRoute, `the route was ${routeOf(was)}, and is ${routeOf(is)}`),
    ...when(was.kind !== is.kind, is.kind === 'mutation', `it is now a ${is.kind}`),
    ...when(acceptsOf(was) !== acceptsOf(is), !keepsTypes, `it took ${acceptsOf(was)}, and takes ${acceptsOf(is)}`),
    ...when(needsOf(was) !== needsOf(is), !keepsCallers, `it needed ${needsOf(was)}, and needs ${needsOf(is)}`),
    ...when(isDeprecated(is) && !isDeprecated(was), false, 'it is deprecated'),
  ]
}

function isDeprecated({ deprecated, signatures }: ContractFunction): boolean {
  return deprecated !== undefined || signatures.every((each) => each.deprecated !== undefined)
}

/** Each old overload is held against the new one that serves its callers best, and any that now comes before that. */
function overloadChanges(was: ContractFunction, is: ContractFunction, comparing: Comparing): Change[] {
  const cost = (changes: Change[]): number => changes.reduce((sum, { breaks }) => sum + (breaks ? 1000 : 1), 0)

  const changes = was.signatures.flatMap((old, index) => {
    const options = is.signatures.map((each) => ({
      inputs: parameterChanges(old, each, comparing),
      results: resultChanges(old, each, comparing),
    }))
    const costs = options.map(({ inputs, results }) => 10 * cost(inputs) + Math.sign(cost(results)))
    const best = costs.indexOf(Math.min(...costs))

    const ofEarlier = is.signatures.slice(0, best).flatMap((each, at) => {
      const cameBefore = was.signatures.slice(0, index).some((one) => !parameterChanges(one, each, comparing).length)
      const givesOther = options[at]?.results.some(({ breaks }) => breaks)
      return when(
        givesOther && !cameBefore && mayShareCalls(old, comparing.oldTypes, each, comparing.newTypes),
        true,
        `a call may now go to the new overload ${at + 1}, which has another result`,
      )
    })
    const found = [...(options[best]?.inputs ?? []), ...(options[best]?.results ?? []), ...ofEarlier]
    return was.signatures.length > 1
      ? found.map((change) => ({ ...change, text: `in overload ${index + 1}, ${change.text}` }))
      : found
  })
  const added = is.signatures.length - was.signatures.length
  return [...changes, ...when(added, false, `it has ${added > 0 ? 'more' : 'fewer'} overloads`)]
}

/** Callers give arguments by position or by name, so both must hold. */
function parameterChanges(was: Signature, is: Signature, { oldTypes, newTypes, inputs }: Comparing): Change[] {
  const [wasLone, isLone] = [takesOneObject(was, oldTypes), takesOneObject(is, newTypes)]
  const namesOf = ({ parameters }: Signature): string =>
    parameters.map(({ name, rest }) => `${rest ? '...' : ''}${name}`).join(', ')
  const isMoved = was.parameters.some(({ name, rest }, index) => {
    const other = is.parameters[index]
    return !other || other.rest !== rest || (other.name !== name && !(wasLone && isLone))
  })
  if (isMoved) return [{ breaks: true, text: `the parameters were (${namesOf(was)}), and are (${namesOf(is)})` }]

  const changes = is.parameters.flatMap((parameter, index) => {
    const old = was.parameters[index]
    const isOptional = mayOmit(parameter, newTypes)
    if (!old)
      return [
        {
          breaks: !isOptional,
          text: `the parameter ${parameter.name} is new, and ${isOptional ? 'optional' : 'required'}`,
        },
      ]
    return inputs(orAbsent(old), orAbsent(parameter), parameter.name)
  })
  const isRegrouped = wasLone !== isLone && was.parameters.length > 0
  return [
    ...changes,
    ...when(isRegrouped, true, `an object of arguments ${isLone ? 'is now' : 'is no longer'} the one argument itself`),
  ]
}

function resultChanges(was: Signature, is: Signature, { oldTypes, newTypes, results }: Comparing): Change[] {
  if (was.stream !== is.stream) return [{ breaks: true, text: `it is ${is.stream ? 'now' : 'no longer'} a stream` }]

  // Nobody reads a result that there never was, unless it now comes as a file.
  const wasVoid = resolve(was.result, oldTypes).kind === 'undefined' && !givesFile([is], newTypes)
  const ofValue = results(was.result, is.result, 'result').map((change) => ({
    ...change,
    breaks: change.breaks && !wasVoid,
  }))

  const ofFailures = [...new Set([...was.failures, ...is.failures].map(({ code }) => code))].flatMap((code) => {
    const [old, next] = [was, is].map(({ failures }) => failures.find((each) => each.code === code))
    if (!old || !next) return [{ breaks: false, text: `the failure ${code} is ${next ? 'new' : 'gone'}` }]

    const [oldStatus, newStatus] = [old, next].map(({ status }) => status ?? numbersOf(code).status)
    return [
      ...when(oldStatus !== newStatus, true, `the failure ${code} had the status ${oldStatus}, and has ${newStatus}`),
      ...(old.data
        ? results(old.data, next.data ?? { kind: 'undefined' }, `${code}.data`)
        : when(next.data, false, `${code}.data is new`)),
    ]
  })
  return [
    ...ofValue,
    ...when(was.tracked !== is.tracked, !is.tracked, `its values are ${is.tracked ? 'now' : 'no longer'} tracked`),
    ...ofFailures,
  ]
}

function mayOmit(parameter: Parameter, types: NamedTypes): boolean {
  const list = resolve(parameter.shape, types)
  return parameter.rest ? list.kind === 'array' && !list.minLength : mayBeAbsent(parameter, types)
}

function orAbsent({ shape, optional }: Parameter): Shape {
  return optional ? { kind: 'union', members: [shape, { kind: 'undefined' }] } : shape
}
