// An input may be an instance of a class that its file does not export. So each file with input classes registers those
// classes when it runs.
import { resolve } from 'node:path'
import type { Plugin } from 'esbuild'
import type { InputClass } from '../../contract/contract.ts'
import { getClassKey } from '../../server/core/input/input-classes.ts'

/** The name of the bundled module whose default export is the `Map` of registered classes. */
export const classRegistry = '__kingpostClasses'

/** The classes of each file, by the file's absolute path. */
export type ClassesByFile = Map<string, InputClass[]>

export function groupClassesByFile(classes: InputClass[], entryFolder: string): ClassesByFile {
  const byFile: ClassesByFile = new Map()
  for (const each of classes) {
    const file = resolve(entryFolder, each.file)
    byFile.set(file, [...(byFile.get(file) ?? []), each])
  }
  return byFile
}

/** Adds the code that registers a file's classes. The code goes at the end of the file, so that no line moves. */
export function addClassRegistration(code: string, classes: InputClass[], isCommonJs: boolean): string {
  const load = isCommonJs
    ? `var ${classRegistry} = require('${classRegistry}').default`
    : `import ${classRegistry} from '${classRegistry}'`
  const calls = classes.map((each) => `${classRegistry}.set(${JSON.stringify(getClassKey(each))}, ${each.name})`)
  return `${code}\n;${[load, ...calls].join(';')}`
}

export function provideClassRegistry(): Plugin {
  return {
    name: 'class-registry',
    setup(builder) {
      builder.onResolve({ filter: new RegExp(`^${classRegistry}$`) }, ({ path }) => ({
        path,
        namespace: classRegistry,
      }))
      builder.onLoad({ filter: /./, namespace: classRegistry }, () => ({ contents: 'export default new Map()' }))
    },
  }
}
