import type { Constructor } from '../../../contract/codec/instances.ts'
import type { InputClass } from '../../../contract/contract.ts'
import { StartError } from '../../../contract/start-error.ts'

/** The classes that a bundle registered while its modules ran, by the key from `getClassKey`. */
export type BundledClasses = Map<string, Constructor>

export function getClassKey({ file, name }: InputClass): string {
  return `${file}#${name}`
}

/**
 * Creates the function that finds the class to instantiate for an input. It looks in the bundle if there is one, and
 * otherwise among the exports of the entry file.
 */
export function createClassFinder(
  entry: object,
  bundled: BundledClasses | undefined,
): (wanted: InputClass) => Constructor {
  const keysByClass = new Map<Constructor, string>()

  return (wanted) => {
    const key = getClassKey(wanted)
    const found = bundled ? [bundled.get(key)] : findExportedClasses(entry, wanted.name)
    const [type] = found
    // Exports are matched only by name, so two classes with the same name cannot be told apart.
    const isAmbiguous = found.length > 1 || (type && (keysByClass.get(type) ?? key) !== key)

    if (type && !isAmbiguous) {
      keysByClass.set(type, key)
      return type
    }
    const fix = isAmbiguous
      ? 'Give each class a name of its own, or leave out the module option.'
      : `Export ${wanted.name} from the entry file too, or leave out the module option.`
    throw new StartError(
      `An input is an instance of the class ${wanted.name} in ${wanted.file}, which cannot be found among the exports of the module that loadApp was given.\n  Fix: ${fix}`,
    )
  }
}

function findExportedClasses(entry: object, name: string): Constructor[] {
  const exports = Object.values(entry).flatMap((value) =>
    Object.prototype.toString.call(value) === '[object Module]' ? Object.values(value) : [value],
  )
  return [...new Set(exports.filter((value) => typeof value === 'function' && value.name === name))]
}
