import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { packageRoot } from '../contract/package.ts'

const folder = join(packageRoot, 'dist', 'assets')

/** The file name of each script that was built from src/browser/entries. It holds a hash of the content. */
export function listOwnScripts(): Map<string, string> {
  const files = readdirSync(folder).filter((file) => file.endsWith('.js'))
  return new Map(files.map((file) => [file.slice(0, file.lastIndexOf('-')), file]))
}

export function readOwnScript(name: string): string {
  return readFileSync(join(folder, listOwnScripts().get(name) as string), 'utf8')
}
