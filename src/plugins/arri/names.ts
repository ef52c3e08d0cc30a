// Makes names that all of Arri's generators accept. The names are ASCII, because Dart's identifiers must be.
import { reservedTypeNames } from './reserved-words.ts'

/** `getHTTPStatus`, `get_http_status` and `get-http-status` have the same three words. */
export function splitWords(name: string): string[] {
  const spaced = name.replace(/([\p{Ll}\p{N}])(\p{Lu})/gu, '$1 $2').replace(/(\p{Lu})(\p{Lu}\p{Ll})/gu, '$1 $2')
  return spaced.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []
}

export function kebabCase(name: string): string {
  return splitWords(name).join('-') || name
}

export function camelCase(name: string): string {
  return splitWords(name)
    .map((word, index) => (index === 0 ? word : word.charAt(0).toUpperCase() + word.slice(1)))
    .join('')
}

/** The form in which Arri's generators write the name of a type, so that they have nothing to change. */
export function pascalCase(name: string): string {
  const joined = camelCase(toAscii(name)).replace(/^./, (letter) => letter.toUpperCase())
  return (
    (/^[A-Z]/.test(joined) ? joined : `Type${joined}`)
      // Generators read two capitals in a row as one word, and write the second small.
      .replace(/(?<=[A-Z])[A-Z]/g, (letter) => letter.toLowerCase())
      // After a digit, they keep a capital only if a small letter follows it.
      .replace(/(?<=\d)[A-Z](?![a-z])/g, (letter) => letter.toLowerCase())
  )
}

/** Drops accents, and puts a space in place of any other character outside ASCII. */
export function toAscii(name: string): string {
  return name
    .normalize('NFKD')
    .replaceAll('ß', 'ss')
    .replace(/\p{M}/gu, '')
    .replace(/[^ -~]/gu, ' ')
}

/** Two names with the same result may become one identifier in some generator. */
export function foldName(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '')
}

/** Gives each type a name that differs from those of the other types, and from those that generated code uses. */
export class TypeNames {
  readonly #names = new Map<string, string>()
  readonly #taken = new Set<string>(reservedTypeNames.map(foldName))

  /** The same key always gets the same name. */
  claim(key: string, wanted: string): string {
    const known = this.#names.get(key)
    if (known) return known

    let name = pascalCase(wanted)
    for (let number = 2; this.#taken.has(foldName(name)); number++) name = `${pascalCase(wanted)}${number}`
    this.#taken.add(foldName(name))
    this.#names.set(key, name)
    return name
  }
}
