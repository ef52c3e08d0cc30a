// A procedure's key, such as `todos.add`, names a service and a method in generated clients. Requests use the path and
// never the key, so a number can be appended to a key that would break the TypeScript client.
import { checkDistinct } from '../protocols/paths.ts'
import { convertLikeGenerators, toIdentifier } from './names.ts'

/** Maps each function's name to its key. Throws if two names are the same without their punctuation. */
export function assignKeys(names: string[], warnings: Set<string>): Map<string, string> {
  const plainKeys = names.map((name) => ({ name, key: name.split('.').map(toIdentifier).join('.') }))
  checkDistinct(
    plainKeys.map(({ name, key }) => ({ name, claim: `the key ${key}` })),
    'Rename one of them.',
  )

  const assigned = new Map<string, string>()
  const classes = new Set<string>()

  function assignKey(plain: string, isGroup: boolean): string {
    const existing = assigned.get(plain)
    if (existing) return existing

    const dot = plain.lastIndexOf('.')
    const prefix = dot < 0 ? '' : `${assignKey(plain.slice(0, dot), true)}.`
    const wanted = plain.slice(dot + 1)

    function isFree(segment: string): boolean {
      const key = prefix + segment
      if (segment !== wanted && plainKeys.some((each) => `${each.key}.`.startsWith(`${key}.`))) return false
      if (!isGroup) return segment !== 'constructor'
      // Generators collect groups in plain objects, and name each group's class after its whole path.
      return !(segment in Object.prototype) && !classes.has(convertLikeGenerators(key))
    }

    let segment = wanted
    for (let number = 2; !isFree(segment); number++) segment = `${wanted}${number}`

    const key = prefix + segment
    if (segment !== wanted)
      warnings.add(`${plain} would clash with another name in Arri's generated clients. Clients call it ${key}.`)
    if (isGroup) classes.add(convertLikeGenerators(key))
    assigned.set(plain, key)
    return key
  }

  return new Map(plainKeys.map(({ name, key }) => [name, assignKey(key, false)]))
}
