import satisfies from 'semver/functions/satisfies.js'
import { StartError } from '../../../contract/start-error.ts'
import type { Plugin } from './plugin.ts'
import { checkPlugin } from './plugin-rules.ts'

/**
 * Sorts plugins so that each comes after its dependencies, and otherwise keeps their order. Throws one error that lists
 * every duplicate, missing dependency, version mismatch and cycle.
 */
export function orderPlugins(plugins: readonly Plugin[]): Plugin[] {
  const byName = new Map<string, Plugin>()
  const problems = new Set<string>()
  const ordered = new Set<Plugin>()

  for (const plugin of plugins) {
    checkPlugin(plugin)
    if (byName.has(plugin.name)) problems.add(`The plugin ${plugin.name} is listed twice in plugins. Remove one.`)
    else byName.set(plugin.name, plugin)
  }

  function visit(plugin: Plugin, ancestors: string[]): void {
    const { name, dependencies = {}, optionalDependencies } = plugin
    if (ordered.has(plugin)) return
    if (ancestors.includes(name)) {
      problems.add(
        `Plugins depend on each other in a cycle: ${[...ancestors.slice(ancestors.indexOf(name)), name].join(' -> ')}.`,
      )
      return
    }

    for (const [dependencyName, range] of Object.entries({ ...optionalDependencies, ...dependencies })) {
      const found = byName.get(dependencyName)

      if (!found && Object.hasOwn(dependencies, dependencyName))
        problems.add(`The plugin ${name} needs ${dependencyName} ${range}, which is missing. Add it to plugins.`)
      if (found && !satisfiesRange(found, range))
        problems.add(`The plugin ${name} needs ${dependencyName} ${range}, but its version is ${getVersion(found)}.`)
      if (found) visit(found, [...ancestors, name])
    }
    ordered.add(plugin)
  }

  for (const plugin of byName.values()) visit(plugin, [])
  if (problems.size > 0) throw new StartError([...problems].join('\n'))
  return [...ordered]
}

export function getVersion({ version = '0.0.0' }: Plugin): string {
  return version
}

/** As in npm, a prerelease satisfies only a range that names a prerelease. Unlike in npm, `*` accepts every version. */
export function satisfiesRange(plugin: Plugin, range: string): boolean {
  return range === '*' || satisfies(getVersion(plugin), range)
}
