import { basename, dirname } from 'node:path'
import { fileURLToPath } from 'node:url'

/**
 * Returns the folder of the `next.config` that is being run. `next dev apps/web` does not change the current folder, and
 * does not tell the configuration where the project is, so only the stack knows.
 */
export function findNextFolder(): string {
  const { prepareStackTrace } = Error
  try {
    Error.prepareStackTrace = (_, sites) => sites.map((site) => site.getFileName() ?? '')
    const files = [new Error().stack ?? []]
      .flat()
      .map((name) => (name.startsWith('file:') ? fileURLToPath(name) : name))
    const config = files.find((file) => basename(file).startsWith('next.config.'))
    return config ? dirname(config) : process.cwd()
  } finally {
    Error.prepareStackTrace = prepareStackTrace
  }
}
