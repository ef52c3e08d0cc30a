import { join } from 'node:path'
import { listEmbedded, listOnDisk, readEmbedded } from './embedded.ts'
import { packageRoot } from './package.ts'

const folder = join(packageRoot, 'dist', 'assets')

/**
 * Maps the name of each script built from src/web/browser/entries to its file name, which has a hash of the content.
 */
export function listBuiltInScripts(): Map<string, string> {
  const files = (listEmbedded(folder) ?? listOnDisk(folder)).filter((file) => file.endsWith('.js'))
  return new Map(files.map((file) => [file.slice(0, file.lastIndexOf('-')), file]))
}

export function readBuiltInScript(name: string): string {
  return readEmbedded(join(folder, listBuiltInScripts().get(name) as string)).toString()
}
