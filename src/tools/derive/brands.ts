import { SyntaxKind } from 'typescript/ast'
import type { Symbol as CheckerSymbol } from 'typescript/sync'
import { constraintPrefix } from './constraints.ts'
import { isDeclaredInLibrary } from './source-locations.ts'

const commonBrandName = /^[_$]{1,2}(brand|opaque|nominal|flavou?r)_{0,2}$|^__\w*(brand|phantom|witness|newtype)\w*$/i

/** Libraries begin a name with a space or a tilde to keep it out of an editor's completions. */
const completionHiddenName = /^[ ~]/

/** Mongoose's version and discriminator keys, and GraphQL's type name, look like brands and are real fields. */
const realFields = new Set(['__v', '__t', '__typename'])

/**
 * Whether a property is a brand: it exists only in the type, and no value has it. A brand whose key is a symbol needs
 * no check here, because symbol keys are never read.
 */
export function isBrand(property: CheckerSymbol, isInIntersection: boolean): boolean {
  const { name } = property
  if (!/^([ ~_$]|constructor$)/.test(name) || realFields.has(name) || name.startsWith(constraintPrefix)) return false

  const isFromLibrary = isDeclaredInLibrary(property)
  // mysql2 marks its rows with `constructor: { name: 'RowDataPacket' }`.
  if (isFromLibrary && (completionHiddenName.test(name) || name === 'constructor' || /^__\w+__$/.test(name)))
    return true

  const looksLikeBrand =
    commonBrandName.test(name) || completionHiddenName.test(name) || (isFromLibrary && name.startsWith('__'))
  return looksLikeBrand && (isInIntersection || isDeclaredInIntersection(property))
}

/**
 * A spread or a mapped type flattens an intersection, but the property's declaration is still inside the intersection.
 */
function isDeclaredInIntersection({ declarations }: CheckerSymbol): boolean {
  return declarations.some((handle) => handle.resolve()?.parent?.parent?.kind === SyntaxKind.IntersectionType)
}
