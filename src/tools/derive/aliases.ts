// A computed import may start with an alias, as in import(`#jobs/${name}`). The compiler resolves only whole names, so
// this module finds the folder that an alias stands for.
import { existsSync } from 'node:fs'
import { dirname, resolve, sep } from 'node:path'
import type { ProjectConfig } from './config.ts'
import { findPackage } from './package-json.ts'
import { listOutputs } from './resolution.ts'

/** Returns the source folder that a prefix such as `#jobs/` or `@/jobs/` stands for in the file `importer`. */
export function findAliasFolder(config: ProjectConfig, prefix: string, importer: string): string | undefined {
  const { paths = {}, customConditions = [] } = config.options
  const { folder = '', manifest } = findPackage(dirname(importer)) ?? {}
  const conditions = ['types', 'import', 'require', 'default', ...customConditions]

  const imports = Object.entries(manifest?.imports ?? {}).map(([key, value]): [string, string[]] => [
    key,
    listTargets(value, conditions).map((target) => resolve(folder, target)),
  ])
  // The longest alias wins, as in Node and in tsc.
  const aliases = [...Object.entries(paths), ...imports]
    .filter(([key]) => key.includes('*') && prefix.startsWith(cutAtStar(key)))
    .sort(([one], [other]) => other.indexOf('*') - one.indexOf('*'))

  return aliases
    .flatMap(([key, targets]) => targets.map((target) => resolve(cutAtStar(target) + prefix.slice(key.indexOf('*')))))
    .map((target) => findSourceFolder(config, target) ?? target)
    .find((target) => existsSync(target))
}

function cutAtStar(pattern: string): string {
  return pattern.replace(/\*.*/, '')
}

/** Lists the paths in a value of the `imports` field of package.json, in the order that Node tries them. */
function listTargets(value: unknown, conditions: string[]): string[] {
  if (typeof value === 'string') return /^\.\/.*(?<!\.d\.[cm]?ts)$/.test(value) ? [value] : []

  return Object.entries(value ?? {}).flatMap(([key, each]) =>
    Array.isArray(value) || conditions.includes(key) ? listTargets(each, conditions) : [],
  )
}

/** Returns the folder that tsc compiles into `outputFolder`, if there is one. */
function findSourceFolder({ tsconfig, referenced }: ProjectConfig, outputFolder: string): string | undefined {
  const outputs = [tsconfig ?? [], referenced].flat().flatMap(listOutputs)
  const [output, source] = outputs.find(([path]) => path.startsWith(outputFolder + sep)) ?? []
  if (!output || !source) return undefined

  const depth = output.slice(outputFolder.length).split(sep).length - 1
  return resolve(source, '../'.repeat(depth))
}
