import type { PluginHost } from '../../index.ts'
import type { ApiFunction } from './shapes.ts'

/**
 * Returns the REST path that a function's `path` option sets, without the REST prefix. A path with `:params` is
 * ignored, because none of these protocols supports path parameters.
 */
export function getCustomPath({ name, route }: ApiFunction, app: PluginHost): string | undefined {
  if (app.optionsOf(name)?.path === undefined || route.path.includes('/:') || route.template) return undefined
  return route.path.slice(app.paths.base.length + app.paths.rest.length)
}

/** Throws if two functions claim the same route or key, because one of the functions would be unreachable. */
export function checkDistinct(functions: { name: string; claim: string }[], advice: string): void {
  const owners = new Map<string, string>()

  for (const { name, claim } of functions) {
    if (owners.has(claim)) throw new Error(`${owners.get(claim)} and ${name} both have ${claim}. ${advice}`)
    owners.set(claim, name)
  }
}
