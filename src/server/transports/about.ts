import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import type { About } from '../../contract/contract.ts'
import { decodeFile } from '../../contract/file-text.ts'
import { withDefaults } from '../core/options/option-rules.ts'
import type { Settings } from '../core/options/settings.ts'

/** The app's `about`, with what it leaves out taken from its package and its other options. */
export function aboutOf({ about, folder, declaresSessions, session }: Settings): About {
  const { name, version } = readNearestPackage(folder)

  return withDefaults<About>(
    {
      title: typeof name === 'string' && name ? name : 'API',
      version: typeof version === 'string' && version ? version : '0.0.0',
      credentials: [declaresSessions ? { cookie: session.cookie } : 'bearer'],
    },
    about,
  )
}

function readNearestPackage(folder: string): Record<string, unknown> {
  const file = join(folder, 'package.json')

  try {
    if (existsSync(file)) return Object(JSON.parse(decodeFile(readFileSync(file), file)))
  } catch {
    // A title is no reason to fail a start.
    return {}
  }
  return dirname(folder) === folder ? {} : readNearestPackage(dirname(folder))
}
