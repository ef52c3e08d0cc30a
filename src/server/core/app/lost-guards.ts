// Guards are attached to the function that `query()` or `mutation()` returns, and apply only if that very function is
// in a tree. These checks find the ways in which a tree gets another function, which anyone could then call.

import type { MountFacts } from '../../../contract/contract.ts'
import { secondCopyFix } from '../../../contract/shared-state.ts'
import { StartError } from '../../../contract/start-error.ts'
import { getDefinition, listDefinitions } from './definitions.ts'
import type { Endpoint } from './endpoint.ts'

/** Throws if the endpoint lacks guards that were written for its function. */
export function checkForLostGuards(endpoint: Endpoint, { writtenGuards = [] }: MountFacts = {}): void {
  const { name, handler } = endpoint
  if (isUnreadableMark(handler)) {
    throw new StartError(
      `${name} was marked by query() or mutation() of another version of Kingpost, so its options, such as roles, cannot be read.\n  Fix: ${secondCopyFix}`,
    )
  }
  // A mock of Vitest or Jest replaces the function together with its guards.
  if ('_isMockFunction' in handler) return

  for (const { location, names, use } of writtenGuards) {
    // An unused mark is only dead code if a group gives the function the same kind of guard.
    const expected = use === 'unused' ? names.filter((each) => !(each in endpoint.options)) : names
    const lost = listLostGuards(endpoint, expected).join(', ')
    // The app may choose between two trees of one type. So a missing mark is a mistake only if a wrapper is in its place.
    if (!lost || (use === 'mounted' && !mayBeWrapper(handler))) continue

    throw new StartError(
      use === 'unused'
        ? `${location}: ${name} would be served without its guards (${lost}), because the result of this call is not used.\n  Fix: query(), mutation() and group() do not change their argument. Serve the value that they return.`
        : `${location}: ${describeWrapper(name, lost)}`,
    )
  }
}

/** Throws if a module's export gives everyone a function that needs sign-in, or has `authorize`, under another name. */
export function checkForOpenExports(endpoints: Endpoint[]): void {
  rejectOpenExport(endpoints, ({ guards }) => guards.needsUser, 'needs sign-in')
  rejectOpenExport(endpoints, ({ guards }) => guards.authorizers.length > 0, 'has authorize')
}

function rejectOpenExport(endpoints: Endpoint[], isGuarded: (endpoint: Endpoint) => boolean, guard: string): void {
  const isBareExport = ({ isExport, mounted }: Endpoint): boolean => isExport && !getDefinition(mounted)
  const guarded = new Map(
    endpoints.filter((each) => isGuarded(each) && !isBareExport(each)).map(({ handler, name }) => [handler, name]),
  )
  const open = endpoints.find((each) => isBareExport(each) && !isGuarded(each) && guarded.has(each.handler))
  if (!open) return

  throw new StartError(
    `${guarded.get(open.handler)} ${guard}, but its module also exports the function as ${open.name}, which anyone could call.\n  Fix: Do not export the unguarded function. If it is meant to be public, export it with query() or mutation() around it.`,
  )
}

/** Returns the guards among `names` that the endpoint's own marks neither set nor turn off. */
export function listLostGuards({ mounted, ownOptions, guards }: Endpoint, names: string[]): string[] {
  const settled = listDefinitions(mounted).flatMap(({ options }) => Object.keys(options))
  if (guards.needsUser) settled.push('auth')
  if (ownOptions.auth === false) settled.push('roles')
  return names.filter((name) => !settled.includes(name))
}

export function describeWrapper(name: string, lost: string): string {
  return `${name} is a wrapper around a function with guards (${lost}), and a wrapper does not inherit them.\n  Fix: Put the guards on the outside, as in mutation(wrap(fn), { roles }), or turn the wrapper into middleware.`
}

/** Returns whether a function can pass on any arguments, as a wrapper, a proxy and a bound function do. */
export function mayBeWrapper(handler: Endpoint['handler']): boolean {
  return /^[^){]*\.\.\.|\barguments\b|\[native code\]/.test(Function.prototype.toString.call(handler))
}

/**
 * Recognizes, by its source, a mark whose options are private to another copy of Kingpost. Such a mark is a function
 * named `marked` that passes on its arguments. After minification, it has a name of one or two characters.
 */
function isUnreadableMark(handler: Endpoint['handler']): boolean {
  const source = Function.prototype.toString.call(handler)
  return (
    /^function _?marked[$_]?\d*\s*\((\.\.\.[\w$]+)?\)[\s\S]*\.apply\(this,/.test(source) ||
    /^function [\w$]{1,2}\s*\(\.\.\.([\w$]+)\)\s*\{\s*return [\w$]+\.apply\(this,\s*\1\);?\s*\}$/.test(source)
  )
}
