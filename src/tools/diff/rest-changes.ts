// The changes that only a REST caller notices.
import type { Contract, RestRoute } from '../../contract/contract.ts'
import { type Change, type CompareShapes, changeIf } from './shape-changes.ts'

export function diffRoute(before: RestRoute, after: RestRoute): Change[] {
  const listMethods = ({ method, alsoPost }: RestRoute): string[] => [method, ...(alsoPost ? ['POST'] : [])]
  const formatRoute = (route: RestRoute): string => `${listMethods(route).join(' or ')} ${route.path}`
  const keepsRoute =
    before.path === after.path && listMethods(before).every((each) => listMethods(after).includes(each))

  const formatAccepts = ({ accepts }: RestRoute): string => accepts?.toSorted().join(', ') ?? 'JSON and forms'
  // Without `accepts`, a body of another type is refused, and text/plain is read as JSON.
  const isDefaultType = (type: string): boolean => /json$|form/i.test(type) || (type === 'text/plain' && !before.body)
  const keepsTypes = after.accepts
    ? before.accepts?.every((type) => after.accepts?.includes(type)) === true
    : before.accepts?.every(isDefaultType) !== false

  const formatBody = ({ body }: RestRoute): string => body ?? 'all the arguments'
  const [oldStatus, newStatus] = [before.status ?? 200, after.status ?? 200]

  return [
    ...changeIf(
      formatRoute(before) !== formatRoute(after),
      !keepsRoute,
      `the route was ${formatRoute(before)}, and is ${formatRoute(after)}`,
    ),
    ...changeIf(
      before.pathArguments !== after.pathArguments,
      after.pathArguments === false,
      `segments after its route are ${after.pathArguments === false ? 'no longer' : 'now'} arguments`,
    ),
    ...changeIf(
      formatAccepts(before) !== formatAccepts(after),
      !keepsTypes,
      `it took ${formatAccepts(before)}, and takes ${formatAccepts(after)}`,
    ),
    ...changeIf(before.body !== after.body, true, `the body was ${formatBody(before)}, and is ${formatBody(after)}`),
    ...changeIf(oldStatus !== newStatus, true, `the status was ${oldStatus}, and is ${newStatus}`),
  ]
}

export function diffFailureBody(
  { failureBody: before }: Contract,
  { failureBody: after }: Contract,
  compareResults: CompareShapes,
): Change[] {
  if (before && after) return compareResults(before, after, 'formatFailure()')
  return changeIf(before ?? after, true, `REST failures ${after ? 'now' : 'no longer'} have the body of formatFailure`)
}
