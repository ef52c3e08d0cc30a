import satisfies from 'semver/functions/satisfies.js'
import { StartError } from '../../../contract/start-error.ts'
import type { Plugin } from './plugin.ts'
import { checkPlugin } from './plugin-rules.ts'

/** Each plugin after those it depends on, and else as given. It throws with every duplicate, lack, wrong version and cycle. */
export function orderPlugins(given: readonly Plugin[]): Plugin[] {
  const byName = new Map<string, Plugin>()
  const problems = new Set<string>()
  const ordered = new Set<Plugin>()

  for (const plugin of given) {
    checkPlugin(plugin)
    if (byName.has(plugin.name)) problems.add(`The plugin ${plugin.name} is given twice. Remove one.`)
    else byName.set(plugin.name, plugin)
  }

  function visit(plugin: Plugin, above: string[]): void {
    const { name, dependencies = {}, optionalDependencies } = plugin
    if (ordered.has(plugin)) return
    if (above.includes(name)) {
      problems.add(
        `Plugins depend on each other in a cycle: ${[...above.slice(above.indexOf(name)), name].join(' -> ')}.`,
      )
      return
    }

    for (const [wanted, range] of Object.entries({ ...optionalDependencies, ...dependencies })) {
      const found = byName.get(wanted)

      if (!found && Object.hasOwn(dependencies, wanted))
        problems.add(`The plugin ${name} needs ${wanted} ${range}, which is missing. Add it to plugins.`)
      if (found && !fits(found, range))
        problems.add(`The plugin ${name} needs ${wanted} ${range}, but its version is ${versionOf(found)}.`)
      if (found) visit(found, [...above, name])
    }
    ordered.add(plugin)
  }

  for (const plugin of byName.values()) visit(plugin, [])
  if (problems.size > 0) throw new StartError([...problems].join('\n'))
  return [...ordered]
}

export function versionOf({ version = '0.0.0' }: Plugin): string {
  return version
}

/** As in npm, a prerelease fits only a range that names one. `*` takes whatever is there. */
export function fits(plugin: Plugin, range: string): boolean {
  return range === '*' || satisfies(versionOf(plugin), range)
}
