import { StartError } from '../../../contract/start-error.ts'
import type { OptionalParts } from '../app/optional-parts.ts'
import type { Plugin, PluginComponent } from './plugin.ts'

/** The plugins of an app. `ctx.plugins`, and `plugins` on a loaded app or a plugin's host, are the same registry. */
export interface PluginRegistry {
  /** Returns the plugins in the order in which they start. */
  list(): Plugin[]
  /** Returns the plugin with this name, if the app has it. */
  get(name: string): Plugin | undefined
  /** Returns whether the app has the plugin, in a version within `range`. The default range accepts every version. */
  has(name: string, range?: string): boolean
  /** Returns a component that a plugin provides, with the name of that plugin. */
  component(name: string): (PluginComponent & { plugin: string }) | undefined
}

export function createRegistry(given: readonly Plugin[], part: OptionalParts['plugins']): PluginRegistry {
  const plugins = part?.orderPlugins(given) ?? []
  const components = indexOwners(plugins, 'components')
  const get = (name: string): Plugin | undefined => plugins.find((plugin) => plugin.name === name)
  indexOwners(plugins, 'themes')

  return {
    list: () => [...plugins],
    get,

    has(name, range = '*') {
      const plugin = get(name)
      return plugin !== undefined && part?.satisfiesRange(plugin, range) === true
    },

    component(name) {
      const plugin = components.get(name)
      const component = plugin?.components?.[name]
      if (!plugin || !component) return undefined
      return { ...(typeof component === 'function' ? { render: component } : component), plugin: plugin.name }
    },
  }
}

/** Maps each component or theme name to the plugin that provides it. Throws if two plugins use the same name. */
function indexOwners(plugins: Plugin[], field: 'components' | 'themes'): Map<string, Plugin> {
  const owners = new Map<string, Plugin>()

  for (const plugin of plugins) {
    for (const name of Object.keys(plugin[field] ?? {})) {
      const other = owners.get(name)
      if (other)
        throw new StartError(
          `The plugins ${other.name} and ${plugin.name} both have ${name} among their ${field}. Rename one of them, or remove a plugin.`,
        )
      owners.set(name, plugin)
    }
  }
  return owners
}
