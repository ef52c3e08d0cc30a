// Arri's generators make identifiers from literals and property names. These also travel in requests, so they cannot be
// renamed. Each function here says why some generator would fail, or returns undefined if all five succeed.
import { camelCase, foldName } from './names.ts'
import { reservedEnumMembers, reservedProperties } from './reserved-words.ts'

export function findEnumFault(values: string[]): string | undefined {
  // Generators split words at these four separators, and keep most other punctuation.
  const isValid = (value: string): boolean =>
    /^[-_./]*[A-Za-z][-\w./]*$/.test(value) && !reservedEnumMembers.has(camelCase(value))
  return findInvalid(values, isValid) ?? findCollision(values, foldName)
}

/** Only Rust and Swift make identifiers from a tag's values, and both can start one with a digit or any letter. */
export function findTagFault(name: string, values: string[]): string | undefined {
  const isValid = (value: string): boolean =>
    /^[-_./]*[\p{L}\d][-\p{L}\w./]*$/u.test(value) && foldName(value) !== 'self'

  // The TypeScript client would send the tag under its name in camel case.
  if (name !== camelCase(name) || !isValidProperty(name)) return `the tag ${JSON.stringify(name)} is not in camel case`
  return findInvalid(values, isValid) ?? findCollision(values, foldName)
}

export function findPropertyFaults(names: string[]): string[] {
  const invalid = names.flatMap((name) => findInvalid([name], isValidProperty) ?? [])
  const collision = findCollision(names.filter(isValidProperty), camelCase)
  return collision ? [...invalid, collision] : invalid
}

/** The TypeScript generator writes the name as it is after a dot, and the others drop its underscores. */
function isValidProperty(name: string): boolean {
  return /^_*[A-Za-z]\w*$/.test(name) && !reservedProperties.has(camelCase(name))
}

function findInvalid(names: string[], isValid: (name: string) => boolean): string | undefined {
  const invalid = names.find((name) => !isValid(name))
  return invalid === undefined ? undefined : `${JSON.stringify(invalid)} makes no valid identifier`
}

function findCollision(names: string[], convert: (name: string) => string): string | undefined {
  const seen = new Map<string, string>()

  for (const name of names) {
    const earlier = seen.get(convert(name))
    if (earlier !== undefined) return `${JSON.stringify(earlier)} and ${JSON.stringify(name)} make the same identifier`
    seen.set(convert(name), name)
  }
  return undefined
}
