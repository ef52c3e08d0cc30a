import { existsSync } from 'node:fs'
import { dirname, join, sep } from 'node:path'
import { listAncestors } from '../derive/package-json.ts'

const lockFiles = ['package-lock.json', 'pnpm-lock.yaml', 'yarn.lock', 'bun.lock']

/** Lists the files that can change where an import resolves, even if none of the files in `read` changes. */
export function listResolutionInputs(read: string[]): string[] {
  const found: string[] = []
  // The set grows while it is iterated, up to the root folder.
  const folders = new Set(read.map(dirname))

  for (const folder of folders) {
    folders.add(dirname(folder))
    // An upgrade by pnpm changes a symbolic link and leaves the old files, so only the lock file shows the upgrade.
    found.push(...['package.json', ...lockFiles].map((name) => join(folder, name)).filter((file) => existsSync(file)))
  }
  const own = read.filter((file) => !file.includes(`${sep}node_modules${sep}`))
  return [...found, ...own.flatMap(listShadowingFiles), ...[...new Set(own.map(dirname))].flatMap(listMissingManifests)]
}

/** A new package.json between a file and its current one may change the file's module format and its `#imports`. */
function listMissingManifests(folder: string): string[] {
  const candidates = listAncestors(folder).map((each) => join(each, 'package.json'))
  const nearest = candidates.findIndex((file) => existsSync(file))
  return nearest < 0 ? candidates : candidates.slice(0, nearest)
}

/**
 * Lists the files that would win over `file` if they existed: `./user` prefers `user.ts` to `user.js` and
 * `user/index.ts`.
 */
function listShadowingFiles(file: string): string[] {
  const stem = file.replace(/[\\/]index\.[jt]sx?$|\.jsx?$/, '')
  return stem === file ? [] : [`${stem}.ts`, `${stem}.tsx`]
}
