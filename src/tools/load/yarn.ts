import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { StartError } from '../../contract/start-error.ts'
import { listAncestors } from '../derive/package-json.ts'

/** Throws for a Yarn Plug'n'Play project. TypeScript 7 is a native program, and cannot read packages in Yarn's archives. */
export function rejectPlugAndPlay(entry: string): void {
  const root = listAncestors(dirname(entry)).find((folder) =>
    ['.pnp.cjs', 'package-lock.json', 'pnpm-lock.yaml', 'yarn.lock'].some((name) => existsSync(join(folder, name))),
  )
  if (!root || !existsSync(join(root, '.pnp.cjs'))) return

  throw new StartError(
    `The project in ${root} uses Yarn Plug'n'Play, whose packages the TypeScript compiler cannot read.\n  Fix: Put "nodeLinker: node-modules" in .yarnrc.yml, and run yarn install.`,
    [join(root, '.pnp.cjs')],
  )
}
