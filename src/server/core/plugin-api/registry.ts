import { StartError } from '../../../contract/start-error.ts'
import { fits, orderPlugins } from './ordering.ts'
import type { Plugin, PluginComponent } from './plugin.ts'

/** The plugins of an app. */
export interface PluginRegistry {
  /** In the order in which they start. */
  list(): Plugin[]
  get(name: string): Plugin | undefined
  has(name: string, range?: string): boolean
  /** One that some plugin brought. */
  component(name: string): (PluginComponent & { plugin: string }) | undefined
}

export function createRegistry(given: readonly Plugin[]): PluginRegistry {
  const plugins = orderPlugins(given)
  const components = byOwnName(plugins, 'components')
  const get = (name: string): Plugin | undefined => plugins.find((plugin) => plugin.name === name)
  byOwnName(plugins, 'themes')

  return {
    list: () => [...plugins],
    get,

    has(name, range = '*') {
      const plugin = get(name)
      return plugin !== undefined && fits(plugin, range)
    },

    component(name) {
      const plugin = components.get(name)
      const component = plugin?.components?.[name]
      return (
        plugin &&
        component && { ...(typeof component === 'function' ? { render: component } : component), plugin: plugin.name }
      )
    },
  }
}

/** The plugin behind each name. It throws where two have brought the same. */
function byOwnName(plugins: Plugin[], part: 'components' | 'themes'): Map<string, Plugin> {
  const owners = new Map<string, Plugin>()

  for (const plugin of plugins) {
    for (const name of Object.keys(plugin[part] ?? {})) {
      const other = owners.get(name)
      if (other)
        throw new StartError(`The plugins ${other.name} and ${plugin.name} both have ${name} among their ${part}.`)
      owners.set(name, plugin)
    }
  }
  return owners
}
