import { StartError } from '../../../contract/start-error.ts'
import type { Service } from '../../core/app/service.ts'

/** Adds the plugins' sockets to `services`, by path. Throws if a path is already in use. */
export function addPluginSockets(services: Map<string, Service>, service: Service): void {
  const { plugins, paths } = service.settings
  const owners = new Map<string, string>()

  for (const { name, sockets = {} } of plugins.list()) {
    for (const [relativePath, socket] of Object.entries(sockets)) {
      const path = paths.base + relativePath
      if (owners.has(path))
        throw new StartError(`The plugins ${owners.get(path)} and ${name} both have the socket ${path}.`)
      if (services.has(path) || path.startsWith(`${paths.kingpost}/`))
        throw new StartError(`The plugin ${name} has the socket ${path}, which Kingpost uses. Give it another path.`)

      owners.set(path, name)
      services.set(path, { ...service, socket })
    }
  }
}
