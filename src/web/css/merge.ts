import { extendTailwindMerge } from 'tailwind-merge'
import type { ClassValue } from '../html/attribute-types.ts'
import { animationNames } from './animations.ts'
import { cacheMerges } from './merge-cache.ts'
import { checkKeys } from './theme-checks.ts'

export type Merge = (...classes: ClassValue[]) => string

/**
 * Tailwind's theme namespaces. Colours and font families are not listed, because tailwind-merge already treats an
 * unknown name as a colour or a font family.
 */
const namespaces = [
  'text',
  'font-weight',
  'tracking',
  'leading',
  'breakpoint',
  'container',
  'spacing',
  'radius',
  'shadow',
  'inset-shadow',
  'text-shadow',
  'drop-shadow',
  'blur',
  'perspective',
  'aspect',
  'ease',
  'animate',
] as const

type Tokens = { [Namespace in (typeof namespaces)[number]]?: readonly string[] }

/**
 * Joins classes. When two classes set the same property, only the later class is kept.
 *
 * @example merge('px-2 py-1', isLarge && 'p-4')
 */
export const merge: Merge = createMerge({})

/**
 * Creates a `merge` function that knows your own `@theme` tokens. List the tokens by namespace.
 *
 * @example createMerge({ text: ['huge'] }) // for --text-huge, which would otherwise be read as a colour
 */
export function createMerge(tokens: Tokens): Merge {
  checkKeys(tokens, namespaces, "createMerge's argument")

  const theme = { ...tokens, animate: [...animationNames, ...(tokens.animate ?? [])] }
  const resolve = cacheMerges(extendTailwindMerge({ cacheSize: 0, extend: { theme } }))
  return (...classes) => resolve(classes)
}
