import { existsSync } from 'node:fs'
import { dirname, join, sep } from 'node:path'
import { listAncestors } from '../derive/manifests.ts'

const lockFiles = ['package-lock.json', 'pnpm-lock.yaml', 'yarn.lock', 'bun.lock']

/** The files that can lead an import somewhere else while every file that was read stays as it is. */
export function listResolutionInputs(read: string[]): string[] {
  const found: string[] = []
  // The set grows while it is walked, up to the root.
  const folders = new Set(read.map(dirname))

  for (const folder of folders) {
    folders.add(dirname(folder))
    // An upgrade by pnpm moves a link and leaves the old files, so only the lock file shows it.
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

/** `./user` leads to `user.ts` as soon as there is one, and no longer to `user.js` or `user/index.ts`. */
function listShadowingFiles(file: string): string[] {
  const stem = file.replace(/[\\/]index\.[jt]sx?$|\.jsx?$/, '')
  return stem === file ? [] : [`${stem}.ts`, `${stem}.tsx`]
}
