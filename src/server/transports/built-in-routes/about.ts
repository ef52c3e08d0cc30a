import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import type { About } from '../../../contract/contract.ts'
import { decodeFile } from '../../../contract/file-text.ts'
import { withDefaults } from '../../core/options/option-rules.ts'
import type { Settings } from '../../core/options/settings.ts'

/** Returns the app's `about` option, with defaults from its `package.json` and its other options. */
export function resolveAbout({ about, folder, declaresSessions, session }: Settings): About {
  const { name, version }: Record<string, unknown> = about?.title && about.version ? {} : readNearestPackage(folder)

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
    // The file only supplies a default title and version, so a broken file must not stop the start.
    return {}
  }
  return dirname(folder) === folder ? {} : readNearestPackage(dirname(folder))
}
