// A procedure's key, such as `todos.add`, names a service and a method in generated clients. Requests use the path and
// never the key, so a key can differ from its function's name.
import { checkDistinct } from '../protocols/paths.ts'
import { camelCase, foldName, toAscii } from './names.ts'
import { dartKeywords, reservedKeys } from './reserved-words.ts'

/** Maps each function's name to its key. It throws if two names are the same once their punctuation is gone. */
export function assignKeys(names: string[], warnings: Set<string>): Map<string, string> {
  const keys = new Map<string, string>()
  const taken = new Set<string>()

  function assignKey(name: string, isGroup: boolean): string {
    const known = keys.get(name)
    if (known) return known

    const dot = name.lastIndexOf('.')
    const prefix = dot < 0 ? '' : `${assignKey(name.slice(0, dot), true)}.`
    const plain = removePunctuation(name.slice(dot + 1))
    const wanted = toIdentifier(plain, isGroup)

    // A group also becomes a class, which is named after its whole path.
    const listClaims = (segment: string): string[] => [
      `member ${prefix}${camelCase(segment)}`,
      ...(isGroup ? [`class ${foldName(prefix + segment)}`] : []),
    ]
    const isFree = (segment: string): boolean =>
      !reservedKeys.has(camelCase(segment)) &&
      (isGroup || !dartKeywords.has(segment)) &&
      !listClaims(segment).some((claim) => taken.has(claim))

    let segment = wanted
    for (let number = 2; !isFree(segment); number++) segment = `${wanted}${number}`
    for (const claim of listClaims(segment)) taken.add(claim)

    if (segment !== plain)
      warnings.add(
        `${name} makes no valid, distinct identifier in Arri's generators. Clients call it ${prefix}${segment}.`,
      )
    // This name is too common to change for the sake of one language.
    if (!isGroup && camelCase(segment) === 'create')
      warnings.add(`${name} hides the constructor of Arri's Rust client. Rename it if you generate that client.`)

    keys.set(name, prefix + segment)
    return prefix + segment
  }

  checkDistinct(
    names.map((name) => ({ name, place: `the key ${name.split('.').map(removePunctuation).join('.')}` })),
    'Rename one of them.',
  )
  return new Map(names.map((name) => [name, assignKey(name, false)]))
}

function toIdentifier(segment: string, isGroup: boolean): string {
  const ascii = removePunctuation(toAscii(segment).trim())
  if (!/[A-Za-z\d]/.test(ascii)) return 'unnamed'
  // Dart's generator writes a procedure's name as it is. An underscore makes that private, and a digit is an error.
  return isGroup ? ascii : ascii.replace(/^_+/, '').replace(/^\d/, 'call$&')
}

function removePunctuation(segment: string): string {
  return segment.replace(/[^\p{L}\p{N}_]+(.?)/gu, (_, next: string) => next.toUpperCase()) || '_'
}
