import { listWireMembers } from '../../../contract/inspect.ts'
import { StartError } from '../../../contract/start-error.ts'
import type { Endpoint } from '../../core/app/endpoint.ts'
import { hasNoContent } from '../replies.ts'

/** Returns the status of a successful REST response. A group's status skips the functions that cannot have it. */
export function getDeclaredStatus(endpoint: Endpoint): number {
  const { status = 200 } = endpoint.options
  return findConflict(endpoint, status) ? 200 : status
}

function findConflict({ returnsStream, returnsFile }: Endpoint, status: number): string | undefined {
  if (returnsStream && status !== 200) return 'it is a stream, and an EventSource reads only a 200'
  return returnsFile && hasNoContent(status)
    ? 'it returns a file or a Response, and that status has no body'
    : undefined
}

/** Throws if a function cannot have its own status, and warns if the status hides its result. */
export function checkStatus(endpoint: Endpoint): void {
  const { name, ownOptions, overloads, types, settings } = endpoint
  const conflict = findConflict(endpoint, ownOptions.status ?? 200)
  if (conflict) throw new StartError(`${name} has status: ${ownOptions.status}, but ${conflict}. Remove the option.`)

  const status = getDeclaredStatus(endpoint)
  if (!hasNoContent(status)) return

  const members = overloads.flatMap(({ signature }) => listWireMembers(signature.result, types))
  if (members.every(({ kind }) => kind === 'undefined' || kind === 'null')) return
  settings.logger.warn(
    { function: name },
    `${name} has status: ${status}, so REST callers do not get its result. Return nothing, or use another status.`,
  )
}
