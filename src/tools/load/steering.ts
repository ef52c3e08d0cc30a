import { existsSync } from 'node:fs'
import { dirname, join, sep } from 'node:path'

const lockFiles = ['package-lock.json', 'pnpm-lock.yaml', 'yarn.lock', 'bun.lock']

/** The files that can lead an import somewhere else while every file that was read stays as it is. */
export function filesThatSteer(read: string[]): string[] {
  const found: string[] = []
  // The set grows while it is walked, up to the root.
  const folders = new Set(read.map(dirname))

  for (const folder of folders) {
    folders.add(dirname(folder))
    // An upgrade by pnpm moves a link and leaves the old files, so only the lock file shows it.
    found.push(...['package.json', ...lockFiles].map((name) => join(folder, name)).filter((file) => existsSync(file)))
  }
  return [...found, ...read.filter((file) => !file.includes(`${sep}node_modules${sep}`)).flatMap(rivalsOf)]
}

/** `./user` leads to `user.ts` as soon as there is one, and no longer to `user.js` or `user/index.ts`. */
function rivalsOf(file: string): string[] {
  const stem = file.replace(/[\\/]index\.[jt]sx?$|\.jsx?$/, '')
  return stem === file ? [] : [`${stem}.ts`, `${stem}.tsx`]
}
