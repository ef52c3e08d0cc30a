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
 * Joins classes. When two classes set the same property, only the later class is kept. Without `merge`, their order in
 * the stylesheet would decide.
 *
 * @example
 * ```ts
 * import { merge } from 'kingpost/css'
 *
 * merge('px-2 py-1 text-sm', ['p-4', { hidden: false }]) // 'text-sm p-4'
 * ```
 */
export const merge: Merge = createMerge({})

/**
 * Creates a `merge` function that knows your own `@theme` tokens. List the tokens by namespace.
 *
 * `merge` takes an unknown name for a colour. That is right for `text-brand`, but `text-huge` would remove
 * `text-primary`. A token that is named like a size, such as `--text-10xl`, needs no entry.
 *
 * @example
 * ```ts
 * import { createMerge } from 'kingpost/css'
 *
 * const merge = createMerge({ text: ['huge'] })
 * merge('text-primary text-sm', 'text-huge') // 'text-primary text-huge'
 * ```
 */
export function createMerge(tokens: Tokens): Merge {
  checkKeys(tokens, namespaces, "createMerge's argument")

  const theme = { ...tokens, animate: [...animationNames, ...(tokens.animate ?? [])] }
  const resolve = cacheMerges(extendTailwindMerge({ cacheSize: 0, extend: { theme } }))
  return (...classes) => resolve(classes)
}
