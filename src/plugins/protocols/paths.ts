import type { PluginHost } from '../../index.ts'
import type { ApiFunction } from './shapes.ts'

/** A function's REST route below the prefix, where a `path` option has set it. None of these protocols has `:params`. */
export function getCustomPath({ name, route }: ApiFunction, app: PluginHost): string | undefined {
  if (app.optionsOf(name)?.path === undefined || route.path.includes('/:')) return undefined
  return route.path.slice(app.paths.base.length + app.paths.rest.length)
}

/** It throws when two functions have the same `place`, since one would be out of reach. */
export function checkDistinct(functions: { name: string; claim: string }[], advice: string): void {
  const owners = new Map<string, string>()

  for (const { name, claim } of functions) {
    if (owners.has(claim)) throw new Error(`${owners.get(claim)} and ${name} both have ${claim}. ${advice}`)
    owners.set(claim, name)
  }
}
