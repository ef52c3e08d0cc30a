// Arri's generators turn literals and property names into identifiers. Those names are also sent in requests, so they
// cannot be changed. Each exported function returns the reason why a generator would fail. A word that only one
// language reserves is not reported, because clients in the other languages can use it.
import { convertLikeGenerators } from './names.ts'

const identifier = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u

export function findEnumProblem(values: string[]): string | undefined {
  // The TypeScript generator also puts each value between quotes, and escapes nothing.
  const isValid = (value: string): boolean => identifier.test(toEnumMember(value)) && !/['"\\]/.test(value)
  return (
    findInvalid(values, isValid) ?? findCollision(values, toEnumMember) ?? findCollision(values, convertLikeGenerators)
  )
}

/**
 * Only the Rust and Swift generators turn a discriminator's values into identifiers. Both drop some punctuation and
 * escape a leading digit.
 */
export function findDiscriminatorProblem(name: string, values: string[]): string | undefined {
  const camel = convertLikeGenerators(name).replace(/^./, (letter) => letter.toLowerCase())
  if (name !== camel) return `the TypeScript client renames ${JSON.stringify(name)} to ${JSON.stringify(camel)}`

  const isValid = (value: string): boolean =>
    /^\p{ID_Continue}+$/u.test(value.replace(/[-_./!@#$%^&*()+=[\]{}';?]/g, ''))
  return findInvalid(values, isValid) ?? findCollision(values, convertLikeGenerators)
}

export function findPropertyProblems(names: string[]): string[] {
  // The TypeScript generator writes the name both as it is and with its case converted.
  const isValid = (name: string): boolean => identifier.test(name) && convertLikeGenerators(name) !== ''
  const invalid = names.flatMap((name) => findInvalid([name], isValid) ?? [])
  const collision = findCollision(names.filter(isValid), convertLikeGenerators)
  return collision ? [...invalid, collision] : invalid
}

/** The TypeScript generator drops this punctuation before it converts the case. */
function toEnumMember(value: string): string {
  return convertLikeGenerators(value.replace(/[-!#^&*()+=?/[\]{}|\\~`'"]/g, ''))
}

function findInvalid(names: string[], isValid: (name: string) => boolean): string | undefined {
  const invalid = names.find((name) => !isValid(name))
  return invalid === undefined ? undefined : `${JSON.stringify(invalid)} cannot become a valid identifier`
}

function findCollision(names: string[], convert: (name: string) => string): string | undefined {
  const seen = new Map<string, string>()

  for (const name of names) {
    const earlier = seen.get(convert(name))
    if (earlier !== undefined)
      return `${JSON.stringify(earlier)} and ${JSON.stringify(name)} would become the same identifier`
    seen.set(convert(name), name)
  }
  return undefined
}
