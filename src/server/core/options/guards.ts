import type { Signature } from '../../../contract/contract.ts'
import { StartError } from '../../../contract/start-error.ts'
import type { Authenticate, Authorize, FunctionOptions, Middleware, Validator } from './function-options.ts'
import type { Settings } from './settings.ts'

/** The checks that a call of one function must pass, collected from the app, the groups and the function itself. */
export interface Guards {
  authenticate: Authenticate | undefined
  needsUser: boolean
  /** The user needs one role from each list, so an inner group cannot allow more than an outer group does. */
  roles: (readonly string[])[]
  authorizers: Authorize[]
  middleware: Middleware[]
  validators: Validator[]
}

/**
 * Combines the guards of one function. `layers` holds the options of its groups and its own, outermost first. Throws if
 * the options contradict each other or cannot be enforced.
 */
export function resolveGuards(
  name: string,
  signatures: Signature[],
  layers: FunctionOptions[],
  settings: Settings,
): Guards {
  const collect = <Key extends keyof FunctionOptions>(key: Key): NonNullable<FunctionOptions[Key]>[] =>
    layers.map((layer) => layer[key]).filter((value) => value !== undefined)

  const auth = collect('auth').at(-1)
  const roles = collect('roles')
  const authenticate = collect('authenticate').at(-1) ?? settings.authenticate
  const isTypedWithUser = signatures.some((signature) => signature.needsUser)
  const needsUser = auth === true || roles.length > 0 || isTypedWithUser

  const isOpenedBelowRoles =
    auth === false && layers.findLastIndex((layer) => layer.auth === false) >= layers.findIndex((layer) => layer.roles)
  if (auth === false && (isTypedWithUser || (roles.length > 0 && isOpenedBelowRoles))) {
    const reason = isTypedWithUser ? 'its Context is typed with a user' : 'it or a group around it has roles'
    throw new StartError(`${name} has auth: false, but ${reason}, so it needs sign-in. Remove one of the two.`)
  }
  if (needsUser && !authenticate) {
    throw new StartError(
      `${name} needs sign-in, but has no authenticate function. Set authenticate on the app, a group or the function.`,
    )
  }

  const namedMiddleware = Object.entries(settings.middleware ?? {})
  const skipped = collect('skip').flat()
  const unknown = skipped.find((each) => each !== '*' && !namedMiddleware.some(([known]) => known === each))
  if (unknown !== undefined) {
    throw new StartError(
      `${name} skips ${unknown}, but the app has no middleware with that name. Its middleware is: ${namedMiddleware.map(([known]) => known).join(', ') || 'none'}.`,
    )
  }

  const appMiddleware = namedMiddleware
    .filter(([known]) => !skipped.includes('*') && !skipped.includes(known))
    .map(([, middleware]) => middleware)
  const validators = [...(settings.validate ? [settings.validate] : []), ...collect('validate')]
  const middleware = [...appMiddleware, ...collect('use').flat()]
  return { authenticate, needsUser, roles, authorizers: collect('authorize'), middleware, validators }
}
